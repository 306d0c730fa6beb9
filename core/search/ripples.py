"""Tells the records that link to an entity when it appears, is renamed or goes. They show it, so they change too."""

from collections.abc import Sequence

from ..entities.keys import is_name_key, keys_answered
from ..entities.model import entity_id
from ..entities.record import Reach, Record
from ..entities.resolver import Outlines
from ..entities.store import Store
from .criteria import linking
from .documents import MENTIONS
from .index import Either, Index, IndexUnavailableError

EVERY_HIT = 2**31


class Ripples:
    def __init__(self, store: Store, index: Index) -> None:
        self._store = store
        self._index = index

    def spread(self, records: Sequence[Record]) -> None:
        for reach in (Reach.INNER, Reach.PUBLIC):
            if changed := [record for record in records if record.affects_linked is reach]:
                keys = Outlines(self._store).candidate_keys(record.id for record in changed)
                self._store.touch_linking(keys, self._naming(keys), public=reach is Reach.PUBLIC, reindex=True)
                self._store.mark_linked_told(changed)
        self.announce([record for record in records if record.revision == 1 and record.published])

    def announce(self, arrived: Sequence[Record]) -> None:
        """A new target changes no indexed text, so it matters only once someone follows the feed."""
        if arrived and self._store.feed_read_at():
            keys = {key for record in arrived for key in keys_answered(record.id, (*record.origins, *record.handles))}
            try:
                naming = self._naming(keys)
            except IndexUnavailableError:
                return  # the records stay pending, and are announced when they are indexed
            self._store.touch_linking(keys, naming, public=True, reindex=False)

    def _naming(self, keys: set[str]) -> list[str]:
        """Places and concepts are named in so many records that only the search index lists those links."""
        names = [key for key in keys if is_name_key(key) and not key.startswith("name-x")]
        if not names:
            return []
        found = self._index.sorted(Either(tuple(linking(names, kind) for kind in MENTIONS)), (), 0, EVERY_HIT)
        return [entity_id(key) for key in found.keys]
