"""Stores bibliographic records whole, each marked as not yet compared with the others."""

import hashlib
import re
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import msgspec
from pymongo import InsertOne, UpdateOne

from interpi.core.entities.incoming import Result
from interpi.core.errors import InputError, translatable, worded
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.runtime.database import Document
from interpi.core.runtime.lease import leased
from interpi.core.search.index import IndexUnavailableError
from interpi.core.transfer.importing import format_of
from interpi.core.transfer.reporting import Report
from interpi.core.transfer.source import Source
from interpi.plugins.marc21 import SYNTAXES, MarcRecord, RawRecord

from .dedup.keys import blocks_of, keys_of
from .edition import siglas_of
from .fields import check_and_mend
from .service import catalog_of
from .store import packed

BATCH = 2000
MAX_NUMBER_LENGTH = 200
_SOURCE_NAME = re.compile(r"\w[\w.-]{0,59}")


@dataclass(slots=True)
class _Arrival:
    key: str
    record: MarcRecord


class Loader:
    def __init__(self, base: KnowledgeBase, source: str, report: Report) -> None:
        if not _SOURCE_NAME.fullmatch(source):
            raise InputError("A source's name has up to 60 letters, digits, dots and hyphens, and no spaces.")
        self._base, self._source, self._report = base, source, report
        self._store = catalog_of(base).store
        self._store.prepare()
        self._store.enlist([source])

    def load_file(
        self, file: Source, format_name: str | None = None, advance: Callable[[int], None] = lambda position: None
    ) -> None:
        """A fault that ends the file is reported, and the records before it are kept."""
        arrivals, count = list[_Arrival](), 0
        try:
            extension, records = self._records_in(file, format_name)
            for count, raw in enumerate(records, 1):
                where = f"{file.name}, record {count} at {raw.position}"
                arrivals += filter(None, [self._arrival(raw, where, f"{self._source}.{extension}")])
                if len(arrivals) == BATCH:
                    self._write(arrivals)
                    arrivals = []
                    advance(file.bytes_read)
            file.warnings += [] if count else [translatable("The file holds no records.")]
        except InputError as error:
            self._report.fail(file.name, str(error))
        self._write(arrivals)
        for message in file.warnings:
            self._report.warn(file.name, message)
        self._report.end_file(file.name)

    def load_harvested(self, records: Iterable[Source]) -> list[str]:
        arrivals: list[_Arrival | None] = []
        for each in records:
            try:
                raw = next(self._records_in(each, "marcxml")[1], None)
            except InputError:
                raw = None
            if raw is None:
                self._report.reject(
                    each.name, translatable("The record is not MARCXML."), b"".join(each.chunks()), "harvest.xml"
                )
            arrivals.append(raw and self._arrival(raw, each.name, f"{self._source}.xml", each.name))
        self._write([each for each in arrivals if each])
        return [each.key if each else "" for each in arrivals]

    def _records_in(self, file: Source, format_name: str | None) -> tuple[str, Iterator[RawRecord]]:
        chosen = format_of(file, self._base.registry, format_name)
        if chosen.name not in SYNTAXES:
            raise InputError(
                worded(
                    "The catalogue takes MARC 21 (%(formats)s), and this is %(name)s.",
                    formats=", ".join(SYNTAXES),
                    name=chosen.name,
                )
            )
        return chosen.extension, SYNTAXES[chosen.name].records(file)

    def _arrival(self, raw: RawRecord, where: str, rejects_name: str, other_number: str = "") -> _Arrival | None:
        try:
            check_and_mend(record := raw.decode())
        except InputError as error:
            label = getattr(error, "label", "")
            self._report.reject(f"{where} ({label})" if label else where, str(error), raw.raw, rejects_name)
            return None
        for message in record.warnings:
            self._report.warn(f"{where} ({record.number})", message)
        number = " ".join(record.number.split()) or other_number or hashlib.sha256(packed(record)).hexdigest()[:16]
        return _Arrival(f"{self._source} {number[:MAX_NUMBER_LENGTH]}", record)

    def _write(self, arrivals: Sequence[_Arrival]) -> None:
        records, mark = self._store.records, secrets.token_hex(6)
        with leased(self._base.database.locks, f"catalog source {self._source}"):
            found = records.find({"key": {"$in": [each.key for each in arrivals]}}, {"keys": 0, "reasons": 0})
            known = {each["key"]: each for each in found}
            changed: dict[str, Document] = {}
            for each in arrivals:
                old, new = changed.get(each.key) or known.get(each.key), _document(each)
                is_same = old is not None and old["marc"] == new["marc"] and old.get("deleted") == new.get("deleted")
                if is_same or (old and "" < new["stamp"] < old["stamp"]):
                    self._report.counts[Result.UNCHANGED] += 1
                else:
                    self._report.counts[Result.UPDATED if old else Result.CREATED] += 1
                    changed[each.key] = new | {"mark": mark}
            numbers = iter(self._store.new_numbers(len(changed.keys() - known.keys())))
            writes = [
                _update(known[key], new) if key in known else InsertOne(new | {"_id": next(numbers)})
                for key, new in changed.items()
            ]
            if writes:
                records.bulk_write(writes, ordered=False)
        is_union = self._store.institutions.count({"_id": self._source, "is_union": True})
        listed = (siglas_of(each.record) for each in arrivals)
        self._store.enlist({sigla for siglas in listed if is_union or len(siglas) > 1 for sigla in siglas})


def _document(arrival: _Arrival) -> Document:
    keys, record = keys_of(arrival.record), arrival.record
    stored = {"key": arrival.key, "marc": packed(record), "stamp": record.control("005").strip()}
    standing = {"deleted": True, "blocks": []} if record.leader[5] == "d" else {"blocks": blocks_of(keys)}
    return stored | standing | {"keys": msgspec.msgpack.encode(keys)}


def _update(old: Document, new: Document) -> UpdateOne:
    revived = {} if "deleted" in new else {"$unset": {"deleted": ""}}
    return UpdateOne(
        {"_id": old["_id"]}, {"$set": new, "$addToSet": {"unsettled": {"$each": old["blocks"]}}, **revived}
    )


class CatalogDestination:
    name = "catalog"
    title = translatable("Catalogue")

    def receive(
        self, base: KnowledgeBase, source: str, records: Sequence[tuple[Source, str]], report: Report
    ) -> list[str]:
        keys = Loader(base, source, report).load_harvested(record for record, _ in records)
        renumbered = {old: old for (_, old), new in zip(records, keys, strict=True) if old and new and old not in keys}
        self.withdraw(base, source, renumbered, report)
        return keys

    def withdraw(self, base: KnowledgeBase, source: str, handles: Mapping[str, str], report: Report) -> int:
        blocks = {"$setUnion": ["$blocks", {"$ifNull": ["$unsettled", []]}]}
        gone = [
            {"$set": {"unsettled": blocks, "blocks": [], "deleted": True, "mark": {"$literal": secrets.token_hex(6)}}}
        ]
        wanted = {"key": {"$in": list(handles.values())}, "deleted": None}
        return catalog_of(base).store.records.update_many(wanted, gone).modified_count

    def finish(self, base: KnowledgeBase) -> None:
        with suppress(IndexUnavailableError):
            catalog_of(base).catch_up()
