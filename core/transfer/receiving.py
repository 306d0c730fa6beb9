"""Takes one record from a protocol's client into the workflow."""

from msgspec.structs import replace

from ..entities.access import Actor
from ..entities.keys import identifier_key
from ..entities.recognition import can_be_kept
from ..entities.record import Record, State
from ..entities.views import View
from ..entities.workflow import Action, check_role
from ..entities.writer import StaleRevisionError
from ..errors import InputError
from ..knowledge_base import KnowledgeBase
from .importing import format_of
from .round_trip import as_sent, changed_by, read_one
from .source import Source


class OutdatedError(InputError):
    pass


class Receiver:
    def __init__(self, base: KnowledgeBase, actor: Actor, source: Source) -> None:
        check_role(actor, Action.EDIT)
        self._base = base
        self._actor = actor
        self._format = format_of(source, base.registry)
        self.incoming = read_one(self._format, source)
        origin = self.incoming.origin
        # A bare number means something only within the institution that sends it.
        self._origin = (
            replace(origin, system=actor.login)
            if origin and origin.scheme == "system" and not origin.system
            else origin
        )

    def known(self) -> Record | None:
        """The entity that the sender's own number for the record has made before."""
        found = self._base.store.with_origins([identifier_key(self._origin)] if self._origin else [])
        record = found[0] if found else None
        while record and record.replaced_by:
            record = self._base.store.get(record.replaced_by)
        return record

    def create(self) -> View:
        """Sent again, it changes the entity that it made the first time."""
        if record := self.known():
            if record.state is State.CANCELLED:
                raise InputError(
                    f"The record's number belongs to {record.id}, which is cancelled. "
                    "Ask a supervisor to restore it, or send the record under a new number."
                )
            return self.replace(record.id, check_stamp=False)
        self._reserve_linked_ids()
        try:
            record = self._base.writer.create(self._actor, self.incoming.entity, self._origin, self.incoming.id)
        except StaleRevisionError:
            if not (record := self.known()):
                raise
        return self._base.reader.get(record.id, self._actor.audience)

    def replace(self, entity_id: str, *, check_stamp: bool = True) -> View:
        """Whatever the format cannot express stays as it is."""
        record, audience = self._base.reader.record(entity_id), self._actor.audience
        if check_stamp and self.incoming.id not in ("", entity_id, *record.replaces):
            raise InputError(f"The data describes {self.incoming.id}, so it cannot replace {entity_id}.")
        (view,) = self._base.reader.views([record], audience)
        sent = as_sent(self._base, self._format, view)
        if check_stamp and self.incoming.stamp and self.incoming.stamp < sent.stamp:
            raise OutdatedError(
                f"{entity_id} has changed since the version in field 005. Fetch it again and repeat the change."
            )
        self._reserve_linked_ids()
        entity = changed_by(self._base, self._format, view, self.incoming, sent)
        if entity != view.entity and self.incoming.entity != view.entity:
            self._base.writer.save(self._actor, entity_id, record.revision, entity)
        return self._base.reader.get(entity_id, audience)

    def _reserve_linked_ids(self) -> None:
        """An id that a link names must never be given to some other new entity."""
        if ids := [link.id for link in self.incoming.entity.links() if can_be_kept(link.id)]:
            self._base.store.reserve_ids_through(int(max(ids)[1:]))
