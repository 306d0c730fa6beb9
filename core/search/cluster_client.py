"""The connection to OpenSearch: TLS, credentials, retries, and errors in our own terms."""

import logging
import time
from collections.abc import Sequence
from typing import Any

from opensearchpy import OpenSearch, TransportError

from ..errors import SetupError, translatable
from ..runtime.settings import Settings
from .cluster_queries import Json
from .index import IndexUnavailableError
from .query import QueryError

TIMEOUT_SECONDS = 10
BULK_SECONDS = 120
BULK_ATTEMPTS = 6
REST_SECONDS = 1  # after a failure, so that a dead node does not make every page wait for it
_BUSY = (429, 502, 503, 504)

log = logging.getLogger(__name__)
logging.getLogger("opensearch").setLevel(logging.ERROR)


class MissingError(IndexUnavailableError):
    """The index, or a point in time, does not exist."""


class Client:
    def __init__(self, settings: Settings) -> None:
        addresses = settings.words("search.url")
        if not all(address.startswith(("http://", "https://")) for address in addresses):
            raise SetupError("The setting search.url must list addresses that start with http:// or https://.")
        ca_file = settings.text("search.ca_file")
        self._client = OpenSearch(
            addresses, ca_certs=ca_file or None, max_retries=2, retry_on_status=_BUSY, pool_maxsize=32
        )
        self._resting_until = 0.0

    def close(self) -> None:
        self._client.close()

    def call(
        self,
        method: str,
        path: str,
        body: Json | bytes | None = None,
        seconds: float = TIMEOUT_SECONDS,
        **parameters: str,
    ) -> Any:
        unavailable = translatable("Search is unavailable at the moment.")
        if time.monotonic() < self._resting_until:
            raise IndexUnavailableError(unavailable)
        headers = {"content-type": "application/x-ndjson"} if isinstance(body, bytes) else None
        try:
            return self._client.transport.perform_request(
                method, path, {**parameters, "request_timeout": seconds}, body, headers=headers
            )
        except TransportError as error:
            if error.status_code == 404:
                raise MissingError(unavailable) from error
            if "too_many" in str(error.info) or "nested_depth" in str(error.info):
                raise QueryError(translatable("The query is too complex."), code=6) from error
            log.warning("OpenSearch failed on %s %s: %s", method, path, str(error)[:300])
            if error.status_code != 400:
                self._resting_until = time.monotonic() + REST_SECONDS
            raise IndexUnavailableError(unavailable) from error

    def bulk(self, index: str, operations: Sequence[bytes]) -> None:
        """Items that the node is too busy for are sent again. One that it refuses is logged, and `check` finds it."""
        for attempt in range(BULK_ATTEMPTS):
            answer = self.call("POST", f"/{index}/_bulk", b"".join(operations), BULK_SECONDS)
            results = [next(iter(item.values())) for item in answer["items"]] if answer["errors"] else []
            for result in results:
                if result["status"] == 400:
                    log.error("OpenSearch refused the document %s: %s", result["_id"], result["error"])
            failed = zip(operations, results, strict=False)
            operations = [operation for operation, result in failed if "error" in result and result["status"] != 400]
            if not operations:
                return
            time.sleep(0.1 * 2**attempt)
        raise IndexUnavailableError(translatable("Search is unavailable at the moment."))
