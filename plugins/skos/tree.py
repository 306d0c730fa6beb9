"""A vocabulary's hierarchy, opened along the way to one concept."""

from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from interpi.core.entities.access import Audience
from interpi.core.entities.keys import UPWARD_ROLES, link_keys
from interpi.core.entities.views import View
from interpi.core.search.documents import NO_VOCABULARY
from interpi.core.search.folding import sort_key
from interpi.core.search.query import EVERYTHING, SortBy, SortKey, Term
from interpi.core.web.paging import Page
from interpi.core.web.rendering import render
from interpi.core.web.request import Request

TOP_CONCEPTS = 100
MAX_CHILDREN = 2000
MAX_DEPTH = 30


@dataclass
class Branch:
    view: View
    has_children: bool = False
    children: list["Branch"] = field(default_factory=list)


def _key(view: View) -> str:
    return next((f"{each.url} {each.label}" for each in view.entity.vocabularies), NO_VOCABULARY)


def section(request: Request, view: View) -> Markup | None:
    return Markup(render(request, "skos/section.html", {"view": view})) if view.entity.entity_class == "p" else None


def page(request: Request) -> dict[str, Any]:
    search, page = request.base.search, Page.asked(request, TOP_CONCEPTS)
    vocabularies = search.facets(EVERYTHING, Audience.PUBLIC, {"top_of": 200})["top_of"]
    way = _way_to(request, request.GET["open"]) if request.GET.get("open") else []
    chosen = _key(way[0]) if way else request.GET.get("vocabulary") or next((key for key, _ in vocabularies), "")
    found = search.find(Term("top_of", chosen), Audience.PUBLIC, [SortKey(SortBy.NAME)], page.offset, page.size)
    page.total = found.total
    tops = request.base.reader.get_many(found.ids, Audience.PUBLIC, all_links=False)
    tops = [*way[:1], *tops] if way and way[0].id not in found.ids else tops
    return {
        "vocabularies": vocabularies,
        "chosen": chosen,
        "page": page,
        "branches": _branches(request, tops, way),
        "way": [v.id for v in way],
    }


def _way_to(request: Request, entity_id: str) -> list[View]:
    way = [request.base.reader.get(entity_id, Audience.PUBLIC)]
    while len(way) < MAX_DEPTH:
        above = (way[0].target(relation.link) for relation in way[0].entity.relations if relation.role in UPWARD_ROLES)
        if (parent := next(filter(None, above), None)) is None:
            break
        way.insert(0, request.base.reader.get(parent.id, Audience.PUBLIC))
    return way


def _children(request: Request, parents: list[View], limit: int) -> dict[str, dict[str, None]]:
    """The ids under each parent, whichever end states the relation."""
    reader = request.base.reader
    below: dict[str, dict[str, None]] = {parent.id: {} for parent in parents}
    for parent in parents:
        targets = (parent.target(relation.link) for relation in parent.entity.relations if relation.role == "narrower")
        below[parent.id] |= {target.id: None for target in targets if target}
    keys = reader.keys_meaning(list(below))
    for child in reader.views(
        request.base.store.related_to(keys, limit, public=True), Audience.PUBLIC, all_links=False, names=keys
    ):
        for relation in child.entity.relations:
            if (
                relation.role in UPWARD_ROLES
                and keys.intersection(link_keys(relation.link))
                and (target := child.target(relation.link))
            ):
                below.get(target.id, {})[child.id] = None
    return below


def _branches(request: Request, views: list[View], way: list[View]) -> list[Branch]:
    below = _children(request, views, MAX_CHILDREN)
    branches = [Branch(view, bool(below[view.id])) for view in views]
    for branch in (branch for branch in branches if way and branch.view.id == way[0].id):
        ids = list(_children(request, [branch.view], MAX_CHILDREN)[branch.view.id])
        children = request.base.reader.get_many(ids, Audience.PUBLIC, all_links=False)
        branch.children = _branches(request, sorted(children, key=lambda child: sort_key(child.heading())), way[1:])
    return branches
