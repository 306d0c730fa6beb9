"""The ordered steps that join two records, and what keeps them apart whatever joins them."""

from collections.abc import Callable

from rapidfuzz import fuzz
from rapidfuzz.distance import DamerauLevenshtein, Levenshtein

from interpi.core.errors import translatable

from .keys import Keys

_ = translatable

# A key must be known on both sides. With a ~ it may be similar, and else it is equal. The surest steps come first.
STEPS = {
    "national bibliography": "cnb ~title",
    "digital library": "uuid ~title",
    "worldcat": "oclc ~title",
    "isbn": "ean ~title year",
    "isbn without a year": "ean ~title ~pages",
    "issn": "issn ~title",
    "publisher's number": "plate ~title year ~publisher",
    "article": "title ~host host_part",
    "full description": "~title author year pages ~publisher",
    "no author": "title year pages ~publisher",
    "no publisher": "title author year pages",
    "no pages": "~title author year ~publisher",
    "periodical": "title year ~publisher is_serial",
    "map sheet": "title year ~publisher scale series_number is_plain_edition",
    "undated": "~title decade author pages ~publisher",
}
# Two records that both have one of these, and disagree in it, are never joined.
CONTRADICTING = [
    "kind",
    "year",
    "decade",
    "stated_year",
    "edition",
    "part_number",
    "~pages",
    "units",
    "~title",
    "~part_title",
    "ean",
    "issn",
    "cnb",
    "scale",
    "~host",
    "host_part",
]
WITHOUT_A_NUMBER = ["plate", "~contributors", "~subtitle", "~publisher", "~edition_text"]
KEY_TITLES = {
    "cnb": _("čČNB"),
    "uuid": _("UUID"),
    "oclc": _("OCLC number"),
    "ean": _("ISBN, ISMN or EAN"),
    "issn": _("ISSN"),
    "plate": _("publisher's number"),
    "title": _("title"),
    "author": _("author"),
    "year": _("year"),
    "pages": _("number of pages"),
    "publisher": _("publisher"),
    "decade": _("decade"),
    "scale": _("scale"),
    "series_number": _("number in the series"),
    "host": _("host item"),
    "host_part": _("place in the host item"),
}
_NUMBERS = ("cnb", "uuid", "oclc", "ean", "issn", "plate")
_OF_ONE_RECORD = {"cnb", "uuid", "oclc"}
_WORDED = ("book", "serial", "article")


def _numbers(keys: Keys, kind: str) -> set[str]:
    return {number for number in keys.numbers if number.startswith(kind)}


def _figures(text: str) -> list[str]:
    return [word for word in text.split() if word.isdecimal()]


def _alike(one: str, other: str) -> bool:
    """A typing error apart. Numbers have no typing errors."""
    return one == other or (fuzz.ratio(one, other) >= 88 and _figures(one) == _figures(other))


def _same_words(one: str, other: str) -> bool:
    """Stricter, for titles: "Makroekonomie" is no slip for "Mikroekonomie", nor "Vitamin B" for "Vitamin A"."""
    if one == other or not _alike(one, other):
        return one == other
    ones, others = one.split(), other.split()
    for change in Levenshtein.opcodes(ones, others):
        was, now = ones[change.src_start : change.src_end], others[change.dest_start : change.dest_end]
        is_other_word = change.tag == "replace" and not all(map(_is_slip, was, now))
        is_other_ending = not (was and now) and (change.src_end, change.dest_end) == (len(ones), len(others))
        if is_other_word or is_other_ending:
            return "".join(ones) == "".join(others)
    return True


def _is_slip(word: str, other: str) -> bool:
    return word[:2] == other[:2] and DamerauLevenshtein.distance(word, other) <= 1


def _similar_title(one: Keys, other: Keys) -> bool:
    """Cataloguers end the title proper in different places."""
    if _same_words(one.title, other.title):
        return True
    short, long = sorted((one, other), key=lambda keys: (len(keys.title), keys.title))
    whole = f"{short.title} {short.subtitle}".strip() + " "
    return whole.startswith(f"{long.title} ") or _same_words(whole.strip(), f"{long.title} {long.subtitle}".strip())


def _similar_publisher(one: Keys, other: Keys) -> bool:
    """A word in common, which may be abbreviated."""
    return any(a.startswith(b) or b.startswith(a) or _alike(a, b) for a in one.publisher for b in other.publisher)


def _overlapping(one: str, other: str) -> bool:
    return fuzz.token_set_ratio(one, other) >= 75


_SIMILAR: dict[str, Callable[[Keys, Keys], bool]] = {
    "title": _similar_title,
    "publisher": _similar_publisher,
    "pages": lambda one, other: abs(one.pages - other.pages) <= max(2, min(one.pages, other.pages) // 50),
    "host": lambda one, other: _overlapping(one.host, other.host),
    "subtitle": lambda one, other: _overlapping(one.subtitle, other.subtitle),
    "edition_text": lambda one, other: (
        bool(one.edition and other.edition) or _overlapping(one.edition_text, other.edition_text)
    ),
    "part_title": lambda one, other: fuzz.token_set_ratio(one.part_title, other.part_title) >= 90,
    "contributors": lambda one, other: any(_alike(a, b) for a in one.contributors for b in other.contributors),
}


def _agree(key: str, one: Keys, other: Keys) -> bool | None:
    """None where a side lacks the key."""
    if key in _NUMBERS:
        ones, others = _numbers(one, key), _numbers(other, key)
        return bool(ones & others) if ones and others else None
    name = key.removeprefix("~")
    first, second = getattr(one, name), getattr(other, name)
    return (first == second or (key != name and _SIMILAR[name](one, other))) if first and second else None


def contradiction(one: Keys, other: Keys) -> str:
    """The first key that says they are two editions, or nothing."""
    if one.is_online != other.is_online:
        return "is_online"
    shared = {number.partition(":")[0] for number in one.numbers & other.numbers}
    keys = [*CONTRADICTING, *["language"] * (one.kind in _WORDED), *["series_number"] * (one.series == other.series)]
    keys += () if shared - {"plate"} else WITHOUT_A_NUMBER
    if found := next((key for key in keys if _agree(key, one, other) is False), ""):
        return found
    if shared & _OF_ONE_RECORD:
        return ""
    is_part = bool(one.part_number or one.part_title) != bool(other.part_number or other.part_title)
    one_sided = (
        # One volume and the whole set share a title, and often an ISBN.
        ("part_number", (is_part or one.is_set != other.is_set) and not _agree("pages", one, other)),
        # So do a thesis and its trade edition.
        ("is_unpublished", (one.is_unpublished and other.publisher) or (other.is_unpublished and one.publisher)),
        # Music is printed from the same plates for decades.
        ("year", bool(one.year) != bool(other.year) and not shared & {"ean", "issn"}),
    )
    return next((key for key, differs in one_sided if differs), "")


def first_step(one: Keys, other: Keys) -> str:
    """The name of the surest step that joins them, or nothing."""
    if contradiction(one, other):
        return ""
    return next((name for name, keys in STEPS.items() if all(_agree(key, one, other) for key in keys.split())), "")
