"""Streams files through their format's reader into the write service, a batch at a time."""

import logging
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import PurePath

from ..entities.access import OPERATOR, Actor
from ..entities.incoming import Incoming, Outcome, Result
from ..errors import InputError
from ..knowledge_base import KnowledgeBase
from ..registry import Registry
from .formats import Format, Item, RecordError
from .rehearsal import Rehearsal
from .reporting import Report
from .round_trip import keep_what_is_lacking
from .source import Source

BATCH_RECORDS = 1000
BATCH_BYTES = 8_000_000
INDEX_EVERY = 20_000

log = logging.getLogger(__name__)


def format_of(source: Source, registry: Registry, name: str | None = None) -> Format:
    if name and registry.formats.named(name).read is None:
        raise InputError(f"The format {name} can be written but not read.")
    if not source.text_head:
        raise InputError("The file is empty.")
    if name:
        return registry.formats[name]
    readable = [candidate for candidate in registry.formats.values() if candidate.read]
    found = [candidate for candidate in readable if candidate.recognise and candidate.recognise(source)]
    if len(found) > 1:
        names = " or ".join(candidate.name for candidate in found)
        raise InputError(f"The file could be {names}. Settle it with --format.")
    if not found:
        list(islice(source.chunks(), 3))  # a damaged archive is the better reason, and raises here
        archive = "It is a ZIP archive: unpack it first. " if source.head.startswith(b"PK\x03\x04") else ""
        names = ", ".join(candidate.name for candidate in readable)
        raise InputError(f"The format is not recognised. {archive}Name it with --format: {names}.")
    return found[0]


class Importer:
    """One run over any number of sources. Use it in a `with`: leaving it brings the index up to date."""

    def __init__(self, base: KnowledgeBase, report: Report, *, actor: Actor = OPERATOR, dry_run: bool = False) -> None:
        self._base = base
        self._report = report
        self._actor = actor
        self._rehearsal = Rehearsal() if dry_run else None
        self._unindexed = 0

    def __enter__(self) -> "Importer":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        if self._rehearsal:
            self._rehearsal.close()
        elif error_type is None:
            self._base.indexer.catch_up()

    def load(
        self, source: Source, format_name: str | None = None, advance: Callable[[int], None] = lambda position: None
    ) -> None:
        """A fault that ends the file is reported, and the records before it are kept."""
        try:
            chosen = format_of(source, self._base.registry, format_name)
            number = 1
            for batch in _batches(chosen, source):
                self._tell_of(source)
                self._store(batch, number, source, chosen)
                number += len(batch)
                advance(source.bytes_read)
        except InputError as error:
            self._report.fail(source.name, str(error))
        self._tell_of(source)
        self._report.end_file(source.name)

    def _tell_of(self, source: Source) -> None:
        while source.warnings:
            self._report.warn(source.name, source.warnings.pop(0))

    def _store(self, batch: list[Item], first_number: int, source: Source, chosen: Format) -> None:
        parsed = [_parse(item) for item in batch]
        readable = [item for item in parsed if isinstance(item, Incoming)]
        keep_what_is_lacking(self._base, chosen, readable)
        outcomes = iter(self._base.writer.load(self._actor, readable, dry_run=self._rehearsal is not None))
        for number, (item, incoming) in enumerate(zip(batch, parsed, strict=True), first_number):
            if isinstance(incoming, Incoming):
                outcome, label = next(outcomes), incoming.origin.value if incoming.origin else incoming.id
                if self._rehearsal:
                    self._rehearsal.correct(incoming, outcome)
            else:
                outcome, label = Outcome(Result.REJECTED, messages=[str(incoming)]), incoming.label
            where = f"{source.name}, record {number} at {item.position}" + (f" ({label})" if label else "")
            if outcome.result is Result.REJECTED:
                name = f"{PurePath(source.name).stem}.{chosen.extension}"
                self._report.reject(where, " ".join(outcome.messages), item.raw, name)
                continue
            self._report.counts[outcome.result] += 1
            if outcome.result is not Result.UNCHANGED:
                self._unindexed += 1
                for message in outcome.messages:
                    self._report.warn(where, message)
        if self._unindexed >= INDEX_EVERY and not self._rehearsal:
            self._base.indexer.catch_up()
            self._unindexed = 0


def _batches(chosen: Format, source: Source) -> Iterator[list[Item]]:
    assert chosen.read is not None
    batch: list[Item] = []
    size, found = 0, False
    try:
        for item in chosen.read(source):
            batch.append(item)
            size, found = size + len(item.raw), True
            if len(batch) == BATCH_RECORDS or size > BATCH_BYTES:
                yield batch
                batch, size = [], 0
    except InputError:
        yield batch
        raise
    if not (found or (chosen.recognise and chosen.recognise(source))):
        raise InputError(f"The file holds no records in the format {chosen.name}.")
    if not found:
        source.warnings.append("The file holds no records.")
    yield batch


def _parse(item: Item) -> Incoming | RecordError:
    try:
        return item.parse()
    except RecordError as error:
        return error
    except InputError as error:
        return RecordError(str(error))
    except Exception as error:
        # A reader's own fault must not cost the rest of the file either.
        log.exception("A reader failed at %s", item.position)
        return RecordError(f"The reader failed on this record: {error!r}.")
