"""`kill -9` at random moments in imports, edits and merges: ten times each of the application, mongod and both."""

import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

import psutil
import pytest

from benchmarks.records import Generator
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.runtime.settings import Settings
from interpi.plugins.marc21 import iso2709

from ..people import add_account
from ..runtime.test_processes import database_process
from ..support import INTERPI, command, entity, load, serving
from .clients import ServerError, Supervisor

pytestmark = pytest.mark.long
ROUNDS, EDITED, MERGED = 10, 10, 2000


def until_it_fails(step):
    with suppress(OSError, HTTPException, ServerError):
        while True:
            step()


def kill(*processes):
    """With their workers, and without a mongod that one of them started."""
    for process in (psutil.Process(each.pid) for each in processes):
        for each in (process, *process.children()):
            with suppress(psutil.Error):
                if each.name() != "mongod":
                    each.kill()


def crash(folder, file, victim, supervisor, pairs, chance):
    with serving(folder) as server, ThreadPoolExecutor(3) as threads:
        supervisor.url, is_over = server.url, False

        def edit():
            if is_over:
                raise OSError
            supervisor.add_note(f"n{chance.randint(1, EDITED):09d}")

        def merge():
            if is_over:
                raise OSError
            supervisor.merge(*next(pairs))
            time.sleep(0.03)

        running = [threads.submit(until_it_fails, step) for step in (edit, edit, merge)]
        with subprocess.Popen([INTERPI, "--data", folder, "import", file], stderr=subprocess.DEVNULL) as importer:
            time.sleep(chance.uniform(1, 3) + 4 * (file.stat().st_size > 5e6))
            if victim != "application":
                database_process(folder).kill()
            if victim != "mongod":
                kill(server, importer)
            is_over = True
        for each in running:
            each.result()


@pytest.mark.parametrize("victim", ["application", "mongod", "both"])
def test_no_acknowledged_write_is_lost(tmp_path, victim):
    settings = Settings({"data_dir": str(tmp_path / "data"), "accounts.bcrypt_rounds": "4"})
    with KnowledgeBase(settings) as base:
        add_account(base, "supervisor")
        ids = load(base, *(entity(f"Osoba {n}") for n in range(EDITED + MERGED)))
    chance, supervisor, total = random.Random(victim), Supervisor(""), len(ids)
    pairs = zip(ids[EDITED::2], ids[EDITED + 1 :: 2], strict=True)
    for turn in range(ROUNDS):
        size = 12_000 if turn == ROUNDS - 1 else 3000  # the large file is shared between workers
        content = b"".join(map(iso2709.encode, Generator(size, turn).records()))
        (tmp_path / "file.mrc").write_bytes(content.replace(b"CZ PrNK", b"CZ Pr%02d" % turn))
        crash(settings.data_dir, tmp_path / "file.mrc", victim, supervisor, pairs, chance)
        with KnowledgeBase(settings) as base:
            assert command(settings.data_dir, "check", "--dry-run").stdout == "0 problems found, 0 repaired\n"
            assert supervisor.lost(base) == []
            again = command(settings.data_dir, "import", tmp_path / "file.mrc")
            total += size
            print(victim, turn, len(supervisor.notes), "edits,", len(supervisor.merges), "merges;", again.stdout)
            assert (again.returncode, base.store.count()) == (0, total)
    assert command(settings.data_dir, "search", "--count", "@attr 1=12 @attr 5=1 n").stdout == f"{total}\n"
    assert min(len(supervisor.notes), len(supervisor.merges)) > ROUNDS
