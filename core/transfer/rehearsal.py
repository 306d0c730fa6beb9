"""Remembers what a dry run would have stored, so that it counts repeated records as a real run does."""

import sqlite3

from ..entities.incoming import Incoming, Outcome, Result
from ..entities.loading import is_superseded
from ..entities.recognition import digest, origin_keys
from ..entities.record import Provenance


class Rehearsal:
    def __init__(self) -> None:
        # An empty name gives a temporary database that spills to disk.
        self._seen = sqlite3.connect("")
        self._seen.execute("CREATE TABLE seen (origin TEXT PRIMARY KEY, digest TEXT, stamp TEXT)")

    def correct(self, item: Incoming, outcome: Outcome) -> None:
        if outcome.result is Result.REJECTED:
            return
        origin, content = origin_keys(item)[0], digest(item)
        if row := self._seen.execute("SELECT digest, stamp FROM seen WHERE origin = ?", (origin,)).fetchone():
            superseded = is_superseded(item.stamp, content, Provenance(digest=row[0], stamp=row[1]))
            outcome.result = Result.UNCHANGED if superseded else Result.UPDATED
        if outcome.result is not Result.UNCHANGED:
            self._seen.execute("REPLACE INTO seen VALUES (?, ?, ?)", (origin, content, item.stamp))

    def close(self) -> None:
        self._seen.close()
