"""The candidate pairs, and those of which a supervisor has said that they are not the same."""

from collections.abc import Collection, Sequence
from datetime import datetime

import msgspec
from pymongo import UpdateOne

from interpi.core.entities.record import now
from interpi.core.entities.resolver import resolve
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.runtime.tables import Table, as_document


class Pair(msgspec.Struct, kw_only=True):
    """`distinct_by` is who said that they are two things."""

    key: str = msgspec.field(name="_id")
    score: float
    reasons: list[str]
    subclasses: list[str]
    scanned: datetime
    distinct_by: str = ""

    @property
    def ids(self) -> list[str]:
        return self.key.split()


class ScanState(msgspec.Struct, kw_only=True):
    is_asked: bool = False
    finished: datetime | None = None


class Queue:
    def __init__(self, base: KnowledgeBase) -> None:
        self._base = base
        self.pairs = Table(base.database.duplicates, Pair)
        self._states = Table(base.database.meta, ScanState)

    def state(self) -> ScanState:
        return self._states.get("duplicates") or ScanState()

    def set_state(self, **fields: object) -> None:
        self._states.collection.update_one({"_id": "duplicates"}, {"$set": fields}, upsert=True)

    def distinct(self) -> set[str]:
        """The keys of such pairs. What was said of an entity holds for the one that it was merged into."""
        said = [pair.ids for pair in self.pairs.find({"distinct_by": {"$gt": ""}})]
        present = resolve(self._base.store, {i for ids in said for i in ids})
        return {" ".join(sorted(present.get(i, i) for i in ids)) for ids in said}

    def replace(self, found: Sequence[Pair], scanned: datetime) -> None:
        collection = self.pairs.collection
        collection.create_index([("distinct_by", 1), ("score", -1), ("_id", 1)])
        for start in range(0, len(found), 5000):
            documents = [as_document(pair) for pair in found[start : start + 5000]]
            changes = [
                ({"_id": d.pop("_id")}, {"$setOnInsert": {"distinct_by": d.pop("distinct_by")}}, d) for d in documents
            ]
            collection.bulk_write([UpdateOne(key, new | {"$set": rest}, upsert=True) for key, new, rest in changes])
        collection.delete_many({"distinct_by": "", "scanned": {"$lt": scanned}})
        self.set_state(is_asked=False, finished=now())

    def page(self, scope: Collection[str], offset: int, limit: int, *, distinct: bool) -> tuple[int, list[Pair]]:
        condition = {
            "distinct_by": {"$gt": ""} if distinct else "",
            "subclasses": {"$not": {"$elemMatch": {"$nin": list(scope)}}},
        }
        return self.pairs.count(condition), self.pairs.find(condition, [("score", -1), ("_id", 1)], offset, limit)
