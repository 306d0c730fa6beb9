"""The SPARQL protocol, and a page for trying queries."""

import json
import re
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from pyramid.response import Response

from interpi.core.errors import BusyError, ForbiddenError, InputError, InterpiError, TooLargeError, translatable
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.web.failures import status_and_message
from interpi.core.web.rendering import render
from interpi.core.web.request import Request
from interpi.plugins import rdf

from .checkpoints import Checkpoints
from .examples import EXAMPLES
from .runner import REFUSED

AT_ONCE = 3
MAX_QUERY_BYTES = 100_000
FIRST_BUILD_SECONDS = 45
ROWS_SHOWN = 500
RESULTS = ("application/sparql-results+json", "application/sparql-results+xml", "text/csv", "text/tab-separated-values")
_UPDATE = re.compile(
    r"(?:\s|#.*|(?:PREFIX\s*[\w.-]*:|BASE)\s*<[^>]*>)*+(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b",
    re.IGNORECASE,
)


class SparqlEndpoint:
    def __init__(self, base: KnowledgeBase) -> None:
        self._base = base
        self._checkpoints = Checkpoints(base)
        self._seconds = int(base.settings.number("sparql.seconds", 20))
        self._max_bytes = int(base.settings.number("sparql.megabytes", 20) * 1_000_000)
        self._slots = threading.BoundedSemaphore(AT_ONCE)
        self._starting = threading.Lock()
        self._mirror: subprocess.Popen[bytes] | None = None
        spaces = {
            "rdf": rdf.RDF,
            "rdfs": rdf.RDFS,
            "xsd": rdf.XSD,
            "skos": rdf.SKOS,
            "crm": rdf.CRM,
            "ip": rdf.ontology(base.settings.base_url),
        }
        self._prefixes = {name: space.start for name, space in spaces.items()}
        base.closing.callback(self._stop_mirror)
        # The store is built at the first query, so that a site which never gets one pays nothing.
        if self._checkpoints.folder.exists():
            self._ensure_mirror()

    def _ensure_mirror(self) -> None:
        with self._starting:
            if self._mirror is None or self._mirror.poll() is not None:
                self._checkpoints.folder.mkdir(parents=True, exist_ok=True)
                command = [sys.executable, "-P", "-m", f"{__package__}.mirror"]
                self._mirror = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True)
                settings = self._base.settings
                assert self._mirror.stdin is not None
                self._mirror.stdin.write(
                    json.dumps(
                        settings.values | {"base_url": settings.base_url, "data_dir": str(settings.data_dir)}
                    ).encode()
                    + b"\n"
                )

    def _stop_mirror(self) -> None:
        if self._mirror:
            with suppress(subprocess.TimeoutExpired):
                self._mirror.communicate(timeout=20)
            self._mirror.kill()

    def serve(self, request: Request) -> Response:
        for_people = request.accept.acceptable_offers([*RESULTS, "text/html"])[:1] == [("text/html", 1.0)]
        try:
            query = self._query(request)
            if for_people or not query:
                return self._page(request, query)
            graph, results = (
                next((offer for offer, _ in request.accept.acceptable_offers(offers)), offers[0])
                for offers in (list(rdf.MEDIA_TYPES.values()), RESULTS)
            )
            media_type, body = self._run(query, results, graph)
            response = Response(body, content_type=media_type, charset="utf-8")
        except InterpiError as error:
            status, message = status_and_message(error, request)
            response = Response(message, status, content_type="text/plain")
        response.headers.update({"Access-Control-Allow-Origin": "*", "Vary": "Accept"})
        return response

    def _query(self, request: Request) -> str:
        if request.content_type == "application/sparql-query":
            query = request.body_within(MAX_QUERY_BYTES).decode()
        else:
            query = str(request.params.get("query", ""))
        if len(query) > MAX_QUERY_BYTES:
            raise TooLargeError(translatable("The query is longer than %(limit)s characters."), limit=MAX_QUERY_BYTES)
        if "update" in request.params or request.content_type == "application/sparql-update" or _UPDATE.match(query):
            raise ForbiddenError(translatable("This endpoint only answers queries. Updates and LOAD are refused."))
        return query.strip()

    def _page(self, request: Request, query: str) -> Response:
        values = {
            "query": query,
            "examples": EXAMPLES,
            "prefixes": self._prefixes,
            "error": "",
            "result": None,
            "text": "",
            "shown": ROWS_SHOWN,
        }
        status = 200
        try:
            if query:
                media_type, body = self._run(query, RESULTS[0], rdf.MEDIA_TYPES["ttl"])
                values |= {"result": json.loads(body)} if media_type == RESULTS[0] else {"text": body.decode()}
        except InterpiError as error:
            status, values["error"] = status_and_message(error, request)
        headers = {"Access-Control-Allow-Origin": "*", "Access-Control-Allow-Headers": "Content-Type"}
        response = Response(render(request, "sparql/query.html", values), status)
        response.headers.update(headers)
        return response

    def _run(self, query: str, results: str, graph: str) -> tuple[str, bytes]:
        if not self._slots.acquire(timeout=1):
            raise BusyError
        try:
            asked = {"query": query, "store": str(self._store()), "results": results, "graph": graph}
            return self._supervised(json.dumps(asked | {"prefixes": self._prefixes, "seconds": self._seconds}).encode())
        finally:
            self._slots.release()

    def _store(self) -> Path:
        self._ensure_mirror()
        deadline = time.monotonic() + FIRST_BUILD_SECONDS
        while (latest := self._checkpoints.latest()) is None:
            if time.monotonic() > deadline:
                raise BusyError(
                    translatable("The graph is being built for the first time. Try again in a few minutes.")
                )
            time.sleep(0.1)
        return latest

    def _supervised(self, asked: bytes) -> tuple[str, bytes]:
        command, pipe = [sys.executable, "-P", str(Path(__file__).with_name("runner.py"))], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as runner:
            assert runner.stdin and runner.stdout and runner.stderr
            timer = threading.Timer(self._seconds, runner.kill)
            timer.start()
            with suppress(BrokenPipeError), runner.stdin:
                runner.stdin.write(asked)
            media_type, body = runner.stdout.readline().decode().strip(), runner.stdout.read(self._max_bytes + 1)
            if len(body) > self._max_bytes:
                runner.kill()
            complaint, code = runner.stderr.read().decode(errors="replace"), runner.wait()
            timer.cancel()
        if len(body) > self._max_bytes:
            raise InputError(
                translatable("The result is larger than %(limit)s bytes. Add a LIMIT."), limit=self._max_bytes
            )
        if code == REFUSED:
            raise InputError(translatable("The query cannot be run: %(cause)s"), cause=complaint)
        if code:
            message = translatable("The query was stopped: it needs more than %(limit)s seconds, or too much memory.")
            raise InputError(message, limit=self._seconds)
        return media_type, body
