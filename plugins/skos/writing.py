"""A concept as SKOS. What came from a vocabulary goes out in its own words for as long as the concept still says it."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse

from interpi.core.entities.headings import heading_of
from interpi.core.entities.languages import language_code
from interpi.core.entities.model import Entity, Link
from interpi.core.entities.views import View
from interpi.core.transfer.formats import Export
from interpi.core.transfer.xml import clean
from interpi.plugins.rdf import RDF, RDFS, SKOS, iri, text

from . import terms

_FORM = NamedNode(f"{terms.SKOS_XL}literalForm")
_LABELLING = {key: kind for kind in terms.LABELS for key in (kind, terms.extended(kind))}
_NOTING = (*terms.DESCRIPTIONS, *terms.NOTES)
_NOTE_FOR = {kind: predicate for predicate, kind in terms.DESCRIPTIONS.items()} | {"brief": SKOS.definition}


def uri_of(entity_id: str, entity: Entity, export: Export) -> NamedNode:
    """A concept of a vocabulary keeps the URI that it has there."""
    is_foreign = entity.vocabularies or any(original.format == terms.FORMAT for original in entity.originals)
    return iri(next((i.value for i in entity.identifiers if i.scheme == "uri" and is_foreign), export.uri(entity_id)))


def describe(view: View, export: Export) -> Iterator[Triple]:
    entity, subject = view.entity, uri_of(view.id, view.entity, export)
    content = clean("".join(original.content for original in entity.originals if original.format == terms.FORMAT))
    came = _triples(content)
    yield Triple(subject, RDF.type, SKOS.Concept)
    yield from _texts(entity, subject, came)
    for predicate, role in terms.ROLES.items():
        others = (_other(view, relation.link, export) for relation in entity.relations if relation.role == role)
        yield from (Triple(subject, predicate, other) for other in others if other)
    yield from (Triple(subject, SKOS[f"{mapping.type}Match"], iri(mapping.uri)) for mapping in entity.mappings)
    for scheme in [iri(each.url) for each in entity.vocabularies] or (
        [] if came else [iri(f"{export.base_url}/vocabularies")]
    ):
        yield from (Triple(subject, SKOS.inScheme, scheme), Triple(scheme, RDF.type, SKOS.ConceptScheme))
    if subject.value != export.uri(view.id):
        yield Triple(subject, RDFS.seeAlso, NamedNode(export.uri(view.id)))
    restated = {*terms.RESTATED, *_LABELLING}
    yield from (triple for triple in came if triple.subject != subject or triple.predicate not in restated)


def _triples(content: str) -> list[Triple]:
    try:
        return [quad.triple for quad in parse(content, RdfFormat.N_TRIPLES, lenient=True)]
    except SyntaxError:
        return []  # not written by our reader; the concept itself says all that matters


def _other(view: View, link: Link, export: Export) -> NamedNode | None:
    if target := view.target(link):
        return uri_of(target.id, target.entity, export) if target.entity_class == "p" else None
    return next((iri(known.value) for known in link.identifiers if known.scheme == "uri"), None)


def _texts(entity: Entity, subject: NamedNode, came: list[Triple]) -> Iterator[Triple]:
    forms = {t.subject: t.object for t in came if t.predicate in (_FORM, RDF.value) and isinstance(t.object, Literal)}
    names = {(heading_of(name, "p"), name.language): name for name in entity.designations}
    notes = {d.text: _NOTE_FOR.get(d.type, SKOS.note) for d in entity.descriptions} | {
        n.text: SKOS.note for n in entity.notes
    }
    said_names, said_notes, preferred = set(), set(), set()
    main = entity.preferred()
    for triple in (triple for triple in came if triple.subject == subject):
        literal = triple.object if isinstance(triple.object, Literal) else forms.get(triple.object)
        key = (literal.value.strip(), language_code(literal.language)) if literal else None
        if triple.predicate in _LABELLING and literal and key in names:
            kind = _LABELLING[triple.predicate]
            # An editor may have made another name of this language the preferred one.
            if (kind == SKOS.prefLabel) != (names[key] is main) and key[1] == main.language:
                continue
            said_names.add(key)
            preferred |= {key[1]} if kind == SKOS.prefLabel else set()
            yield from (triple, Triple(subject, kind, literal))
        elif triple.predicate in _NOTING and (key is None or key[0] in notes or not key[0]):
            said_notes.add(key and key[0])
            yield triple
    for key, name in sorted(names.items(), key=lambda pair: pair[1] is not main):
        language = name.language or ("" if came else entity.language)
        if key not in said_names:
            is_preferred = language not in preferred and (name.preferred or bool(name.language))
            preferred |= {language} if is_preferred else set()
            yield Triple(subject, SKOS.prefLabel if is_preferred else SKOS.altLabel, text(key[0], language))
    yield from (
        Triple(subject, kind, text(note, entity.language)) for note, kind in notes.items() if note not in said_notes
    )
