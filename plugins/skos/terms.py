"""SKOS properties and the parts of the model that they become."""

from pyoxigraph import NamedNode

from interpi.core.entities.codelists import CODE_LISTS
from interpi.plugins.rdf import SKOS

FORMAT = "skos"
SKOS_XL = "http://www.w3.org/2008/05/skos-xl#"
LABELS = (SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel)
ROLES = {SKOS[name]: name for name in ("broader", "narrower", "related")}
MAPPINGS = {SKOS[f"{code}Match"]: code for code in CODE_LISTS["mapping"]}
DESCRIPTIONS = {SKOS.definition: "definition", SKOS.scopeNote: "usage", SKOS.historyNote: "history"}
NOTES = (SKOS.note, SKOS.example, SKOS.editorialNote, SKOS.changeNote)
SCHEMES = (SKOS.inScheme, SKOS.topConceptOf)
RESTATED = (*LABELS, *DESCRIPTIONS, *NOTES, *ROLES, *MAPPINGS, SKOS.inScheme)  # written from the entity itself


def extended(label: NamedNode) -> NamedNode:
    return NamedNode(SKOS_XL + label.value.removeprefix(SKOS.start))
