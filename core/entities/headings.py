"""A designation's parts, put together as people read them."""

import re

from msgspec.structs import replace

from .dating import date_range
from .model import Designation, Entity, Supplement

_DATED = re.compile(r"(.+?)(?:, ([^,]*[0-9]{2}[^,]*)| \(([^()]*[0-9]{2}[^()]*)\))")
_QUALIFIED = re.compile(r"(.*\S) \(([^()]+)\)")


def name_of(designation: Designation, entity_class: str) -> str:
    """The main and secondary part, without supplements."""
    if not designation.secondary:
        return designation.main
    if entity_class in ("o", "r"):
        separator = ", "
    elif entity_class in ("p", "g"):
        separator = " -- "
    else:
        separator = " " if designation.main.endswith((".", "?", "!")) else ". "
    return designation.main + separator + designation.secondary


def heading_of(designation: Designation, entity_class: str) -> str:
    heading = name_of(designation, entity_class)
    if not designation.supplements:
        return heading
    if entity_class != "o":
        return f"{heading} ({' : '.join(supplement.text for supplement in designation.supplements)})"
    for supplement in designation.supplements:
        if supplement.type == "fuller-form":
            heading += f" ({supplement.text})"
        elif supplement.type == "numeral" or supplement.text.startswith("("):
            heading += f" {supplement.text}"
        else:
            heading += f", {supplement.text}"
    return heading


def wording_of(name: Designation) -> list[str]:
    return [name.main, name.secondary, *(supplement.text for supplement in name.supplements)]


def reworded(name: Designation, entity_class: str, heading: str) -> Designation | None:
    """The name with another text in one of its parts, if that alone can give it this heading."""

    def with_text(position: int, text: str) -> Designation:
        main, secondary, *added = (text if i == position else each for i, each in enumerate(wording_of(name)))
        supplements = [Supplement(old.type, new) for old, new in zip(name.supplements, added, strict=True)]
        return replace(name, main=main, secondary=secondary, supplements=supplements)

    for position in reversed(range(2 + len(name.supplements))):
        before, _, after = heading_of(with_text(position, "\0"), entity_class).partition("\0")
        text = heading[len(before) : len(heading) - len(after)].strip()
        if text and heading_of(found := with_text(position, text), entity_class) == heading:
            return found
    return None


def designation_from(text: str, entity_class: str) -> Designation:
    """A heading in its parts, as far as its punctuation tells them."""
    if entity_class == "o":
        dated = _DATED.fullmatch(text)
        main, _, secondary = (dated[1] if dated else text).partition(", ")
        supplements = [Supplement("chronological", dated[2] or dated[3])] if dated else []
        return (
            Designation(main, secondary, supplements)
            if main.strip() and secondary.strip()
            else Designation(dated[1] if dated else text, "", supplements)
        )
    if not ((qualified := _QUALIFIED.fullmatch(text)) and all(map(str.strip, texts := qualified[2].split(" : ")))):
        return Designation(text)
    return Designation(qualified[1], "", [Supplement(_supplement_type(each, entity_class), each) for each in texts])


def _supplement_type(text: str, entity_class: str) -> str:
    if any(map(str.isdigit, text)) and any(date_range(text)):
        return "chronological"
    return "geographic" if entity_class in "kgu" and text[0].isupper() else "general"


def direct_order(designation: Designation, entity_class: str) -> str:
    """`Karel Čapek` for `Čapek, Karel`, and `Karel IV.` with its numeral."""
    if entity_class != "o":
        return name_of(designation, entity_class)
    numerals = (supplement.text for supplement in designation.supplements if supplement.type == "numeral")
    return " ".join(filter(None, (designation.secondary, designation.main, *numerals)))


def heading(entity: Entity, *rules: str) -> str:
    return heading_of(entity.preferred(*rules), entity.entity_class)


def summary(entity: Entity) -> str:
    """The text that best tells this entity from its namesakes."""
    briefs = (description.text for description in entity.descriptions if description.type == "brief")
    others = (description.text for description in entity.descriptions)
    return next(briefs, "") or next(others, "")
