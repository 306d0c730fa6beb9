"""What only OpenSearch has: a network between us and the index."""

import pytest

from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.runtime.settings import Settings
from interpi.core.runtime.upkeep import Upkeep
from interpi.core.search import cluster_client
from interpi.core.search.index import IndexUnavailableError

from ..opensearch.gateway import LOGIN, gateway
from ..people import Client
from ..support import EDITOR, command, edit, entity, eventually, find, headings, load, rename


@pytest.fixture
def front(node, tmp_path):
    with gateway(node, tmp_path) as server:
        server.settings = {"search.url": f"https://{LOGIN}@{server.address}", "search.ca_file": server.ca_file}
        yield server


@pytest.fixture
def base(open_base, front, monkeypatch):
    monkeypatch.setattr(cluster_client, "REST_SECONDS", 0)
    with open_base(front.settings) as opened:
        yield opened


@pytest.mark.parametrize("wrong", ["certificate", "password"])
def test_an_unknown_certificate_or_a_wrong_password_is_refused_and_logged(open_base, front, caplog, wrong):
    changes = {
        "certificate": {"search.ca_file": ""},
        "password": {"search.url": f"https://search:jine@{front.address}"},
    }
    with open_base(front.settings | changes[wrong]) as base, pytest.raises(IndexUnavailableError):
        find(base, "a")
    assert {"certificate": "CERTIFICATE_VERIFY_FAILED", "password": "401"}[wrong] in caplog.text
    assert "jine" not in caplog.text


def test_items_that_the_node_is_too_busy_for_are_sent_again(base, front):
    front.busy_rounds = 1
    ids = load(base, entity("Jeden"), entity("Druhý"))
    assert (find(base, "@or jeden druhy"), front.busy_rounds) == (ids, 0)


def test_with_the_node_down_pages_and_saves_work_and_the_index_catches_up(base, front):
    (kept,), visitor, editor = load(base, entity("Starý")), Client(base), Client(base, "editor")
    front.is_down, upkeep = True, Upkeep(base)
    upkeep.start()
    try:
        assert "Starý" in visitor.get(f"/entity/{kept}")
        assert "Starý" in editor.get(f"/edit/{kept}")
        editor.save(entity("Nový"), 200)
        edit(base, kept, rename("Změněný"))
        assert "Změněný" in visitor.get(f"/entity/{kept}")
        visitor.get("/")
        assert "Search is unavailable" in visitor.get("/search?q=stary", status=503)
        assert visitor.get("/health", status=503).json == {"store": "ok", "index": "unavailable"}
        front.is_down = False
        eventually(lambda: headings(base) == ["Změněný", "Nový"])
    finally:
        upkeep.stop()


def test_an_import_goes_on_without_the_node(base, front, tmp_path):
    (tmp_path / "one.mrk").write_text("=LDR  00000nz  a2200000n  4500\n=001  1\n=100  1\\$aNovák, Jan\n")
    front.is_down = True
    done = command(base, "import", tmp_path / "one.mrk")
    assert (done.stdout[:9], "indexed when it is back" in done.stderr) == ("1 created", True)
    front.is_down = False
    base.indexer.catch_up()
    assert headings(base) == ["Novák, Jan"]


def test_two_servers_with_nothing_in_common_but_the_databases(base, tmp_path):
    with KnowledgeBase(Settings(base.settings.values | {"data_dir": str(tmp_path / "other")})) as other:
        here, there = Client(base, "editor"), Client(other)
        there.cookiejar = here.cookiejar
        there.save(entity("Sdílený"), 200)
        base.writer.create(EDITOR, entity("Druhý"))
        assert headings(base) == headings(other) == ["Sdílený", "Druhý"]
