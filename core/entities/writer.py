"""The one way to write: authorise, validate, compare-and-set on the revision, keep history, index."""

from collections.abc import Callable, Sequence

from ..errors import InputError, InterpiError, NotFoundError, translatable
from .access import Actor
from .dating import date_range
from .hierarchy import cycle_closing_keys
from .incoming import Incoming, Outcome, Result
from .keys import link_keys
from .loading import Step, plan, runs_without_repeats
from .model import Dating, Entity, Link
from .record import Record, State
from .store import Store
from .validation import Fault, InvalidEntityError, Severity, parts_of, validate
from .views import keep_unseen_part
from .workflow import Action, first_revision, new_change, next_revision, next_state

LOAD_ATTEMPTS = 10
STATE_ACTIONS = frozenset(Action) - {Action.CREATE, Action.EDIT, Action.MERGE, Action.IMPORT}


class StaleRevisionError(InterpiError):
    def __init__(self, entity_id: str, based_on: int) -> None:
        message = translatable("%(id)s has changed since revision %(revision)s, on which this is based.")
        super().__init__(message, id=entity_id, revision=based_on)
        self.entity_id = entity_id
        self.based_on = based_on


class Writer:
    def __init__(self, store: Store, after_write: Callable[[], None]) -> None:
        self._store = store
        self._after_write = after_write

    def create(self, actor: Actor, entity: Entity) -> Record:
        entity = _checked(entity)
        state = next_state(actor, Action.CREATE, None, entity)
        change = new_change(actor, Action.CREATE)
        return self._commit(None, first_revision(self._store.new_ids(1)[0], state, entity, change))

    def save(self, actor: Actor, entity_id: str, revision: int, entity: Entity) -> Record:
        """Store a new working version. Saving what is already there changes nothing."""
        old = self._current(actor, Action.EDIT, entity_id, revision)
        entity = keep_unseen_part(entity, old.latest, actor.audience)
        if entity == old.latest:
            return old
        entity = _checked(entity)
        state = next_state(actor, Action.EDIT, old, entity)
        return self._commit(old, next_revision(old, state, new_change(actor, Action.EDIT), entity))

    def act(self, actor: Actor, entity_id: str, revision: int, action: Action, comment: str = "") -> Record:
        """Move a record to another state."""
        if action not in STATE_ACTIONS:
            raise ValueError(f"{action} takes more than a record")
        old = self._current(actor, action, entity_id, revision)
        if action is Action.RETURN and not comment.strip():
            raise InputError(translatable("Say in a comment why the record is returned."))
        entity = old.latest if action is Action.APPROVE else None
        change = new_change(actor, action, comment.strip())
        return self._commit(old, next_revision(old, next_state(actor, action, old), change, entity))

    def load(self, actor: Actor, items: Sequence[Incoming], *, dry_run: bool = False) -> list[Outcome]:
        """Import a batch. The caller brings the index up to date when it suits the run."""
        steps = [_admit(item) for item in items]
        for run in runs_without_repeats([step for step in steps if step.outcome.result is not Result.REJECTED]):
            for _ in range(LOAD_ATTEMPTS):
                plan(self._store, actor, run, dry_run=dry_run)
                lost = set() if dry_run else self._store.commit([s.revision for s in run if s.revision])
                run = [step for step in run if step.revision and step.revision[1].id in lost]
                if not run:
                    break
            for step in run:
                step.outcome = Outcome(Result.REJECTED, messages=["Other writers keep changing this entity."])
        return [step.outcome for step in steps]

    def _current(self, actor: Actor, action: Action, entity_id: str, revision: int) -> Record:
        record = self._store.get(entity_id)
        if record is None:
            raise NotFoundError(translatable("There is no entity %(id)s."), id=entity_id)
        if record.revision != revision:
            raise StaleRevisionError(entity_id, revision)
        next_state(actor, action, record)
        return record

    def _commit(self, old: Record | None, new: Record) -> Record:
        if new.state is not State.CANCELLED:
            self._refuse_cycles(new)
        if self._store.commit([(old, new)]):
            raise StaleRevisionError(new.id, new.revision - 1)
        self._after_write()
        return new

    def _refuse_cycles(self, record: Record) -> None:
        if keys := cycle_closing_keys(self._store, [record]).get(record.id):
            message = translatable("This link would make the entity a part of itself.")
            links = ((path, part) for path, part in parts_of(record.latest) if isinstance(part, Link))
            faults = [Fault(path, message) for path, link in links if keys.intersection(link_keys(link))]
            raise InvalidEntityError(faults or [Fault("relations", message)])


def _derive_ranges(entity: Entity) -> None:
    for _, part in parts_of(entity):
        if type(part) is Dating and not (part.earliest or part.latest):
            part.earliest, part.latest = date_range(part.text)


def _checked(entity: Entity) -> Entity:
    if faults := [fault for fault in validate(entity) if fault.severity is not Severity.WARNING]:
        raise InvalidEntityError(faults)
    entity = entity.copy()
    _derive_ranges(entity)
    return entity


def _admit(item: Incoming) -> Step:
    faults = validate(item.entity)
    if errors := [str(fault) for fault in faults if fault.severity is Severity.ERROR]:
        return Step(item, Outcome(Result.REJECTED, messages=errors))
    _derive_ranges(item.entity)
    return Step(item, Outcome(Result.UNCHANGED, messages=[*item.warnings, *map(str, faults)]))
