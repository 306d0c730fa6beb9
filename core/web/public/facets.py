"""The facets beside search results. Values of one facet widen a search, and different facets narrow it."""

from collections.abc import Callable
from dataclasses import dataclass

from ...entities.access import Audience
from ...entities.languages import language_name
from ...errors import translatable
from ...search.query import And, Or, Query, Term
from ..request import Request


def _century(request: Request, value: str) -> str:
    if value.startswith("-"):
        return request.translate(translatable("%(ordinal)s century BC"), ordinal=_ordinal(request, value[1:]))
    return request.translate(translatable("%(ordinal)s century"), ordinal=_ordinal(request, value))


def _ordinal(request: Request, digits: str) -> str:
    if request.language == "cs":
        return f"{digits}."
    return digits + ("th" if digits[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1:], "th"))


@dataclass(frozen=True)
class Facet:
    parameter: str
    field: str
    title: str
    size: int
    label: Callable[[Request, str], str] = lambda request, value: value


FACETS = (
    Facet("class", "class", translatable("Class"), 7, lambda request, code: request.label("class", code)),
    Facet("subclass", "subclass", translatable("Subclass"), 12, lambda request, code: request.label("subclass", code)),
    Facet("century", "century", translatable("Period"), 12, _century),
    Facet("field", "in_field", translatable("Field of activity"), 12),
    Facet("country", "in_country", translatable("Country"), 12),
    Facet("language", "in_language", translatable("Language"), 12, lambda r, code: language_name(code, r.language)),
)


@dataclass(frozen=True)
class Choice:
    """`address` is that of the page with this choice turned the other way."""

    label: str
    count: int
    chosen: bool
    address: str


def chosen_values(request: Request, facet: Facet) -> list[str]:
    return list(dict.fromkeys(value for value in request.GET.getall(facet.parameter) if value))


def narrowed(request: Request, query: Query, but: Facet | None = None) -> Query:
    choices = ((facet, chosen_values(request, facet)) for facet in FACETS if facet is not but)
    return And((query, *(Or(tuple(Term(f.field, value) for value in values)) for f, values in choices if values)))


def choices(request: Request, query: Query) -> list[tuple[str, list[Choice]]]:
    """A facet in use is counted without its own choices, so that its other values stay on offer."""
    search, limits = request.base.search, {facet.field: facet.size for facet in FACETS}
    counted = search.facets(narrowed(request, query), Audience.PUBLIC, limits)
    listed = []
    for facet in FACETS:
        chosen, counts = chosen_values(request, facet), dict(counted[facet.field])
        if chosen:
            others = search.facets(narrowed(request, query, but=facet), Audience.PUBLIC, {facet.field: facet.size})
            counts = dict(others[facet.field]) | {value: counts.get(value, 0) for value in chosen}
        if facet.field == "century":
            counts = dict(sorted(counts.items(), key=lambda pair: _century_order(pair[0]), reverse=True))
        options = [
            Choice(facet.label(request, value), count, value in chosen, _toggled(request, facet, chosen, value))
            for value, count in counts.items()
        ]
        listed += [(facet.title, options)] if options else []
    return listed


def _century_order(value: str) -> int:
    return int(value) if value.removeprefix("-").isdecimal() and len(value) < 5 else 0


def _toggled(request: Request, facet: Facet, chosen: list[str], value: str) -> str:
    values = [other for other in chosen if other != value] if value in chosen else [*chosen, value]
    return request.here(None, **{facet.parameter: values})
