"""What the RDF formats share. It provides nothing by itself, so it has no entry point."""

from .reading import Graph, head_mentions, own_id, parse
from .terms import CRM, DCT, FOAF, OWL, RDF, RDFS, SCHEMA, SKOS, XSD, Node, iri, ontology, role_name, text
from .writing import MEDIA_TYPES, rdf_format, serialised

__all__ = [
    "CRM",
    "DCT",
    "FOAF",
    "MEDIA_TYPES",
    "OWL",
    "RDF",
    "RDFS",
    "SCHEMA",
    "SKOS",
    "XSD",
    "Graph",
    "Node",
    "head_mentions",
    "iri",
    "ontology",
    "own_id",
    "parse",
    "rdf_format",
    "role_name",
    "serialised",
    "text",
]
