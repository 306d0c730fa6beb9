"""Sub-portals: named filters with titles of their own, from the settings."""

import re
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import parse_qsl

from pyramid.httpexceptions import HTTPNotFound

from interpi.core.errors import SetupError
from interpi.core.runtime.settings import Settings
from interpi.core.search.query import EVERYTHING, And, Or, Query, Term
from interpi.core.web.request import Request

from .facets import FACETS

_SETTING = re.compile(r"catalog\.portal\.([a-z0-9-]+)\.(title|filter)")
_CRITERIA = {facet.parameter: facet.field for facet in FACETS} | {"year": "year", "q": "any"}


@dataclass(frozen=True)
class Portal:
    name: str
    title: str
    query: Query


def portals_in(settings: Settings) -> dict[str, Portal]:
    portals = {}
    for setting in (name for name in settings.values if name.startswith("catalog.portal.")):
        if not (parts := _SETTING.fullmatch(setting)):
            raise SetupError(f"The setting {setting} must be catalog.portal.NAME.title or catalog.portal.NAME.filter.")
        title, conditions = (settings.text(f"catalog.portal.{parts[1]}.{part}") for part in ("title", "filter"))
        wanted = defaultdict(list)
        for name, value in parse_qsl(conditions):
            wanted[_CRITERIA.get(name.strip(), "")].append(value.strip())
        if not (title and wanted) or "" in wanted:
            raise SetupError(
                f"catalog.portal.{parts[1]} needs a title, and a filter such as type=score&language=cze. "
                f"A filter can use {', '.join(_CRITERIA)}."
            )
        query = And(
            tuple(Or(tuple(Term(criterion, value) for value in values)) for criterion, values in wanted.items())
        )
        portals[parts[1]] = Portal(parts[1], title, query)
    return portals


def portal_of(request: Request) -> Portal:
    """The whole catalogue is a portal with no name."""
    if not (name := request.matchdict.get("portal") or request.GET.get("portal")):
        return Portal("", "", EVERYTHING)
    if portal := portals_in(request.base.settings).get(name):
        return portal
    raise HTTPNotFound
