"""Why records were joined, and a supervisor's way to split or join them."""

import re
from contextlib import suppress
from typing import Any

from pyramid.httpexceptions import HTTPBadRequest
from pyramid.response import Response

from interpi.core.errors import InputError, translatable
from interpi.core.search.index import IndexUnavailableError
from interpi.core.web.notices import redirect
from interpi.core.web.request import Request

from ..dedup import deciding
from ..dedup.steps import KEY_TITLES, STEPS
from ..edition import Edition
from ..service import catalog_of
from ..store import edition_id, edition_number
from .record import edition_at

WAIT_SECONDS = 5


def _why(request: Request, step: str) -> str:
    if step not in STEPS:
        return request.translate(translatable("a supervisor's decision"))
    keys = (key.removeprefix("~") for key in STEPS[step].split())
    return ", ".join(request.translate(KEY_TITLES[key]) for key in keys if key in KEY_TITLES)


def review(request: Request) -> Response | dict[str, Any]:
    edition, store = edition_at(request), catalog_of(request.base).store
    keys = [local.key for local in edition.members]
    if request.method == "POST":
        return _decide(request, keys)
    directory = store.directory()
    members = [(local, Edition(edition.number, [local], directory)) for local in edition.members]
    reasons = [(one, local.key, _why(request, step)) for local in edition.members for one, step in local.reasons]
    parted = store.decisions.find({"records": {"$in": keys}, "is_joined": False})
    return {"edition": edition, "members": members, "reasons": reasons, "parted": parted}


def _decide(request: Request, keys: list[str]) -> Response:
    catalog, chosen = catalog_of(request.base), request.text_of("split")
    if chosen:
        if chosen not in keys or len(keys) == 1:
            raise HTTPBadRequest
        keys.remove(chosen)
        deciding.split_off(catalog.store, chosen, keys, request.user.login)
    else:
        named = re.findall("c[0-9]{9}", request.text_of("other"))[-1:]
        others = [local.key for each in catalog.editions([*map(edition_number, named)]) for local in each.members]
        if not others or others[0] in keys:
            raise InputError(translatable("Give the id or the address of another record of the catalogue."))
        deciding.join(catalog.store, keys, others, request.user.login)
    notice = translatable("The decision is stored, and shows once the catalogue's running work has ended.")
    with suppress(TimeoutError, IndexUnavailableError):
        catalog.catch_up(wait_seconds=WAIT_SECONDS)
        notice = translatable("The record is split off.") if chosen else translatable("The records are joined.")
    placed = catalog.store.records.find_one({"key": keys[0]}, ["edition"])
    assert placed is not None
    return redirect(request, request.route_path("catalog_review", id=edition_id(placed["edition"])), notice)
