import csv
import re
import statistics

from interpi.core.entities.model import Classification, Link
from interpi.core.transfer.source import Source
from interpi.plugins.mapping import aligning, vocabulary

from ..people import Client
from ..support import PUBLIC, command, entity, export, import_files, load, only

HEAD = """@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix a: <http://a.example/> . @prefix b: <http://b.example/> .
"""


def skos(prefix, *concepts, also=""):
    """Each concept is its name, its label and further Turtle."""
    lines = (f'{prefix}:{name} a s:Concept ; s:prefLabel "{label}"@en ; {rest} .' for name, label, rest in concepts)
    return "\n".join([HEAD, *lines, also]).encode()


def aligned(source, target):
    found = aligning.align(*(vocabulary.from_file(Source(each), print) for each in (source, target)))
    return {(each.source.uri.rpartition("/")[2], each.target.uri.rpartition("/")[2]): each for each in found}


def test_the_oaei_cases(shared):
    scores = {}
    for case in sorted((shared / "data/mapping").iterdir()):
        cells = r'entity1 rdf:resource="([^"]+)".*?entity2 rdf:resource="([^"]+)"'
        expected = set(re.findall(cells, (case / "reference.rdf").read_text(), re.DOTALL))
        sides = [vocabulary.from_file(Source(case / f"{side}.rdf"), print) for side in ("source", "target")]
        found = {(each.source.uri, each.target.uri) for each in aligning.align(*sides) if each.relation == "exact"}
        scores[case.name] = 2 * len(found & expected) / (len(found) + len(expected))
    print(scores)
    assert statistics.mean(scores.values()) >= 0.75, scores


def test_neighbours_settle_a_homonym():
    source = skos("a", ("bank", "bank", "s:broader a:up"), ("up", "rivers", ""))
    shores = [("shore", "bank", "s:broader b:river"), ("river", "river", ""), ("firm", "bank", "s:broader b:money")]
    found = aligned(source, skos("b", *shores, ("money", "finance", "")))
    assert [key for key, each in found.items() if each.relation == "exact"] == [("bank", "shore"), ("up", "river")]
    assert aligning.NEIGHBOURS in found["bank", "shore"].reasons


def test_notes_instances_and_the_hierarchy_find_what_labels_do_not():
    note = 's:definition "a mound of earth raised over a prehistoric grave"@en'

    def things(concept):
        return "\n".join(f"<urn:thing:{n}> dct:subject {concept} ." for n in range(9))

    source = [
        ("one", "barrow", note),
        ("pot", "pottery", ""),
        ("cave", "caves", ""),
        ("ice", "glacier grotto", "s:broader a:cave"),
    ]
    target = [
        ("two", "tumulus", note),
        ("pot", "ceramics", ""),
        ("cave", "cave", ""),
        ("tomb", "burial cave", "s:broader b:cave"),
    ]
    found = aligned(skos("a", *source, also=things("a:pot")), skos("b", *target, also=things("b:pot")))
    assert (found["one", "two"].reasons, found["pot", "pot"].reasons) == ([aligning.CONTEXT], [aligning.INSTANCES])
    assert [found[key].relation for key in (("cave", "cave"), ("ice", "cave"), ("cave", "tomb"))] == [
        "exact",
        "broad",
        "narrow",
    ]


def test_proposals_for_the_base_are_reviewed_and_published(base, tmp_path):
    import_files(base, skos("b", ("cave", "cave", ""), ("pot", "ceramics", "")))
    ids = load(
        base,
        *(entity(f"Hrnčíř {n}", classifications=[Classification("field", Link("ceramics", "p"))]) for n in range(9)),
    )
    things = "\n".join(f"<{base.settings.base_url}/entity/{i}> dct:subject a:pot ." for i in ids)
    (tmp_path / "a.ttl").write_bytes(
        skos("a", ("cave", "caves", ""), ("ice", "=ice", "s:broader a:cave"), ("pot", "pottery", ""), also=things)
    )
    lines = (line for line in command(base, "map", tmp_path / "a.ttl").stdout.splitlines() if line[0] != "#")
    assert [(r["subject_label"], r["predicate_id"], r["object_id"]) for r in csv.DictReader(lines, delimiter="\t")] == [
        ("caves", "skos:exactMatch", "http://b.example/cave"),
        ("'=ice", "skos:broadMatch", "http://b.example/cave"),
        ("pottery", "skos:relatedMatch", "http://b.example/pot"),
    ]
    supervisor = Client(base, "supervisor")
    offers = [each["value"] for each in supervisor.get("/edit/mappings").html.select("[name=offer]")]
    for offer, action in zip(offers, ("accept", "accept", "reject"), strict=True):
        supervisor.send("/edit/mappings", 303, offer=offer, action=action)
    assert "http://a.example/cave" in Client(base).get(f"/entity/{only(base, 'cave', PUBLIC).id}")
    assert b"skos:narrowMatch <http://a.example/ice>" in export(base, "skos", PUBLIC)
    assert "0 proposals wait" in command(base, "map", tmp_path / "a.ttl").stderr
    supervisor.send("/edit/mappings", 303, offer=offers[0], action="take-back")
    assert "http://a.example/cave" not in Client(base).get(f"/entity/{only(base, 'cave', PUBLIC).id}")
    assert [each["value"] for each in supervisor.get("/edit/mappings").html.select("[name=offer]")] == offers[:1]
