"""Makes an entity of the cells of one row."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from interpi.core.entities import model as m
from interpi.core.entities.codelists import CLASS_OF, CODE_LISTS, life_event_type, usual_subclass
from interpi.core.entities.dating import read_dating, split_interval
from interpi.core.entities.headings import designation_from, heading
from interpi.core.entities.identifiers import from_address
from interpi.core.entities.incoming import Incoming
from interpi.core.entities.validation import count_sentences
from interpi.core.errors import InputError, translatable, worded
from interpi.core.transfer.xml import clean

from .columns import plain

SCHEMES = ("national", "viaf", "isni", "wikidata", "orcid", "ico")
CLASSIFYING = {"category": "p", "field": "p", "country": "g"}
_SINGLE = ("name", "surname", "forename", "description")
_BAR = re.compile(r"(?<!\\)\|")
_FORMATTED_YEAR = re.compile(r"([12])[\s.,]?([0-9]{3})(?:[.,]0+)?")
_EXCEL_EPOCH = date(1899, 12, 30)
_CLASSES = {
    **{
        plain(text): (CLASS_OF[code], code) for code, texts in CODE_LISTS["subclass"].items() for text in (code, *texts)
    },
    **{plain(text): (code, "") for code, texts in CODE_LISTS["class"].items() for text in (code, *texts)},
    **{
        word: (code, "")
        for code, listed in {
            "o": "osoba person",
            "r": "rod rodina family",
            "k": "korporace instituce organizace organisation organization",
            "g": "misto place",
            "u": "udalost akce event",
            "d": "dilo work",
            "p": "pojem tema concept topic",
        }.items()
        for word in listed.split()
    },
}

Cells = dict[str, list[str]]


@dataclass(frozen=True)
class Defaults:
    """`source` names the institution whose own numbers the table has."""

    entity_class: str
    subclass: str
    source: str


def class_and_subclass(text: str) -> tuple[str, str]:
    if text in CLASS_OF:
        return CLASS_OF[text], text
    if plain(text) not in _CLASSES:
        raise InputError(
            worded(
                "“%(text)s” is no class or subclass. The classes are %(classes)s.",
                text=text[:60],
                classes=", ".join(CODE_LISTS["class"]),
            )
        )
    return _CLASSES[plain(text)]


def upward_role(entity_class: str) -> str:
    return {"p": "broader", "k": "parent-body"}.get(entity_class, "part-of")


def to_incoming(fields: Sequence[str], texts: Sequence[str], defaults: Defaults) -> Incoming:
    cells: Cells = defaultdict(list)
    for field, text in zip(fields, map(clean, texts), strict=False):
        parts = [text] if field in _SINGLE else _parts(text, field)
        cells[field] += filter(None, map(str.strip, parts))
    stated = cells["subclass"] or cells["class"]
    entity_class, subclass = class_and_subclass(stated[0]) if stated else (defaults.entity_class, defaults.subclass)
    if not entity_class:
        raise InputError(translatable("The row has no class."))
    entity = m.Entity(entity_class, subclass or usual_subclass(entity_class), _names(cells, entity_class))
    item = Incoming(entity)
    _add_events(item, cells)
    _add_links(entity, cells)
    _add_numbers(item, cells, defaults.source)
    for text in cells["description"]:
        entity.descriptions.append(m.Description("brief" if count_sentences(text) < 3 else "description", text))
    if cells["latitude"] or cells["longitude"]:
        point = ", ".join("".join(cells[angle]).replace(",", ".") for angle in ("latitude", "longitude"))
        entity.coordinates = [m.Coordinates("centre", [point], "WGS84")]
    entity.web_links = [m.WebLink(f"https://{url}" if url.startswith("www.") else url) for url in cells["web"]]
    entity.sources = [m.Source(number, text) for number, text in enumerate(cells["source"], 1)]
    entity.notes = [m.Note(text) for text in cells["note"]]
    if lost := re.search(r"[^\W\d]*\?+[^\W\d]+", heading(entity)):
        item.warnings.append(
            worded("“%(word)s” may have lost a letter when it was saved. Save the table as CSV UTF-8.", word=lost[0])
        )
    return item


def _parts(text: str, field: str) -> list[str]:
    """Values are parted by bars, and in all but prose by line ends too."""
    parted = text if field in ("note", "source") else text.replace("\n", "|")
    return [part.replace("\\|", "|") for part in _BAR.split(parted)]


def _names(cells: Cells, entity_class: str) -> list[m.Designation]:
    if cells["surname"]:
        preferred = m.Designation(cells["surname"][0], " ".join(cells["forename"]))
    elif cells["name"] or cells["forename"]:
        preferred = designation_from((cells["name"] or cells["forename"]).pop(0), entity_class)
    else:
        raise InputError(translatable("The row has no name."))
    if plain(preferred.main) in ("", "celkem", "soucet", "total", "sum") and not preferred.secondary:
        raise InputError(worded("“%(main)s” is no name. Take totals and rulers out of the table.", main=preferred.main))
    preferred.preferred = True
    if cells["dates"] and entity_class == "o" and not preferred.supplements:
        preferred.supplements = [m.Supplement("chronological", cells["dates"][0])]
    others = (designation_from(text, entity_class) for text in dict.fromkeys(cells["name"] + cells["variants"]))
    return [preferred, *others]


def _dating(text: str, warnings: list[str]) -> m.Dating:
    """A day comes out the same in each way that Excel writes it: as a serial number, in ISO 8601, or with a time."""
    text = re.sub(r"[ T]0?0:00(:00)?$", "", text)
    if digits := _FORMATTED_YEAR.fullmatch(text):
        text = digits[1] + digits[2]
    if (slashed := re.fullmatch("([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})", text)) and int(slashed[1]) != int(slashed[2]):
        if int(slashed[2]) > 12:
            raise InputError(
                worded(
                    "“%(text)s” has its month first, so other dates may too. Write them as day. month. year.", text=text
                )
            )
        if int(slashed[1]) <= 12:
            warnings.append(worded("“%(text)s” is read with its day first.", text=text))
    if re.fullmatch("[0-9]{5}", text):
        text = str(_EXCEL_EPOCH + timedelta(days=int(text)))
    dating = read_dating(text)
    is_day = dating.earliest == dating.latest and len(dating.earliest) == 10
    if is_day and re.fullmatch(r"[0-9 ./-]+", text):
        year, month, day = map(int, dating.earliest.split("-"))
        dating.text = f"{day}. {month}. {year}"
    elif not (dating.earliest or dating.latest):
        warnings.append(worded("“%(text)s” cannot be read as a date, so it is kept as text.", text=text))
    return dating


def _add_events(item: Incoming, cells: Cells) -> None:
    entity = item.entity
    in_name = [s.text for s in entity.designations[0].supplements if s.type == "chronological"]
    span = next(iter(cells["dates"] + in_name), "")
    sides = split_interval(span) or (span if cells["dates"] else "", "")
    for phase, side in zip(("begin", "end"), sides, strict=True):
        text = next(iter(cells[phase]), side if any(map(str.isdigit, side)) else "")
        places = [m.Relation("place", m.Link(place, "g")) for place in cells[f"{phase}_place"]]
        if text or places:
            dating = _dating(text, item.warnings) if text else None
            entity.events.append(m.Event(phase, life_event_type(entity.entity_class, phase), dating, None, places))


def _add_links(entity: m.Entity, cells: Cells) -> None:
    for kind, target in CLASSIFYING.items():
        entity.classifications += [m.Classification(kind, m.Link(text, target)) for text in cells[kind]]
    entity.relations = [m.Relation("seat", m.Link(text, "g")) for text in cells["seat"]]
    role = upward_role(entity.entity_class)
    entity.relations += [m.Relation(role, m.Link(text, entity.entity_class)) for text in cells["broader"]]


def _add_numbers(item: Incoming, cells: Cells, source: str) -> None:
    entity = item.entity
    for scheme, text in [(field, each) for field in ("id", "number", *SCHEMES) for each in cells[field]]:
        if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", text, re.IGNORECASE):
            raise InputError(
                worded(
                    "Excel has rounded the number “%(text)s”. Format its column as text and type it again.", text=text
                )
            )
        if scheme == "id" and m.ID_PATTERN.fullmatch(text):
            item.id = text
        elif scheme in SCHEMES:
            digits = {"ico": 8, "isni": 16}.get(scheme, 0) if text.isdigit() else 0  # Excel drops leading zeros
            known = from_address(text) if text.startswith("http") else m.Identifier(scheme, text.zfill(digits))
            entity.identifiers.append(known)
        elif source:
            entity.identifiers.append(own := m.Identifier("system", text, source))
            item.origin = item.origin or own
        else:
            # Two museums both have a number 1, so without a source's name it counts only with the entity's.
            name = entity.designations[0]
            item.origin = m.Identifier("system", f"{text} {name.main} {name.secondary}".strip(), "table")
    item.origin = next((known for known in entity.identifiers if known.scheme == "national"), item.origin)
