"""Recognises incoming records as entities that are already stored.

Another installation hands out the same ids for other things, so an id alone is not believed: the record
must also resemble the entity that has it.
"""

import hashlib
from collections.abc import Sequence

import msgspec
from rapidfuzz.distance import DamerauLevenshtein

from .incoming import Incoming
from .keys import identifier_key, name_key, name_keys
from .model import ID_PATTERN, Entity, Identifier, Link, id_number
from .record import Record
from .store import LAST_NUMBER, Store

# Keeping a higher id would leave too few for new entities, which are numbered after it.
HIGHEST_KEPT_NUMBER = LAST_NUMBER * 9 // 10


def digest(item: Incoming) -> str:
    return hashlib.blake2b(msgspec.msgpack.encode((item.entity, item.deleted)), digest_size=12).hexdigest()


def foreign_id(entity_id: str) -> Identifier:
    return Identifier("system", entity_id, "INTERPI")


def origin_keys(item: Incoming) -> list[str]:
    """A record with no number of any kind is known by its content, so a second run adds nothing."""
    known = [item.origin] if item.origin else []
    if item.id:
        known.append(foreign_id(item.id))
    return [identifier_key(identifier) for identifier in known] or [f"digest:{digest(item)}"]


class Recogniser:
    """Looks a whole batch up at once."""

    def __init__(self, store: Store, items: Sequence[Incoming], origins: Sequence[str]) -> None:
        self.ids = {item.id for item in items if item.id}
        self.ids.update(link.id for item in items for link in item.entity.links() if link.id)
        self._by_id = store.get_many(self.ids.union(item.known_as for item in items if item.known_as))
        self._by_origin = {key: record for record in store.with_origins(origins) for key in record.origins}

    def highest_number(self) -> int:
        return max((id_number(i) for i in self.ids if can_be_kept(i)), default=0)

    def match(self, item: Incoming, origins: Sequence[str]) -> Record | None:
        if not (self._by_id or self._by_origin):
            return None
        if item.known_as in self._by_id:
            return self._by_id[item.known_as]
        by_origin = next((self._by_origin[key] for key in origins if key in self._by_origin), None)
        by_id = self._by_id.get(item.id)
        return by_id if by_id and resembles(by_id, item.entity, unsure=by_origin is None) else by_origin

    def is_free(self, entity_id: str) -> bool:
        return can_be_kept(entity_id) and entity_id not in self._by_id

    def disown_foreign_ids(self, item: Incoming, renamed: dict[str, list[str]]) -> None:
        """Turn a link's id into an identifier where that id means something else here."""
        for link in item.entity.links():
            target = self._by_id.get(link.id)
            taken = target and not _is_called(target, link, renamed.get(link.id, []))
            if taken or (link.id and not target and not can_be_kept(link.id)):
                link.identifiers, link.id = [*link.identifiers, foreign_id(link.id)], ""


def can_be_kept(entity_id: str) -> bool:
    return bool(entity_id and ID_PATTERN.fullmatch(entity_id)) and 0 < id_number(entity_id) <= HIGHEST_KEPT_NUMBER


def _names(record: Record) -> set[str]:
    published = name_keys(record.published.entity) if record.published else []
    return {*name_keys(record.latest), *published, *record.former_names}


def _is_called(record: Record, link: Link, coming_names: list[str]) -> bool:
    return not link.label or name_key(record.latest.entity_class, link.label) in {*_names(record), *coming_names}


def resembles(record: Record, entity: Entity, *, unsure: bool) -> bool:
    """`unsure` is the answer where nothing speaks for or against."""
    stored = record.latest
    if set(map(identifier_key, stored.identifiers)) & set(map(identifier_key, entity.identifiers)):
        return True
    if _numbering_systems(stored) & _numbering_systems(entity):
        return False
    ours, theirs = name_keys(stored, preferred_only=True), name_keys(entity, preferred_only=True)
    if _names(record).intersection(theirs) or set(ours).intersection(name_keys(entity)):
        return True
    if not unsure or stored.subclass != entity.subclass:
        return False
    is_mended = any(DamerauLevenshtein.distance(one, other) <= 1 for one in ours for other in theirs)
    return is_mended or (not (stored.identifiers or entity.identifiers) and _share_a_fact(stored, entity))


def _numbering_systems(entity: Entity) -> set[tuple[str, str]]:
    """Those that give an entity one number, so that another number means another entity."""
    return {(each.scheme, each.system) for each in entity.identifiers if each.scheme in ("national", "system")}


def _share_a_fact(stored: Entity, entity: Entity) -> bool:
    """A renamed entity keeps a part of its name, a date or a description."""

    def facts(version: Entity) -> set[str]:
        names = (text for d in version.designations for text in (d.main, d.secondary))
        dates = (event.dating.text for event in version.events if event.dating)
        return {*names, *dates, *(description.text for description in version.descriptions)} - {""}

    return bool(facts(stored) & facts(entity))
