"""`/edit/duplicates`."""

from pathlib import Path
from typing import Any

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from interpi.core.entities.record import State
from interpi.core.errors import ForbiddenError, translatable
from interpi.core.web.notices import redirect
from interpi.core.web.paging import Page
from interpi.core.web.request import Request
from interpi.core.web.security import Permission

from .queue import Queue


def include(config: Configurator) -> None:
    config.add_theme_folder(Path(__file__).parent)
    config.add_pages(
        [("duplicates", "/edit/duplicates", "GET POST", queue, "duplicates/queue.html")], Permission.SUPERVISE
    )
    config.add_menu_item("edit", translatable("Duplicates"), "duplicates", Permission.SUPERVISE)


def queue(request: Request) -> Response | dict[str, Any]:
    if request.method == "POST":
        return _decide(request)
    waiting, page, distinct = Queue(request.base), Page.asked(request), "distinct" in request.GET
    while True:
        page.total, pairs = waiting.page(request.actor.scope, page.offset, page.size, distinct=distinct)
        records = request.base.store.get_many({i for pair in pairs for i in pair.ids})
        settled = [pair.key for pair in pairs if any(records[i].state is State.CANCELLED for i in pair.ids)]
        if distinct or not settled:
            break
        waiting.pairs.collection.delete_many({"_id": {"$in": settled}})
    rows = [(pair, [records[i] for i in pair.ids]) for pair in pairs]
    return {"rows": rows, "page": page, "distinct": distinct, "scan": waiting.state()}


def _decide(request: Request) -> Response:
    waiting, action = Queue(request.base), request.text_of("action")
    if action == "scan":
        waiting.set_state(is_asked=True)
        return redirect(request, request.safe_path)
    if (pair := waiting.pairs.get(request.text_of("pair"))) is None:
        raise HTTPNotFound
    if not request.actor.scope.issuperset(pair.subclasses):
        raise ForbiddenError(translatable("This subclass is outside your scope."))
    waiting.pairs.set(pair.key, distinct_by=request.user.login if action == "distinct" else "")
    said = translatable("The pair will not be proposed again.") if action == "distinct" else ""
    return redirect(request, request.here(lang=None), said)
