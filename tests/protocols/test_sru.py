import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from ..people import Client


def ask(world, **given):
    return etree.fromstring(Client(world).get("/sru", given).body)


def found(world, query):
    return "".join(text[-1] for text in ask(world, query=query).xpath("//*[@tag='001']/text()"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("jindra AND jan", "3456"),
        ('name = "jan nepomucký"', "3"),
        ('bath.personalName all "jan nepomucký"', "39"),
        ('name any "josef zdeňka"', "78"),
        ('name == "jindra, jan 1962-"', "6"),
        ('name = "jindr* j*"', "234567"),
        ('name all "ja* jindra 1877"', "4"),
        ("jindrak or jindra not (jan or frantisek)", "2"),
        ("name = (josef or zdenka)", "78"),
        ('> x = "info:srw/cql-context-set/2/rec-1.1" x.id = n000000004', "4"),
        ("jindra and rec.creationDate > 2000 sortBy name/sort.descending", "3654"),
    ],
)
def test_cql(world, query, expected):
    assert found(world, query) == expected


@pytest.mark.parametrize(
    ("given", "diagnostic"),
    [
        *(
            ({"query": query}, number)
            for query, number in [("a and", 10), ("(a", 13), ('"a', 14), ("x = a", 16), ("a*b", 28)]
        ),
        *(
            ({"query": query}, number)
            for query, number in [("name within a", 19), ("name =/stem a", 20), ("a prox b", 39)]
        ),
        *(
            ({"query": query}, number)
            for query, number in [("(" * 101 + "a", 38), ("a" * 20_001, 12), ("name < a", 19)]
        ),
        ({"query": "jindra", "startRecord": "99"}, 61),
        ({"query": "a", "maximumRecords": "-1"}, 6),
        ({"query": "a", "recordSchema": "mods"}, 66),
        ({"query": "a", "colour": "red"}, 8),
        ({"query": "a", "version": "9"}, 5),
        ({}, 7),
        ({"operation": "update"}, 4),
        ({"operation": "scan", "scanClause": "rec.id = 1"}, 16),
        ({"operation": "scan", "scanClause": "a", "maximumTerms": "201"}, 121),
        ({"query": "jindra", "maximumRecords": "2", "recordSchema": "interpi"}, None),
        ({"query": "jindra", "recordPacking": "string"}, None),
        ({"query": "nothing"}, None),
        ({"operation": "scan", "scanClause": "name = jindra"}, None),
        ({"operation": "explain"}, None),
    ],
    ids=lambda value: str(value)[:40],
)
def test_sru_1_2_answers_are_valid_and_diagnose(world, shared, given, diagnostic):
    answer = ask(world, **{"operation": "searchRetrieve", "version": "1.2", **given})
    assert answer.findtext(".//{*}uri") == (diagnostic and f"info:srw/diagnostic/1/{diagnostic}")
    if "operation" not in given:  # the published schema covers searches alone
        etree.XMLSchema(etree.parse(shared / "schemas/sru/srw-types1.2.xsd")).assertValid(answer)


@pytest.mark.parametrize(
    ("position", "expected"),
    [
        (1, ["Jindra, Jan, 1922-1979", "Jindra, Jan, 1962-"]),
        (2, ["Jindra, Jan, 1877-", "Jindra, Jan, 1922-1979"]),
        (0, ["Jindra, Jan, 1962-", "Jindra, Jan Nepomucký, 1863-1930"]),
    ],
)
def test_scan(world, position, expected):
    answer = ask(world, scanClause='name = "Jindra, Jan 1922-1979"', maximumTerms=2, responsePosition=position)
    assert [each.text for each in answer.iterfind(".//{*}displayTerm")] == expected


@pytest.mark.parametrize("version", ["1.2", "2.0"])
def test_the_yaz_client(world, yaz, version):
    script = f"sru get {version}\nopen {world.url}/sru\nquerytype cql\n"
    script += "find name=josef\nshow 1\nscan name=jindrova\nexplain\nquit\n"
    output = subprocess.run(["yaz-client"], input=script, capture_output=True, text=True, timeout=30).stdout
    assert all(text in output for text in ("Number of hits: 1", "Jindr, Josef", "Jindrová, Zdeňka", "serverInfo")), (
        output
    )


def test_cql_in_the_web_search(world):
    assert len(Client(world).get("/search?dialect=cql&q=jindra not 1962").html.select(".hit")) == 3


pieces = st.sampled_from(
    [*'()"=<>/*\\', "and", "not", "name", "dc.date", "any", "sortBy", "jan", "1900", "(" * 150, "a or b and " * 90]
)


@given(st.lists(pieces | st.text(max_size=3), max_size=9).map(" ".join))
def test_any_text_gives_hits_or_a_diagnostic(world, query):
    answer = ask(world, query=query, maximumRecords=0)
    assert answer.findtext("{*}numberOfRecords") == "0" or answer.find("{*}diagnostics") is None
