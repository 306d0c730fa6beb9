"""Finds the record that a link's key means, and the keys that mean a record."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from ..runtime.database import Document
from .keys import handles_for, is_name_key, keys_answered, sole_holder
from .model import ID_PATTERN
from .store import Store

CHUNK = 5000


class Outlines:
    """The key fields of some records, loaded as far as they are needed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._asked: set[str] = set()
        self._holders: dict[str, set[str]] = defaultdict(set)
        self.by_id: dict[str, Document] = {}

    def add(self, outlines: Iterable[Document]) -> None:
        """What was added first stands, so a record about to be written can hide its stored self."""
        for outline in outlines:
            if self.by_id.setdefault(outline["_id"], outline) is outline:
                for handle in (outline["_id"], *_handles(outline)):
                    self._holders[handle].add(outline["_id"])

    def load(self, keys: Iterable[str]) -> None:
        wanted = list(set(keys) - self._asked)
        self._asked.update(wanted)
        for start in range(0, len(wanted), CHUNK):
            ids = {key for key in wanted[start : start + CHUNK] if ID_PATTERN.fullmatch(key)}
            others = [key for key in wanted[start : start + CHUNK] if key not in ids]
            found = self._store.outlines(
                _id=ids,
                origins=[key for key in others if not is_name_key(key)],
                handles=[handle for key in others for handle in handles_for(key)],
            )
            self.add(found)
            self.load(outline["replaced_by"] for outline in found if "replaced_by" in outline)

    def resolve(self, key: str) -> str | None:
        """The id that a loaded key means. A merged record stands for its replacement."""
        holders = {
            handle: {self._survivor(holder) for holder in self._holders[handle]}
            for handle in handles_for(key)
            if handle in self._holders
        }
        return sole_holder(key, holders)

    def _survivor(self, record_id: str) -> str:
        seen = {record_id}
        while (successor := self.by_id[record_id].get("replaced_by")) in self.by_id and successor not in seen:
            record_id = successor
            seen.add(record_id)
        return record_id

    def candidate_keys(self, ids: Iterable[str]) -> set[str]:
        """Every key that these records, or those merged into them, answer to. Some may be ambiguous."""
        keys: set[str] = set()
        pending = set(ids)
        while pending:
            self.load(pending)
            outlines = [self.by_id[record_id] for record_id in pending if record_id in self.by_id]
            keys.update(key for outline in outlines for key in keys_answered(outline["_id"], _handles(outline)))
            pending = {merged for outline in outlines for merged in outline.get("replaces", ())} - keys
        return keys


def _handles(outline: Document) -> list[str]:
    return [*outline.get("origins", ()), *outline.get("handles", ())]


def resolve(store: Store, keys: Collection[str]) -> dict[str, str]:
    outlines = Outlines(store)
    outlines.load(keys)
    return {key: record_id for key in keys if (record_id := outlines.resolve(key))}


def keys_meaning(store: Store, ids: Collection[str]) -> set[str]:
    outlines = Outlines(store)
    candidates = outlines.candidate_keys(ids)
    outlines.load(candidates)
    wanted = set(ids)
    return {key for key in candidates if outlines.resolve(key) in wanted}
