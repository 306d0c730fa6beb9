"""Brings the record that came in up to date with the entity, touching only the fields whose facts changed."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from . import field_readers, original
from .field_readers import CLASSIFYING, LEVEL_CODES, RELATING
from .projection import project
from .reading import blank_draft, is_heading, read
from .record import Field, MarcRecord, Subfield

# Fields that list several facts, with the subfields that hold one each.
_LISTS = {"043": "ac", "046": "fgklqrst", "951": LEVEL_CODES} | dict.fromkeys((*CLASSIFYING, *RELATING), "abcdefg")
_LIKENESS = 0.5


def amend(record: MarcRecord, wanted: list[Field], rendered: list[Field]) -> None:
    """`wanted` is the entity's projection, and `rendered` the same with its links' targets spelled out."""
    if not any(map(is_heading, record.fields)):
        original.insert_in_order(record.fields, [next(field for field in rendered if is_heading(field))])
    had = set(project(read(record).entity))
    if had == set(wanted):
        return
    gone = had.difference(wanted)
    fresh = {fact: field for fact, field in zip(wanted, rendered, strict=True) if fact not in had}
    before = MarcRecord(record.leader, record.fields)
    record.fields = [field for old in before.fields for field in _amended(before, old, gone, fresh, rendered)]
    # A new heading can bring facts with it, such as its dates, or take them away.
    has = set(project(read(record).entity))
    original.insert_in_order(record.fields, _joined([f for fact, f in fresh.items() if fact not in has]))
    lost = [f for fact, f in zip(wanted, rendered, strict=True) if fact in had - has and not is_heading(f)]
    original.insert_in_order(record.fields, _joined(lost))


def _facts(record: MarcRecord, field: Field) -> set[Field]:
    draft = blank_draft(record)
    draft.entity.subclass = "building" if draft.entity.entity_class == "d" and _is_body(record) else ""
    draft.entity.subclass = "genre" if record.tagged("155") else draft.entity.subclass
    if is_heading(field):
        field_readers.heading(draft, field)
        return {fact for fact in project(draft.entity) if is_heading(fact)}
    field_readers.read_field(draft, field)
    # A preferred name under other rules would pass for the heading in a draft that has none.
    if field.tag[0] == "7" and any(name.preferred for name in draft.entity.designations):
        draft.entity.designations.insert(0, read(record).entity.designations[0])
        return {fact for fact in project(draft.entity) if not is_heading(fact)}
    return set(project(draft.entity))


def _is_body(record: MarcRecord) -> bool:
    return any(not field.first("t") for field in record.tagged("110"))


def _amended(
    record: MarcRecord, old: Field, gone: set[Field], fresh: dict[Field, Field], rendered: list[Field]
) -> Iterator[Field]:
    """What takes the place of a field. A successor is taken out of `fresh`."""
    facts = _facts(record, old)
    if is_heading(old) and old is next(field for field in record.fields if is_heading(field)):
        fact = next((fact for fact in fresh if is_heading(fact)), None)
        yield _inherit(record, old, fresh.pop(fact)) if fact else old
    elif facts.isdisjoint(gone):
        yield old
    elif old.tag in _LISTS:
        yield from _shortened(record, old, gone)
    elif successor := _successor(facts & gone, fresh):
        yield _inherit(record, old, fresh.pop(successor))
    else:
        fresh.update({fact: fact for fact in facts - gone if fact in rendered})


def _shortened(record: MarcRecord, old: Field, gone: set[Field]) -> Iterator[Field]:
    listed = _LISTS[old.tag]
    shared = tuple(subfield for subfield in old.subfields if subfield[0] not in listed)
    is_one_fact = len(old.values(listed)) == 1 or (old.tag == "046" and not old.first("fgklqr"))
    shared = shared if is_one_fact else tuple(subfield for subfield in shared if subfield[0] not in "07")

    def stays(subfield: Subfield) -> bool:
        alone = old._replace(subfields=(subfield, *shared))
        return subfield[0] not in listed or _facts(record, alone).isdisjoint(gone)

    kept = old._replace(subfields=tuple(filter(stays, old.subfields)))
    unmapped = kept.first("abcdefghijklmnopqr")
    if unmapped and not (kept == old and is_one_fact):
        yield kept


def _successor(facts: set[Field], fresh: dict[Field, Field]) -> Field | None:
    """The new fact that is most likely an edit of an old one."""

    def likeness(old: Field, new: Field) -> float:
        if old.values("07") and old.values("07") == new.values("07"):
            return 1
        before, after = ("".join(value for _, value in field.subfields)[:300] for field in (old, new))
        return SequenceMatcher(None, before, after).ratio()

    pairs = [(likeness(old, new), new) for old in facts for new in fresh if old.tag == new.tag]
    best = max(pairs, default=None)
    return best[1] if best and best[0] >= _LIKENESS else None


def _inherit(record: MarcRecord, old: Field, new: Field) -> Field:
    """The new field, with the subfields of the old one that the entity never held."""
    facts, needed, unmapped = _facts(record, old), list(old.subfields), []
    for subfield in old.subfields:
        rest = needed.copy()
        rest.remove(subfield)
        if rest and _facts(record, old._replace(subfields=tuple(rest))) == facts:
            needed = rest
            unmapped.append(subfield)
    same_role = any(fact.values("wi") == new.values("wi") for fact in facts)
    taken = {code for code, _ in new.subfields} - {"0"} | (set() if same_role else set("wie49"))
    inherited = tuple(s for s in unmapped if s[0] not in taken and s not in new.subfields)
    if old.tag[0] == "7" and new.tag[0] == "4":
        names = tuple(subfield for subfield in new.subfields if subfield[0] != "2")
        return Field(old.tag, old.indicators, (*names, *(s for s in old.subfields if s[0] in "0127")))
    # The model has no subclass for periods or for media of performance.
    tag = old.tag if new.tag == f"{old.tag[0]}50" and old.tag[1:] in ("48", "62") else new.tag
    indicators = old.indicators if tag == old.tag and new.indicators == "  " else new.indicators
    return Field(tag, indicators, new.subfields + inherited)


def _joined(fields: list[Field]) -> list[Field]:
    """Plain terms of one tag share a field, as cataloguers write them."""
    joined: list[Field] = []
    open_fields: dict[str, int] = {}
    for field in fields:
        plain = field.tag in _LISTS and (len(field.subfields) == 1 or (field.tag == "046" and not field.first("st")))
        if plain and field.tag in open_fields:
            first = joined[open_fields[field.tag]]
            together = sorted(dict.fromkeys(first.subfields + field.subfields), key=lambda s: (s[0] == "2", s[0]))
            joined[open_fields[field.tag]] = first._replace(subfields=tuple(together))
        else:
            open_fields.update({field.tag: len(joined)} if plain else {})
            joined.append(field)
    return joined
