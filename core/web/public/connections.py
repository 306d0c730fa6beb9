"""How an entity is tied to others: relations from both ends, mentions, and the places that it lies in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...entities.codelists import CODE_LISTS
from ...entities.headings import direct_order, heading_of
from ...entities.keys import UPWARD_ROLES
from ...entities.model import Entity, Link, Relation
from ...entities.reader import Backlink
from ...entities.views import View
from ...errors import translatable
from ...search.folding import sort_key
from ...search.index import IndexUnavailableError
from ..request import Request

BACKLINKS_SHOWN = 60
MENTIONS_SHOWN = 6
MAX_LEVELS = 10
MENTION_TITLES = {
    "begin_place": translatable("Born or begun here"),
    "end_place": translatable("Died or ended here"),
    "event_place": translatable("Events here"),
    "seat": translatable("Based here"),
    "level": translatable("Places within"),
    "country": translatable("Of this country"),
    "area": translatable("Active here"),
    "category": translatable("In this category"),
    "field": translatable("Active in this field"),
    "topic": translatable("With this topic"),
    "text_author": translatable("Wrote the description of"),
    "relation": translatable("All related entities"),
}
_OPPOSITE_ROLES = {"broader": "narrower", "narrower": "broader", "predecessor": "successor", "successor": "predecessor"}


@dataclass(frozen=True)
class Neighbour:
    """`id` is empty while the link has no target."""

    role: str
    id: str
    heading: str
    name: str  # short, for the graph
    entity_class: str
    relation: Relation | None = None
    is_own: bool = True  # stated by this entity, whose sources the relation then cites


@dataclass(frozen=True)
class Mention:
    kind: str
    title: str
    total: int
    views: list[View]


def _linked(request: Request, view: View, role: str, link: Link, relation: Relation | None = None) -> Neighbour:
    target = view.target(link)
    if target is None:
        return Neighbour(role, "", link.label or link.id or link.identifiers[0].value, "", link.entity_class, relation)
    return _neighbour(request, role, target.id, target.entity, relation)


def _neighbour(request: Request, role: str, other_id: str, other: Entity, relation: Relation | None) -> Neighbour:
    name, kind = other.preferred(*request.rules), other.entity_class
    return Neighbour(role, other_id, heading_of(name, kind), direct_order(name, kind), kind, relation)


def neighbours(request: Request, view: View, backlinks: list[Backlink]) -> list[Neighbour]:
    """A relation that both ends state is listed once."""
    own = [_linked(request, view, request.label("role", r.role), r.link, r) for r in view.entity.relations]
    stated = {(n.id, n.relation.role) for n in own if n.relation}
    partners = {other_id for other_id, role in stated if role != "related"}
    theirs = {}
    for backlink in backlinks:
        source, role = backlink.source, backlink.relation.role
        is_kin = role in ("brother", "sister", "husband", "wife", "relative", "related")
        if (source.id, _OPPOSITE_ROLES.get(role, role)) in stated or (is_kin and source.id in partners):
            continue
        label = request.label("inverse_role" if role in CODE_LISTS["inverse_role"] else "role", role)
        neighbour = _neighbour(request, label, source.id, source.entity, backlink.relation)
        theirs[label, source.id] = replace(neighbour, is_own=False)
    return own + sorted(theirs.values(), key=lambda neighbour: sort_key(neighbour.heading))


def event_neighbours(request: Request, view: View) -> Iterator[Neighbour]:
    for event in view.entity.events:
        for participant in event.participants:
            yield _linked(request, view, request.label("event", event.type), participant.link)


def mentions(request: Request, view: View) -> list[Mention]:
    """The page is whole enough without these when search is unavailable."""
    try:
        found = request.base.search.mentions(view, MENTIONS_SHOWN)
    except IndexUnavailableError:
        return []
    if "relation" in found and found["relation"].total <= BACKLINKS_SHOWN:
        del found["relation"]
    ids = list({entity_id for results in found.values() for entity_id in results.ids})
    views = {other.id: other for other in request.base.reader.get_many(ids, view.audience, all_links=False)}
    return [
        Mention(kind, MENTION_TITLES[kind], results.total, [views[i] for i in results.ids if i in views])
        for kind, results in found.items()
    ]


def ancestry(request: Request, view: View) -> list[Neighbour]:
    """From the widest down: the stated levels of a place, or else the chain of broader entities."""
    if view.entity.hierarchy:
        levels = sorted(view.entity.hierarchy, key=lambda level: level.level)
        return [_linked(request, view, request.label("level", level.level), level.link) for level in levels]
    chain: list[Neighbour] = []
    current: View | None = view
    while current and len(chain) < MAX_LEVELS:
        upward = [relation.link for relation in current.entity.relations if relation.role in UPWARD_ROLES]
        if not upward:
            break
        chain.insert(0, _linked(request, current, "", upward[0]))
        current = next(iter(request.base.reader.get_many([chain[0].id], view.audience)), None)
    return chain
