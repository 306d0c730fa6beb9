"""Fifty clients at once for two minutes, over HTTP and Z39.50."""

import random
import re
import secrets
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.request import urlopen

import pytest
from pymongo import MongoClient

from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.maintenance.checking import Checker
from interpi.core.runtime.mongod import find_mongod
from interpi.core.runtime.settings import Settings

from ..people import PASSWORD, add_account
from ..support import entity, eventually, find, free_port, load, load_demo, serving
from .clients import Supervisor

pytestmark = pytest.mark.long
SECONDS = 120
PAGES = ("/", "/search?q=osoba", "/suggest?q=cap", "/browse/o", "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc")
RECORD = (
    "<record xmlns='http://www.loc.gov/MARC21/slim'><leader>00000nz  a2200000n  4500</leader>"
    "<datafield tag='100' ind1='1' ind2=' '><subfield code='a'>{}</subfield></datafield></record>"
)


def zoomsh(address, *commands):
    login = ("set user institution", f'set password "{PASSWORD}"', "set count 10", "set preferredRecordSyntax usmarc")
    started = ["zoomsh", "-e", *login, f"connect {address}/interpi_us_auth", *commands, "quit"]
    return subprocess.run(started, capture_output=True, text=True, timeout=60, check=True).stdout


@pytest.fixture
def replica_set(tmp_path):
    ports = [free_port() for _ in range(3)]
    with ExitStack() as stack:
        for port in ports:
            (tmp_path / str(port)).mkdir()
            options = f"--replSet rs0 --bind_ip 127.0.0.1 --port {port} --nounixsocket --wiredTigerCacheSizeGB 0.25"
            started = [find_mongod(), "--dbpath", tmp_path / str(port), *options.split()]
            stack.callback(stack.enter_context(subprocess.Popen(started, stdout=subprocess.DEVNULL)).kill)
        members = [{"_id": n, "host": f"127.0.0.1:{port}"} for n, port in enumerate(ports)]
        for port in reversed(ports):
            first = stack.enter_context(MongoClient("127.0.0.1", port, directConnection=True))
            first.admin.command("ping")
        first.admin.command("replSetInitiate", {"_id": "rs0", "members": members})
        eventually(lambda: first.admin.command("hello").get("primary"))
        yield f"mongodb://{','.join(member['host'] for member in members)}/interpi?replicaSet=rs0"


def test_no_server_error_and_no_lost_update(open_base, back_end, yaz, request, tmp_path):
    """With OpenSearch, on a replica set and through two servers that share no folder."""
    settings = back_end | ({"mongodb.url": request.getfixturevalue("replica_set")} if back_end["search.url"] else {})
    with open_base(settings) as base:
        load_demo(base)
        add_account(base, "institution")
        ids, created = load(base, *(entity(f"Osoba {n}") for n in range(8))), []
        own_folder = {"data_dir": str(tmp_path / "other")} if back_end["search.url"] else {}
        with (
            KnowledgeBase(Settings(base.settings.values | own_folder)) as other,
            serving(base) as server,
            serving(other) as second,
        ):
            z3950 = re.search(r"z3950 listens on (\S+)", second.printed)[1]
            supervisors = [Supervisor(server.url), Supervisor(second.url)]

            def browse():
                with urlopen(server.url + random.choice([*PAGES, *(f"/entity/{i}" for i in ids)]), timeout=60) as page:
                    assert page.read()

            def search():
                assert zoomsh(z3950, *["search @attr 1=2056 osoba"] * 5).count("\n001 ") == 5 * len(ids)

            def create():
                name = f"z{secrets.token_hex(8)}"
                zoomsh(z3950, f'set record "{RECORD.format(name)}"', "ext update")
                created.append(name)

            def repeat(step):
                count, deadline = 0, time.monotonic() + SECONDS
                while time.monotonic() < deadline:
                    step()
                    count += 1
                return count

            steps = (
                [browse] * 20
                + [lambda: random.choice(supervisors).add_note(random.choice(ids))] * 12
                + [search] * 12
                + [create] * 6
            )
            with ThreadPoolExecutor(len(steps)) as threads:
                counts = list(threads.map(repeat, steps))
        edits = sum(len(each.notes) for each in supervisors)
        print(sum(counts), "steps,", edits, "edits,", len(created), "records created")
        assert [*supervisors[0].lost(base), *supervisors[1].lost(base), *Checker(base, repair=False).problems()] == []
        assert [name for name in created if len(find(base, name)) != 1] == []
        assert min(*counts, edits) > 1
