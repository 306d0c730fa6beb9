"""The whole public view, or the hits of a search, streamed in any format."""

import logging
import threading
from collections.abc import Iterator
from typing import Any

from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from ...entities.access import Audience
from ...entities.views import View
from ...errors import BusyError
from ...transfer.exporting import written
from ...transfer.formats import Export
from .. import facets
from ..request import Request
from ..search_form import SearchForm
from .facets import FACETS
from .search import CRITERIA, SORTS

AT_ONCE = 2  # a dump holds one of the server's threads for minutes
CHUNK_BYTES = 1 << 16

log = logging.getLogger(__name__)
_running = threading.BoundedSemaphore(AT_ONCE)


def overview(request: Request) -> dict[str, Any]:
    registry = request.base.registry
    return {"formats": [each for each in registry.formats.values() if each.write], "endpoints": registry.endpoints}


class _Stream:
    """A server closes it whether or not anyone read from it."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self._is_open = _running.acquire(blocking=False)
        if not self._is_open:
            raise BusyError

    def __iter__(self) -> Iterator[bytes]:
        chunk = bytearray()
        for piece in self._pieces:
            chunk += piece
            if len(chunk) >= CHUNK_BYTES:
                yield bytes(chunk)
                chunk.clear()
        yield bytes(chunk)

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            _running.release()


def dump(request: Request) -> Response:
    return _download(request, request.base.reader.everything(Audience.PUBLIC))


def hits(request: Request) -> Response:
    query = facets.narrowed(request, FACETS, SearchForm.of(request, CRITERIA).query(request))
    key = SORTS.get(request.GET.get("sort", ""), SORTS["relevance"])[1]
    return _download(request, request.base.search.views(query, Audience.PUBLIC, [key] if key else []))


def _download(request: Request, views: Iterator[View]) -> Response:
    chosen, extension = request.base.registry.formats.get(request.matchdict["format"]), request.matchdict["extension"]
    if chosen is None or extension not in chosen.media_types:
        raise HTTPNotFound
    export = Export(request.base.settings.base_url, chosen.media_types[extension], strict=True, on_skip=log.warning)
    pieces = written(chosen, views, export)
    response = Response(app_iter=_Stream(pieces), content_type=export.media_type)
    response.content_disposition = f'attachment; filename="interpi-{chosen.name}.{extension}"'
    return response
