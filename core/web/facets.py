"""The facets beside search results. Values of one facet widen a search, unless all of them are asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..search.query import And, Or, Query, Term
from .request import Request

Counter = Callable[[Query, Mapping[str, int]], dict[str, list[tuple[str, int]]]]


@dataclass(frozen=True)
class Facet:
    """With `has_many`, one record can have several of its values."""

    parameter: str
    field: str
    title: str
    size: int
    label: Callable[[Request, str], str] = lambda request, value: value
    has_many: bool = False
    is_numeric: bool = False

    def chosen(self, request: Request) -> list[str]:
        return list(dict.fromkeys(value for value in request.GET.getall(self.parameter) if value))

    def needs_all(self, request: Request) -> bool:
        return self.parameter in request.GET.getall("all")


@dataclass(frozen=True)
class Choice:
    """`address` is that of the page with this choice turned the other way."""

    label: str
    count: int
    chosen: bool
    address: str


@dataclass(frozen=True)
class Offer:
    """`switch` is the address that turns "any of them" into "all of them", or back."""

    title: str
    choices: list[Choice]
    needs_all: bool
    switch: str


def narrowed(request: Request, facets: Sequence[Facet], query: Query) -> Query:
    terms = ((facet, tuple(Term(facet.field, value) for value in facet.chosen(request))) for facet in facets)
    return And((query, *((And if facet.needs_all(request) else Or)(own) for facet, own in terms if own)))


def choices(request: Request, facets: Sequence[Facet], query: Query, count: Counter) -> list[Offer]:
    """A facet that widens is counted without its own choices, so that its other values stay on offer."""
    counted, offers = count(narrowed(request, facets, query), {facet.field: facet.size for facet in facets}), []
    for facet in facets:
        chosen, counts = facet.chosen(request), dict(counted[facet.field])
        own = {value: counts.get(value, 0) for value in chosen}
        if chosen and not facet.needs_all(request):
            others = narrowed(request, [each for each in facets if each is not facet], query)
            counts = dict(count(others, {facet.field: facet.size})[facet.field])
        counts |= own
        listed = sorted(counts, key=_number, reverse=True) if facet.is_numeric else counts
        options = [
            Choice(facet.label(request, v), counts[v], v in chosen, _toggled(request, facet.parameter, v))
            for v in listed
        ]
        switch = _toggled(request, "all", facet.parameter) if chosen and facet.has_many else ""
        offers += [Offer(facet.title, options, facet.needs_all(request), switch)] if options else []
    return offers


def _number(value: str) -> int:
    return int(value) if value.removeprefix("-").isdecimal() and len(value) < 5 else 0


def _toggled(request: Request, parameter: str, value: str) -> str:
    chosen = request.GET.getall(parameter)
    values = [other for other in chosen if other != value] if value in chosen else [*chosen, value]
    return request.here(None, **{parameter: values})
