"""Makes an entity of a MARC 21 authority record."""

import re

from interpi.core.entities.codelists import CLASS_OF
from interpi.core.entities.incoming import Incoming
from interpi.core.entities.model import ID_PATTERN, Designation, Entity, Identifier
from interpi.core.transfer.formats import RecordError

from . import field_readers, original, terms
from .draft import Draft
from .names import class_of
from .record import Field, MarcRecord
from .values import NATIONAL_CODE, OWN_CODE, read_control_number, system_number, write_control_number

TYPE_SOURCE = "interpi"  # in 075 $2
DELETED = ("d", "s", "x")

_LANGUAGE = re.compile("[a-z]{3}")
_READ_ALREADY = frozenset(("035", "040", "100", "110", "906"))
_RECORD_KINDS = {
    **dict.fromkeys("acdefgijkmoprt", "a bibliographic record"),
    **dict.fromkeys("uvxy", "a holdings record"),
    "w": "a classification record",
}


def to_incoming(record: MarcRecord) -> Incoming:
    _check_kind(record)
    deleted = record.leader[5:6] in DELETED
    own_id, origin, kept = _numbers(record)
    headings = _headings(kept)
    if not (headings or (deleted and record.number)):
        raise RecordError("The record has no heading (field 1XX).", record.number)
    draft = (
        read(kept, headings)
        if headings
        else Draft(Entity("p", "abstract", [Designation(record.number, preferred=True)]), "")
    )
    if not draft.entity.designations[0].main:
        raise RecordError(f"The heading (field {headings[0].tag}) holds no name.", record.number)
    if len(headings) > 1:
        draft.warnings.append("The record has several headings. The first is the preferred one.")
    entity = draft.entity
    entity.originals = original.pack(kept)
    if not (origin or own_id):
        origin = next((known for known in entity.identifiers if known.scheme in ("national", "system", "uri")), None)
    stamp = "".join(filter(str.isdecimal, record.control("005").split(".")))
    # Our ids in links are rewritten on the way in, and the public does not see the fields 950 and 951.
    is_verbatim = (
        bool(headings)
        and not own_id
        and not kept.tagged("950", "951")
        and not any(f.first("x") for f in kept.tagged("856"))
    )
    return Incoming(
        entity,
        origin,
        own_id,
        stamp.ljust(15, "0") if stamp else "",
        deleted,
        record.warnings + draft.warnings,
        is_verbatim,
    )


def _headings(record: MarcRecord) -> list[Field]:
    return [field for field in record.fields if field.tag[0] == "1" and is_heading(field)]


def is_heading(field: Field) -> bool:
    return field.tag[0] == "1" and not field.is_control and class_of(field) is not None


def _check_kind(record: MarcRecord) -> None:
    kind = record.leader[6:7]
    if len(record.leader) >= 23 and kind in _RECORD_KINDS:
        cause = f"This is {_RECORD_KINDS[kind]} (leader/06 is “{kind}”), not an authority record."
        raise RecordError(cause, record.number)
    if kind != "z" or len(record.leader) < 23:
        if record.tagged("245"):
            raise RecordError(
                "This is a bibliographic record (it has field 245), not an authority record.", record.number
            )
        found = re.search(r"[acdnosx]z", record.leader)
        record.leader = f"00000{found[0] if found else 'nz'}  a2200000n  4500"
        record.warnings.append("The leader is missing or malformed, so the record is taken for an authority.")


def _numbers(record: MarcRecord) -> tuple[str, Identifier | None, MarcRecord]:
    """Our id, the source's number, and the record with that number moved from 001 and 003 to the first 035."""
    number, system = record.number, record.control("003").strip()
    fields = [field for field in record.fields if field.tag not in ("001", "003")]
    kept = MarcRecord(record.leader, fields)
    if system.upper() == OWN_CODE and ID_PATTERN.fullmatch(number):
        return (
            number,
            next((read_control_number(field.first("a")) for field in kept.tagged("035") if field.first("a")), None),
            kept,
        )
    if not number:
        return "", None, kept
    if not system:
        is_national = any(field.first("7") == number for field in fields if is_heading(field))
        system = NATIONAL_CODE if is_national else next((field.first("a") for field in kept.tagged("040")), "")
    origin = system_number(system.replace("(", "").replace(")", ""), number)
    moved = Field("035", "  ", (("a", write_control_number(origin)),))
    if moved in fields:
        fields.remove(moved)
    fields.insert(next((i for i, f in enumerate(fields) if "035" <= f.tag < "900"), len(fields)), moved)
    return "", origin, kept


def blank_draft(record: MarcRecord, heading: Field | None = None) -> Draft:
    """A draft with the record's class and language, and nothing else."""
    entity_class = class_of(heading or _headings(record)[0]) or "p"
    if entity_class == "k" and any(terms.is_building(t) for field in record.tagged("368") for t in field.values("a")):
        entity_class = "d"
    entity_class = CLASS_OF.get(_stated_subclass(record), entity_class)
    language = next((field.first("b") for field in record.tagged("040")), "")
    entity = Entity(entity_class, "", [], language if _LANGUAGE.fullmatch(language) else "cze")
    number = next((field.first("a") for field in record.tagged("035")), "")
    return Draft(entity, number[1:].partition(")")[0] if number.startswith("(") else "" if number else NATIONAL_CODE)


def read(record: MarcRecord, headings: list[Field] | None = None) -> Draft:
    """The record must have a heading."""
    heading, *further = headings or _headings(record)
    draft = blank_draft(record, heading)
    for field in record.tagged("035"):
        field_readers.control_number(draft, field)
    field_readers.heading(draft, heading)
    draft.entity.designations[0].rules = _rules(record)
    for field in further:
        field_readers.variant(draft, field)
    for field in record.fields:
        if field.indicators and field.tag not in _READ_ALREADY:
            field_readers.read_field(draft, field)
    draft.entity.subclass = _stated_subclass(record) or _inferred_subclass(record, heading, draft.entity)
    return draft


def _rules(record: MarcRecord) -> list[str]:
    conventions = [text.upper() for field in record.tagged("040") for text in field.values("e")]
    named: list[str] = [rules for rules in ("RDA", "ZP", "CCO", "PSH", "EUROVOC", "ČTT") if rules in conventions]
    return named or (["AACR2"] if record.control("008")[10:11] in ("c", "d") else [])


def _stated_subclass(record: MarcRecord) -> str:
    stated = (field.first("b") for field in record.tagged("075") if field.first("2") == TYPE_SOURCE)
    return next((subclass for subclass in stated if subclass in CLASS_OF), "")


def _inferred_subclass(record: MarcRecord, heading: Field, entity: Entity) -> str:
    if entity.entity_class == "d" and class_of(heading) == "k":
        return "building"
    if heading.tag == "155":
        return "genre"
    if heading.tag == "110" and heading.indicators[0] == "1" and entity.entity_class == "k":
        return "public-body" if heading.first("b") else "territorial-government"
    stated = [text for field in record.tagged("368", "376", "380", "950") for text in field.values("abc")]
    qualifiers = [s.text for s in entity.designations[0].supplements if s.type == "general"]
    subclass = terms.subclass_for(entity.entity_class, [*stated, *qualifiers])
    is_unit = heading.tag == "110" and heading.first("b") and subclass == "institution" and not stated
    return "corporate-unit" if is_unit else subclass
