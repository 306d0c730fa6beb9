"""A lock in the database, for processes that share no disk. It frees itself when its holder dies."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

from pymongo.collection import Collection
from pymongo.errors import DuplicateKeyError, PyMongoError

from .database import Document

LEASE_SECONDS = 10
SERVER_LEASE = "server "  # each running server holds one whose name starts so


@contextmanager
def leased(locks: Collection[Document], name: str, wait_seconds: float = -1) -> Iterator[None]:
    """Raises `TimeoutError`. A negative wait has no end."""
    holder, deadline, released = secrets.token_hex(8), time.monotonic() + wait_seconds, threading.Event()

    def lease() -> Document:
        return {"$set": {"holder": holder, "until": datetime.now(UTC) + timedelta(seconds=LEASE_SECONDS)}}

    def renew() -> None:
        while not released.wait(LEASE_SECONDS / 4):
            with suppress(PyMongoError):
                locks.update_one({"_id": name, "holder": holder}, lease())

    while True:
        try:
            locks.update_one({"_id": name, "until": {"$lt": datetime.now(UTC)}}, lease(), upsert=True)
            break
        except DuplicateKeyError:
            if wait_seconds >= 0 and time.monotonic() >= deadline:
                raise TimeoutError(name) from None
            time.sleep(0.02)
    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        released.set()
        with suppress(PyMongoError):
            locks.delete_one({"_id": name, "holder": holder})


def is_leased(locks: Collection[Document], name: str) -> bool:
    return locks.find_one({"_id": name, "until": {"$gte": datetime.now(UTC)}}) is not None


def has_server(locks: Collection[Document]) -> bool:
    return locks.find_one({"_id": {"$regex": f"^{SERVER_LEASE}"}, "until": {"$gte": datetime.now(UTC)}}) is not None
