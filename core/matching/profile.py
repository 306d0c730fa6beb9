"""What matching looks at in an entity."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..entities.dating import date_range
from ..entities.headings import name_of
from ..entities.keys import identifier_key, link_keys
from ..entities.model import Designation, Entity
from ..search.folding import words

Years = tuple[int, int]  # the earliest and the latest year that a dating allows
Words = tuple[str, ...]

APPROXIMATE_YEARS = 3
_TRAILING_DATES = re.compile(
    r"[\s,(]+((?:[*†]|asi |nar\. |zemř\. )?\s?(?:[0-9]{3,4}\??\s?[-–].{0,14}|[-–]?\s?[0-9]{4}))\)?\s*$"
)


@dataclass(frozen=True, slots=True)
class Name:
    """Words are sorted, so their order does not matter. Each qualifier is a supplement's kind and words."""

    words: Words
    qualifiers: tuple[tuple[str, Words], ...]
    preferred: bool


@dataclass(frozen=True, slots=True)
class Profile:
    """`links` are the keys of its relations' targets, and `keys` those by which others can point at it."""

    entity_class: str
    names: tuple[Name, ...]
    begin: Years | None
    end: Years | None
    keys: frozenset[str]
    links: frozenset[str]
    context: frozenset[str]


@lru_cache(maxsize=8192)
def _years(earliest: str, latest: str, is_vague: bool) -> Years | None:
    known = [
        int(date[:5] if date[0] == "-" else date[:4]) for date in (earliest, latest) if date[:5].strip("-").isdigit()
    ]
    margin = APPROXIMATE_YEARS * is_vague
    return (min(known) - margin, max(known) + margin) if known else None


def _is_vague(text: str) -> bool:
    return "?" in text or text.startswith(("asi", "ca", "kolem", "approx"))


def _name(designation: Designation, entity_class: str, dates: list[str]) -> Name:
    """Dates that stand in the name or its supplements go to `dates`."""
    text = name_of(designation, entity_class)
    if entity_class == "o" and text[-1:] in "0123456789-–)?" and (trailing := _TRAILING_DATES.search(text)):
        text = text[: trailing.start()]
        dates.append(trailing[1])
    qualifiers = []
    for supplement in designation.supplements:
        if supplement.type == "chronological" and entity_class in "ork":
            dates.append(supplement.text)
        else:
            qualifiers.append((supplement.type, tuple(words(supplement.text))))
    return Name(tuple(sorted(words(text))), tuple(qualifiers), designation.preferred)


def profile_of(entity: Entity, entity_id: str = "") -> Profile:
    dates: list[str] = []
    names = [_name(designation, entity.entity_class, dates) for designation in entity.designations]
    years: dict[str, Years | None] = {"begin": None, "end": None}
    for event in entity.events:
        if event.phase in years and (dating := event.dating) and not years[event.phase]:
            span = (dating.earliest, dating.latest) if dating.earliest or dating.latest else date_range(dating.text)
            years[event.phase] = _years(*span, _is_vague(dating.text))
    for text in dates[:1]:
        first, last = date_range(text)
        if first == last or "čin" not in text:
            years["begin"] = years["begin"] or _years(first, "", _is_vague(text))
            years["end"] = years["end"] or (_years("", last, "?" in text or "-asi" in text) if last != first else None)
    places = (participant.link for event in entity.events for participant in event.participants)
    described = (c.link for c in entity.classifications if c.type in ("field", "category"))
    return Profile(
        entity.entity_class,
        tuple(dict.fromkeys(name for name in names if name.words)),
        years["begin"],
        years["end"],
        frozenset([*map(identifier_key, entity.identifiers), *([entity_id] if entity_id else [])]),
        frozenset(key for relation in entity.mutual_relations() for key in link_keys(relation.link)),
        frozenset(" ".join(words(link.label)) for link in (*places, *described)),
    )
