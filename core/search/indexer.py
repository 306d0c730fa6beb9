"""Keeps the index in step with the store, which is the truth."""

import logging
from collections.abc import Callable, Sequence

from ..entities.access import Audience
from ..entities.model import id_number
from ..entities.reader import Reader, is_followed
from ..entities.record import Record
from ..entities.store import Store
from .documents import RESTRICTED_FIELDS, document
from .index import Batch, Document, Index, IndexBusyError, IndexUnavailableError
from .ripples import Ripples

READ_BATCH = 1000
COMMIT_BATCH = 20_000
WAIT_AFTER_WRITE_SECONDS = 3

log = logging.getLogger(__name__)


class Indexer:
    def __init__(self, store: Store, reader: Reader, index: Index) -> None:
        self._store = store
        self._reader = reader
        self._index = index
        self._ripples = Ripples(store, index)

    def is_current(self) -> bool:
        return self._index.is_current()

    def catch_up(self, wait_seconds: float = -1) -> None:
        """Index what has been written since. Does nothing where another writer outlasts the wait."""
        if not self._index.is_current():
            self.rebuild()
        try:
            self._index_marked(wait_seconds)
        except IndexBusyError:
            log.debug("The index is busy; its writer or the next one catches up.")

    def after_write(self) -> None:
        """The write is safe in the store, so trouble with the index must not fail it."""
        try:
            self._index_marked(WAIT_AFTER_WRITE_SECONDS)
        except (IndexBusyError, IndexUnavailableError, OSError, ValueError) as error:
            log.warning("A write is not yet searchable: %s", error)

    def rebuild(self, advance: Callable[[int], None] = lambda count: None) -> None:
        """Searches use the old index until the new one is whole. Writes meanwhile keep their marks."""
        with self._index.rebuilding() as batch:
            for records in self._store.batches(READ_BATCH):
                self._write(batch, records)
                advance(len(records))

    def _index_marked(self, wait_seconds: float) -> None:
        if not self._store.has_unindexed():
            return
        with self._index.writing(wait_seconds) as batch:
            while ids := self._store.unindexed_ids(COMMIT_BATCH):
                marks = {}
                for start in range(0, len(ids), READ_BATCH):
                    records = list(self._store.get_many(ids[start : start + READ_BATCH]).values())
                    self._ripples.spread(records)
                    self._write(batch, records)
                    marks.update({record.id: record.unindexed for record in records})
                batch.commit()
                self._store.mark_indexed(marks)

    def _write(self, batch: Batch, records: Sequence[Record]) -> None:
        renamed = self._store.former_names()
        apart = [record for record in records if _public_may_differ(record, renamed)]
        public = {view.id: view for view in self._reader.views(apart, Audience.PUBLIC, all_links=False, names=renamed)}
        apart_ids = {record.id for record in apart}
        for view in self._reader.views(records, Audience.STAFF, all_links=False, names=renamed):
            staff = document(view)
            outside = document(public[view.id]) if view.id in public else None
            documents: list[Document]
            if view.id not in apart_ids or (outside and _same_in_public(outside, staff)):
                documents = [staff | {"audience": list(Audience)}]
            else:
                documents = [staff | {"audience": [Audience.PARTNER, Audience.STAFF]}]
                documents += [outside | {"audience": [Audience.PUBLIC]}] if outside else []
            batch.replace(id_number(view.id), documents)


def _same_in_public(public: Document, staff: Document) -> bool:
    return public == {field: values for field, values in staff.items() if field not in RESTRICTED_FIELDS}


def _public_may_differ(record: Record, renamed: set[str]) -> bool:
    """Whether the public's view can differ by more than the parts that have index fields of their own."""
    if record.working or not record.is_public or record.published is None:
        return True
    linked = any(is_followed(link, renamed) for link in record.published.entity.links())
    return linked or record.published.revision != record.revision
