"""`/health`, for monitors and load balancers."""

from contextlib import suppress

import pymongo
from pymongo.errors import PyMongoError
from pyramid.config import Configurator
from pyramid.response import Response

from ..search.index import IndexUnavailableError
from .request import Request

TIMEOUT_SECONDS = 2


def includeme(config: Configurator) -> None:
    config.add_route("health", "/health", request_method="GET")
    config.add_view(health, route_name="health")


def health(request: Request) -> Response:
    answers = {"store": True, "index": False}
    with suppress(IndexUnavailableError):
        answers["index"] = request.base.indexer.is_current()
    try:
        with pymongo.timeout(TIMEOUT_SECONDS):
            request.base.database.command("ping")
    except PyMongoError:
        answers["store"] = False
    body = {part: "ok" if answered else "unavailable" for part, answered in answers.items()}
    return Response(json_body=body, status=200 if all(answers.values()) else 503, cache_control="no-store")
