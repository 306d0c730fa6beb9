"""Makes an entity of a MARC 21 authority record."""

import re
from functools import lru_cache

from interpi.core.entities.codelists import CLASS_OF
from interpi.core.entities.incoming import Incoming
from interpi.core.entities.model import ID_PATTERN, Designation, Entity, Identifier
from interpi.core.errors import translatable, worded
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
    **dict.fromkeys(
        "acdefgijkmoprt",
        translatable("This is a bibliographic record (leader/06 is “%(kind)s”), not an authority record."),
    ),
    **dict.fromkeys(
        "uvxy", translatable("This is a holdings record (leader/06 is “%(kind)s”), not an authority record.")
    ),
    "w": translatable("This is a classification record (leader/06 is “%(kind)s”), not an authority record."),
}


class _ByTag(dict[str, list[Field]]):
    """A record's fields, for the many look-ups of one reading."""

    def __init__(self, record: MarcRecord) -> None:
        self.headings: list[Field] = []
        for field in record.fields:
            if (tag := field.tag) in self:
                self[tag].append(field)
            else:
                self[tag] = [field]
            if tag[0] == "1" and is_heading(field):
                self.headings.append(field)

    def control(self, tag: str) -> str:
        return self[tag][0].data if tag in self else ""

    def first(self, tag: str, codes: str) -> str:
        return self[tag][0].first(codes) if tag in self else ""


def to_incoming(record: MarcRecord) -> Incoming:
    _check_kind(record)
    deleted, number = record.leader[5:6] in DELETED, record.number
    own_id, origin, kept = _numbers(record, number)
    tagged = _ByTag(kept)
    headings = tagged.headings
    if not (headings or (deleted and number)):
        raise RecordError(translatable("The record has no heading (field 1XX)."), number)
    draft = (
        _read(kept, tagged) if headings else Draft(Entity("p", "abstract", [Designation(number, preferred=True)]), "")
    )
    entity = draft.entity
    if not entity.designations[0].main:
        raise RecordError(worded("The heading (field %(tag)s) holds no name.", tag=headings[0].tag), number)
    if len(headings) > 1:
        draft.warnings.append(translatable("The record has several headings. The first is the preferred one."))
    entity.originals = original.pack(kept)
    if not (origin or own_id):
        origin = next((known for known in entity.identifiers if known.scheme in ("national", "system", "uri")), None)
    stamp = "".join(filter(str.isdecimal, tagged.control("005").split(".")))
    # Our ids in links are rewritten on the way in, and the public does not see the fields 950 and 951.
    is_verbatim = not (
        own_id
        or not headings
        or "950" in tagged
        or "951" in tagged
        or ("856" in tagged and any(field.first("x") for field in tagged["856"]))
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


def is_heading(field: Field) -> bool:
    return field.tag[0] == "1" and not field.is_control and class_of(field) is not None


def _check_kind(record: MarcRecord) -> None:
    kind = record.leader[6:7]
    if len(record.leader) >= 23 and kind in _RECORD_KINDS:
        raise RecordError(_RECORD_KINDS[kind] % {"kind": kind}, record.number)
    if kind != "z" or len(record.leader) < 23:
        if record.tagged("245"):
            raise RecordError(
                translatable("This is a bibliographic record (it has field 245), not an authority record."),
                record.number,
            )
        found = re.search(r"[acdnosx]z", record.leader)
        record.leader = f"00000{found[0] if found else 'nz'}  a2200000n  4500"
        record.warnings.append(
            translatable("The leader is missing or malformed, so the record is taken for an authority.")
        )


def _numbers(record: MarcRecord, number: str) -> tuple[str, Identifier | None, MarcRecord]:
    """Our id, the source's number, and the record with that number moved from 001 and 003 to the first 035."""
    system = record.control("003").strip()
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
    for position, field in enumerate(fields):
        if "035" <= field.tag < "900":
            fields.insert(position, moved)
            break
    else:
        fields.append(moved)
    return "", origin, kept


def blank_draft(record: MarcRecord) -> Draft:
    """A draft with the record's class and language, and nothing else."""
    tagged = _ByTag(record)
    return _blank_draft(tagged, _stated_subclass(tagged))


def _blank_draft(tagged: _ByTag, subclass: str) -> Draft:
    entity_class = CLASS_OF[subclass] if subclass else class_of(tagged.headings[0]) or "p"
    if entity_class == "k" and not subclass and any(map(terms.is_building, _values(tagged, "368", "a"))):
        entity_class = "d"
    language, number = tagged.first("040", "b"), tagged.first("035", "a")
    entity = Entity(entity_class, "", [], language if _LANGUAGE.fullmatch(language) else "cze")
    return Draft(entity, number[1:].partition(")")[0] if number.startswith("(") else "" if number else NATIONAL_CODE)


def read(record: MarcRecord) -> Draft:
    """The record must have a heading."""
    return _read(record, _ByTag(record))


def _read(record: MarcRecord, tagged: _ByTag) -> Draft:
    heading, *further = tagged.headings
    subclass = _stated_subclass(tagged) if "075" in tagged else ""
    draft = _blank_draft(tagged, subclass)
    for field in tagged.get("035", ()):
        field_readers.control_number(draft, field)
    field_readers.heading(draft, heading)
    draft.entity.designations[0].rules = _rules(tagged)
    for field in further:
        field_readers.variant(draft, field)
    for field in record.fields:
        if field.indicators and field.tag not in _READ_ALREADY:
            field_readers.read_field(draft, field)
    draft.entity.subclass = subclass or _inferred_subclass(tagged, heading, draft.entity)
    return draft


def _values(tagged: _ByTag, tag: str, codes: str) -> list[str]:
    return [text for field in tagged.get(tag, ()) for text in field.values(codes)]


def _rules(tagged: _ByTag) -> list[str]:
    named = _named_rules(*tagged.get("040", ()))
    return list(named) if named else ["AACR2"] if tagged.control("008")[10:11] in ("c", "d") else []


@lru_cache(maxsize=1000)
def _named_rules(*sources: Field) -> tuple[str, ...]:
    conventions = [text.upper() for field in sources for text in field.values("e")]
    return tuple(rules for rules in ("RDA", "ZP", "CCO", "PSH", "EUROVOC", "ČTT") if rules in conventions)


def _stated_subclass(tagged: _ByTag) -> str:
    stated = (field.first("b") for field in tagged.get("075", ()) if field.first("2") == TYPE_SOURCE)
    return next((subclass for subclass in stated if subclass in CLASS_OF), "")


def _inferred_subclass(tagged: _ByTag, heading: Field, entity: Entity) -> str:
    if entity.entity_class == "d" and class_of(heading) == "k":
        return "building"
    if heading.tag == "155":
        return "genre"
    if heading.tag == "110" and heading.indicators[0] == "1" and entity.entity_class == "k":
        return "public-body" if heading.first("b") else "territorial-government"
    stated = [text for tag in ("368", "376", "380", "950") if tag in tagged for text in _values(tagged, tag, "abc")]
    qualifiers = [s.text for s in entity.designations[0].supplements if s.type == "general"]
    subclass = terms.subclass_for(entity.entity_class, stated + qualifiers)
    is_unit = subclass == "institution" and heading.tag == "110" and heading.first("b") and not stated
    return "corporate-unit" if is_unit else subclass
