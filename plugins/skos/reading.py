"""Makes a concept of each skos:Concept, and keeps its triples as they came."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from interpi.core.entities import model as m
from interpi.core.entities.incoming import Incoming
from interpi.core.entities.languages import language_code
from interpi.core.errors import translatable
from interpi.core.transfer.formats import Item, RecordError
from interpi.core.transfer.source import Source
from interpi.plugins.rdf import DCT, RDF, RDFS, SKOS, Graph, Node, head_mentions, own_id, parse

from . import terms

RESIDUE_PER_CONCEPT = 200_000
_TITLES = (SKOS.prefLabel, DCT.title, NamedNode("http://purl.org/dc/elements/1.1/title"), RDFS.label)
_LANGUAGE_ORDER = {"cze": 0, "eng": 1, "": 2}


def recognise(source: Source) -> bool:
    """FOAF and CRM files use SKOS terms too, but have things of their own before any concept."""
    agents = head_mentions(source, r"""(foaf:|foaf/0\.1/)(Person|Organization|Group)\b|crm[:/]E[0-9]""")
    return head_mentions(source, "skos/core#") and (
        not agents or head_mentions(source, r"(skos:|core#)(ConceptScheme|inScheme)")
    )


def read(source: Source) -> Iterator[Item]:
    yield from items_of(parse(source))


def items_of(graph: Graph) -> Iterator[Item]:
    yield from (Item.unreadable(f"line {number}", line, cause) for number, line, cause in graph.faults)
    vocabulary = _Vocabulary(graph)
    residue = vocabulary.residue()
    for concept in vocabulary.concepts:
        triples = vocabulary.about(concept)
        kept = _beyond_the_model(concept, triples) if own_id(concept) else triples
        yield Item(str(concept), triples, partial(vocabulary.incoming, concept, kept + next(residue, "")))


def _beyond_the_model(concept: Node, triples: str) -> str:
    """We wrote the rest from the entity, and will again, under whatever address the site then has."""
    modelled = tuple(f"{concept} {predicate} " for predicate in (RDF.type, *terms.RESTATED))
    return "".join(line for line in triples.splitlines(keepends=True) if not line.startswith(modelled))


def _best(labels: list[Literal]) -> list[Literal]:
    return sorted(labels, key=lambda label: (_LANGUAGE_ORDER.get(language_code(label.language), 3), str(label)))


class _Vocabulary:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        others = set(graph.typed(SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection))
        untyped = (
            s
            for s, said in graph.items()
            if RDF.type not in said and any(p in said for p in (*terms.ROLES, *terms.SCHEMES))
        )
        self.concepts = [
            each
            for each in dict.fromkeys([*graph.typed(SKOS.Concept), *filter(self._label, untyped)])
            if each not in others
        ]
        self._covered: set[Node] = set(self.concepts)
        self._above: dict[Node, list[Node]] = defaultdict(list)
        for subject in graph:
            for below in graph.objects(subject, SKOS.narrower, SKOS.hasTopConcept):
                self._above[below].append(subject)
        self._schemes = graph.typed(SKOS.ConceptScheme)
        self._scheme_labels: dict[Node, str] = {}

    def _labels(self, subject: Node, kind: NamedNode) -> list[Literal]:
        nodes = self._graph.objects(subject, terms.extended(kind))
        forms = (form for node in nodes for form in self._graph.texts(node, NamedNode(f"{terms.SKOS_XL}literalForm")))
        return _best(list(dict.fromkeys([*self._graph.texts(subject, kind), *forms])))

    def _label(self, subject: Node) -> str:
        labels = self._labels(subject, SKOS.prefLabel) or _best(self._graph.texts(subject, *_TITLES))
        return labels[0].value.strip() if labels else ""

    def _closure(self, subject: Node) -> list[Node]:
        """The subject with its blank nodes, and the resources that are its labels and notes."""
        nodes = [subject]
        for node in nodes:
            for predicate, values in self._graph.get(node, {}).items():
                is_part = predicate.value.startswith(terms.SKOS_XL) or predicate in (*terms.DESCRIPTIONS, *terms.NOTES)
                nodes += [
                    v for v in values if (is_part or isinstance(v, BlankNode)) and v in self._graph and v not in nodes
                ]
        return nodes

    def about(self, subject: Node) -> str:
        """As N-Triples. Blank nodes get names that no other subject's have."""
        nodes, stem = self._closure(subject), hashlib.sha256(str(subject).encode()).hexdigest()[:12]
        names = {node: BlankNode(f"b{stem}x{i}") for i, node in enumerate(nodes) if isinstance(node, BlankNode)}
        said = (
            (node, predicate, value)
            for node in nodes
            for predicate, values in self._graph[node].items()
            for value in values
        )
        return "".join(sorted(f"{Triple(names.get(s, s), p, names.get(o, o))} .\n" for s, p, o in said))  # type: ignore[arg-type]

    def residue(self) -> Iterator[str]:
        """What the file says of its scheme and its collections. It travels with the first concepts."""
        covered = {node for concept in self.concepts for node in self._closure(concept)}
        # Each concept declares its own schemes when it is written.
        schemes = {scheme for concept in self.concepts for scheme in self._named(concept, SKOS.inScheme)}
        declared = {f"{Triple(scheme, RDF.type, SKOS.ConceptScheme)} .\n" for scheme in schemes}
        piece = ""
        for subject in (each for each in self._graph if each not in covered and isinstance(each, NamedNode)):
            for line in self.about(subject).splitlines(keepends=True):
                piece += "" if line in declared else line
                if len(piece) > RESIDUE_PER_CONCEPT and "_:" not in line:
                    yield piece
                    piece = ""
        yield piece

    def incoming(self, concept: Node, triples: str) -> Incoming:
        graph, uri = self._graph, concept.value if isinstance(concept, NamedNode) else ""
        labels = [label for kind in terms.LABELS for label in self._labels(concept, kind)] or _best(
            graph.texts(concept, RDFS.label)
        )
        if not labels:
            raise RecordError(translatable("The concept has no label."), uri)
        names = {(label.value.strip(), language_code(label.language)): None for label in labels}
        designations = [
            m.Designation(main, preferred=i == 0, language=language) for i, (main, language) in enumerate(names)
        ]
        entity = m.Entity("p", "abstract", designations, designations[0].language or "cze")
        origin = m.Identifier("uri", uri) if uri and not own_id(concept) else None
        entity.identifiers = [origin] if origin else []
        entity.descriptions = [
            m.Description(kind, text) for key, kind in terms.DESCRIPTIONS.items() for text in self._notes(concept, key)
        ]
        entity.notes = [m.Note(text, public=True) for key in terms.NOTES for text in self._notes(concept, key)]
        entity.mappings = [
            m.Mapping(kind, v.value) for key, kind in terms.MAPPINGS.items() for v in self._named(concept, key)
        ]
        related = [(role, other) for key, role in terms.ROLES.items() for other in graph.objects(concept, key)]
        related += [("broader", other) for other in self._above[concept] if other in self._covered]
        entity.relations = [
            m.Relation(role, self._link(other)) for role, other in dict.fromkeys(related) if self._is_linkable(other)
        ]
        schemes = [
            *self._named(concept, *terms.SCHEMES),
            *(each for each in self._above[concept] if each in self._schemes),
        ]
        for scheme in dict.fromkeys(schemes or (self._schemes if len(self._schemes) == 1 and origin else ())):
            if isinstance(scheme, NamedNode) and not scheme.value.endswith("/vocabularies"):
                label = self._scheme_labels.get(scheme) or self._scheme_labels.setdefault(scheme, self._label(scheme))
                entity.vocabularies.append(m.WebLink(scheme.value, label))
        entity.originals = [m.Original(terms.FORMAT, "public", triples)] if triples else []
        return Incoming(
            entity, origin, own_id(concept) or next(filter(None, map(own_id, self._named(concept, RDFS.seeAlso))), "")
        )

    def _named(self, subject: Node, *predicates: NamedNode) -> list[NamedNode]:
        return sorted(
            (each for each in self._graph.objects(subject, *predicates) if isinstance(each, NamedNode)), key=str
        )

    def _notes(self, concept: Node, predicate: NamedNode) -> list[str]:
        valued = (
            text for node in self._graph.objects(concept, predicate) for text in self._graph.texts(node, RDF.value)
        )
        return list(
            dict.fromkeys(text.value.strip() for text in _best([*self._graph.texts(concept, predicate), *valued]))
        )

    def _is_linkable(self, other: Node) -> bool:
        return isinstance(other, NamedNode) or bool(self._label(other))

    def _link(self, other: Node) -> m.Link:
        is_foreign = isinstance(other, NamedNode) and not own_id(other)
        identifiers = [m.Identifier("uri", other.value)] if is_foreign and isinstance(other, NamedNode) else []
        return m.Link(self._label(other), "p", own_id(other), identifiers)
