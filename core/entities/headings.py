"""A designation's parts, put together as people read them."""

from .model import Designation, Entity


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
