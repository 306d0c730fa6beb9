"""What the index holds for an entity."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache

from ..entities.codelists import CODE_LISTS
from ..entities.dating import day_number
from ..entities.headings import direct_order, heading_of, name_of
from ..entities.keys import UPWARD_ROLES, link_keys
from ..entities.model import Entity, Link, id_number
from ..entities.views import View
from .folding import collation_version, initial_letter, run_together, sort_key, spelled_words, words
from .index import KEY, SEQUENCE, Kind, Schema

# No word folds to these, so a phrase that includes them matches a whole value.
START, END = "^", "$"
NO_VOCABULARY = "-"
MAX_KEYWORD_LENGTH = 300
PROMINENCE_STEPS = (4, 8, 14)

LEVEL_FIELDS = tuple(f"level_{level}" for level in range(1, 7))
PLACE_FIELDS = ("country", "area", "seat", "begin_place", "end_place", "level", *LEVEL_FIELDS)
CONCEPT_FIELDS = ("field", "category")
# The ways in which one entity can name another.
MENTIONS = (
    *("begin_place", "end_place", "event_place", "seat", "level", "country", "area"),
    *("category", "field", "topic", "text_author", "relation"),
)
RESTRICTED_FIELDS = ("any_partner", "any_staff")
_TEXT_FIELDS = (
    *("any", *RESTRICTED_FIELDS, "name", "preferred", "main", "spelled", "identifier", "language"),
    *("general", "chronological", "geographic", "begin_text", "end_text", *PLACE_FIELDS, *CONCEPT_FIELDS),
)
_FACETS = ("class", "subclass", "letter", "century", "in_field", "in_country", "in_language", "top_of")
SCHEMA = Schema(
    "entities",
    f"1 ICU {collation_version()}",
    {
        **dict.fromkeys(_TEXT_FIELDS, Kind.TEXT),
        **dict.fromkeys(
            ("audience", "id", "state", "link", "exact", "heading", "variant_heading", "prominence"), Kind.KEYWORD
        ),
        **dict.fromkeys((*_FACETS, "name_order", "subclass_order"), Kind.FACET),
        **dict.fromkeys(("begin_from", "begin_to", "end_from", "end_to", "changed", "created"), Kind.NUMBER),
    },
)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_QUALIFIER = re.compile(r" \(.*|, .*")
_SEQUENCE_BITS = 20


def milliseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(milliseconds=1)


def name_bag(name_words: list[str]) -> str:
    """The same for every order of a name's words."""
    return " ".join(sorted(name_words))[:MAX_KEYWORD_LENGTH]


def _value(text: str) -> str:
    return f"{START} {' '.join(words(text))} {END}"


_repeated_value = lru_cache(maxsize=20_000)(_value)


@cache
def _subclass_order(subclass: str) -> str:
    return sort_key(CODE_LISTS["subclass"].label(subclass))


class _Builder:
    def __init__(self, view: View) -> None:
        self.view = view
        self.values: dict[str, list[str]] = defaultdict(list)
        self.numbers: dict[str, int] = {}

    def add(self, value: str, *fields: str) -> None:
        for field in fields:
            self.values[field].append(value)

    def add_names(self, entity: Entity) -> None:
        kind = entity.entity_class
        for designation in entity.designations:
            heading = heading_of(designation, kind)
            fields = ("any", "name", "preferred") if designation.preferred else ("any", "name")
            for form in {heading, run_together(heading)}:
                self.add(_value(form), *fields)
            self.add(" ".join(spelled_words(heading)), "spelled")
            self.add(_value(designation.main), "main")
            rank = "preferred" if designation.preferred else "variant"
            for form in {heading, name_of(designation, kind), direct_order(designation, kind)}:
                self.add(f"{rank} {name_bag(words(form))}", "exact")
            folded = " ".join(words(heading))[:MAX_KEYWORD_LENGTH]
            if folded not in self.values["heading"]:
                self.add(folded, "heading" if designation.preferred else "variant_heading")
            if designation.preferred:
                self.add(f"main {name_bag(words(designation.main))}", "exact")
            for supplement in designation.supplements:
                if supplement.type in ("general", "chronological", "geographic"):
                    self.add(_repeated_value(supplement.text), supplement.type)

    def add_link(self, link: Link, *fields: str, otherwise: str = "") -> str:
        """`otherwise` is the kind of mention for a link that has no field of its own."""
        label = self.view.label(link)
        self.add(_repeated_value(label), "any", *fields)
        if fields and (bare := _QUALIFIER.sub("", label)) != label:
            self.add(_repeated_value(bare), *fields)
        for key in link_keys(link):
            self.values["link"] += (f"{kind} {key}" for kind in fields or (otherwise,))
        return label

    def add_links(self, entity: Entity) -> None:
        for classification in entity.classifications:
            kind = classification.type
            searchable = (kind,) if kind in ("field", "category", "country", "area", "language") else ()
            label = self.add_link(classification.link, *searchable, otherwise="topic")
            if kind in ("field", "country", "language") and label:
                self.add(label[:MAX_KEYWORD_LENGTH], f"in_{kind}")
        for relation in entity.relations:
            self.add_link(relation.link, *(("seat",) if relation.role == "seat" else ()), otherwise="relation")
        for level in entity.hierarchy:
            self.add_link(level.link, "level", *LEVEL_FIELDS[level.level - 1 : level.level])
        for event in entity.events:
            for participant in event.participants:
                is_place = participant.role == "place"
                fields = (f"{event.phase}_place",) if is_place and event.phase in ("begin", "end") else ()
                self.add_link(participant.link, *fields, otherwise="event_place" if is_place else "relation")
        for description in entity.descriptions:
            for author in description.authors:
                self.add_link(author, otherwise="text_author")

    def add_dates(self, entity: Entity) -> None:
        for phase in ("begin", "end"):
            datings = [event.dating for event in entity.events if event.phase == phase and event.dating]
            for dating in datings:
                self.add(_repeated_value(dating.text), f"{phase}_text")
            if dates := [date for dating in datings for date in (dating.earliest, dating.latest) if date]:
                self.numbers[f"{phase}_from"] = min(map(day_number, dates))
                self.numbers[f"{phase}_to"] = max(day_number(date, last=True) for date in dates)
        dated = (event.dating.earliest or event.dating.latest for event in entity.events if event.dating)
        if known := [day_number(date) for date in dated if date]:
            year = min(known) // 10000
            self.add(str((year + 99) // 100 if year > 0 else -(-year // 100) - 1), "century")

    def add_other_text(self, entity: Entity) -> None:
        for identifier in entity.identifiers:
            for form in {identifier.value, identifier.value.replace(" ", "").replace("-", "")}:
                self.add(_value(form), "any", "identifier")
        self.values["any"] += (_value(text) for text in _other_texts(entity) if text)
        for note in entity.notes:
            self.add(_value(note.text), "any" if note.public else "any_staff")
        for text in (*entity.cataloguers, *(consent.form for consent in entity.consents)):
            self.add(_repeated_value(text), "any_partner")


def _other_texts(entity: Entity) -> Iterator[str]:
    for description in entity.descriptions:
        yield description.text
    for source in entity.sources:
        yield from (source.citation, source.found)
    for event in entity.events:
        yield from (event.note, *(dating.text for dating in (event.dating, event.end_dating) if dating))
        yield from (participant.note for participant in event.participants)
    for image in entity.images:
        yield from (image.caption, image.history, image.note)
    for part in (*entity.designations, *entity.relations, *entity.coordinates, *entity.codes, *entity.hierarchy):
        yield getattr(part, "note", "")
    yield from (title.text for title in entity.titles)
    yield from (code.value for code in entity.codes)
    yield from (classification.text for classification in entity.classifications)
    yield from (link.label for link in entity.web_links)


def document(view: View) -> dict[str, int | list[str]]:
    """Parts that the public may not see go to fields that only their audiences search."""
    entity, builder = view.entity, _Builder(view)
    builder.add_names(entity)
    builder.add_links(entity)
    builder.add_dates(entity)
    builder.add_other_text(entity)
    for known_id in (
        view.id,
        *view.replaces,
        *(known.value for known in entity.identifiers if known.system == "INTERPI"),
    ):
        builder.add(known_id, "id")
        builder.add(_value(known_id), "any")
    if entity.entity_class == "p" and all(relation.role not in UPWARD_ROLES for relation in entity.relations):
        builder.values["top_of"] = [f"{each.url} {each.label}" for each in entity.vocabularies] or [NO_VOCABULARY]
    heading, number, created = view.heading(), id_number(view.id), milliseconds(view.created)
    richness = len([*entity.designations, *entity.identifiers, *entity.relations, *entity.events, *entity.descriptions])
    return {
        **{field: list(dict.fromkeys(values)) for field, values in builder.values.items()},
        **builder.numbers,
        KEY: number,
        SEQUENCE: (created << _SEQUENCE_BITS) + number % (1 << _SEQUENCE_BITS),
        "created": created,
        "changed": milliseconds(view.changed),
        "state": [view.state.value],
        "class": [entity.entity_class],
        "subclass": [entity.subclass],
        "subclass_order": [_subclass_order(entity.subclass)],
        "name_order": [sort_key(heading)],
        "letter": [initial_letter(heading)],
        "prominence": [str(step) for step in PROMINENCE_STEPS if richness >= step],
    }
