import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from interpi.core.entities.workflow import Action
from interpi.plugins.sparql.examples import EXAMPLES

from ..people import Client
from ..runtime.test_processes import eventually
from ..support import act, edit, load_demo, only, rename


@pytest.fixture(scope="module")
def graph(open_base):
    with open_base({"sparql.seconds": "2", "sparql.megabytes": "1"}) as base:
        load_demo(base)
        yield base


def names(base, query=None):
    rows = Client(base).post("/sparql", {"query": query or next(iter(EXAMPLES.values()))}).json["results"]["bindings"]
    return [row["name"]["value"].partition(",")[0] for row in rows]


def test_persons_born_in_a_place_and_a_century_stay_current(graph):
    assert names(graph) == ["Mácha", "Neruda", "Hašek", "Kafka", "Masaryk", "Heyrovský"]
    edit(graph, only(graph, "@attr 1=2057 macha").id, rename("Draft"), approve=False)
    edit(graph, only(graph, "@attr 1=2057 neruda").id, rename("Renamed"))
    act(graph, only(graph, "@attr 1=2057 kafka").id, Action.CANCEL)
    eventually(lambda: names(graph) == ["Mácha", "Renamed", "Hašek", "Masaryk", "Heyrovský"], 15)
    assert names(graph, 'SELECT ?name { ?s ?p ?name FILTER(CONTAINS(STR(?name), "Neruda, Jan")) }') == []


def test_the_page_runs_its_examples(graph):
    client, people = Client(graph), {"Accept": "text/html"}
    for link in client.get("/sparql", headers=people).html.select(".chips a"):
        assert client.get(link["href"], headers=people).html.select(".grid td")


def test_result_formats(graph):
    client = Client(graph)
    assert client.get("/sparql", {"query": "SELECT (1 AS ?a) {}"}, {"Accept": "text/csv"}).text.split() == ["a", "1"]
    built = client.post("/sparql", "CONSTRUCT WHERE { ?s ip:father ?o }", content_type="application/sparql-query")
    assert (built.content_type, "father" in built.text) == ("text/turtle", True)


def test_an_endless_query_is_stopped_while_the_site_answers(graph):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(Client(graph).get, "/sparql", {"query": endless}, status=400)
        Client(graph).get("/search?q=praha")
        assert "more than 2 seconds" in running.result()
    assert not [each for each in psutil.Process().children() if "runner.py" in " ".join(each.cmdline())]
    assert "Add a LIMIT" in Client(graph).get("/sparql", {"query": "SELECT * { ?a ?b ?c . ?d ?e ?f }"}, status=400)


def test_service_load_and_updates_are_refused(graph):
    with socket.create_server(("127.0.0.1", 0)) as own:
        own.settimeout(0)
        there = f"<http://127.0.0.1:{own.getsockname()[1]}/>"
        for query in (
            f"SELECT * {{ SERVICE {there} {{ ?s ?p ?o }} }}",
            f"SELECT * {{ FILTER(1<2||''>'')sErViCe#\nSILENT{there}{{ ?s ?p ?o }} }}",
            f"SELECT * {{ \\u0053ERVICE {there} {{ ?s ?p ?o }} }}",
            f"LOAD {there}",
            "PREFIX a: <a:> DELETE WHERE { ?s ?p ?o }",
        ):
            Client(graph).post("/sparql", {"query": query}, status=[400, 403])
        with pytest.raises(BlockingIOError):
            own.accept()
    Client(graph).post("/sparql", {"update": "CLEAR ALL"}, status=403)
    assert names(graph, 'SELECT ?name { BIND("Secret Service" AS ?name) }') == ["Secret Service"]
