"""The editor's search and queues."""

from typing import Any

from ...entities.access import Audience, Role
from ...entities.record import State
from ...errors import translatable
from ...search.query import And, Query, QueryError, SortBy, SortKey, Term
from ...search.ranking import simple_query
from ..paging import Page
from ..request import Request

PAGE_SIZE = 50
PLACES = {
    "name": translatable("Any name"),
    "preferred": translatable("Preferred name"),
    "main": translatable("Main part"),
    "any": translatable("Anywhere"),
    "id": translatable("INTERPI id"),
    "identifier": translatable("Other identifier"),
}
_IN_PROGRESS = (State.PROPOSAL, State.REVISION)
_FINISHED = (State.FINISHED_PROPOSAL, State.FINISHED_REVISION)


def search(request: Request) -> dict[str, Any]:
    typed, place, page = request.GET.get("q", "").strip(), request.GET.get("in", "name"), Page.asked(request, PAGE_SIZE)
    narrowing = [Term(name, code) for name in ("class", "state") if (code := request.GET.get(name))]
    query: Query = And((simple_query(f"{typed}*" if typed[-1:].isalpha() else typed, place), *narrowing))
    service = request.base.search
    try:
        if typed:
            found = service.ranked(query, typed, Audience.STAFF, page.offset, page.size)
        else:
            found = service.find(
                query, Audience.STAFF, [SortKey(SortBy.CHANGED, descending=True)], page.offset, page.size
            )
    except QueryError as error:
        request.response.status = 400
        return {"records": [], "page": page, "places": PLACES, "faults": {"": [request.explain(error)]}}
    records, page.total = request.base.store.get_many(found.ids), found.total
    return {"records": [records[i] for i in found.ids if i in records], "page": page, "places": PLACES}


def my_work(request: Request) -> dict[str, Any]:
    page = Page.asked(request, PAGE_SIZE)
    page.total, records = request.base.store.open_work(
        (*_IN_PROGRESS, *_FINISHED), page.offset, page.size, author=request.user.login
    )
    return {"title": translatable("My work"), "records": records, "page": page, "approving": False, "conflicts": []}


def waiting(request: Request) -> dict[str, Any]:
    """For a supervisor, finished work and conflicts in scope. For an editor, what was returned."""
    store, page, is_supervisor = (
        request.base.store,
        Page.asked(request, PAGE_SIZE),
        request.user.role is Role.SUPERVISOR,
    )
    if is_supervisor:
        page.total, records = store.open_work(_FINISHED, page.offset, page.size, scope=request.actor.scope)
    else:
        page.total, records = store.open_work(
            _IN_PROGRESS, page.offset, page.size, author=request.user.login, returned=True
        )
    conflicts = store.in_conflict(request.actor.scope, 0, PAGE_SIZE)[1] if is_supervisor else []
    return {
        "title": translatable("Waiting for me"),
        "records": records,
        "page": page,
        "approving": is_supervisor,
        "conflicts": conflicts,
    }
