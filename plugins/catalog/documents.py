"""What the index holds for a merged record."""

from collections.abc import Iterable
from typing import Any

from interpi.core.search.documents import END, MAX_KEYWORD_LENGTH, START, name_bag
from interpi.core.search.folding import collation_version, run_together, sort_key, words
from interpi.core.search.index import KEY, SEQUENCE, Kind, Schema

from .edition import Edition, Heading
from .fields import joined, values_of
from .numbers import numbers_of
from .stemming import stem

WORDED = ("any", "title", "author", "subject", "publisher", "series")
STEMMED = {name: f"{name}_stems" for name in ("any", "title", "author", "subject")}
FACETS = ("type", "institution", "in_year", "language", "by", "about", "online")
HELD_STEPS = (2, 4, 8)
SCHEMA = Schema(
    "catalog",
    f"1 ICU {collation_version()}",
    {
        **dict.fromkeys((*WORDED, *STEMMED.values()), Kind.TEXT),
        **dict.fromkeys(("exact", "link", "number", "work", "held"), Kind.KEYWORD),
        **dict.fromkeys((*FACETS, "title_order"), Kind.FACET),
        "year": Kind.NUMBER,
    },
)
_TITLES = {"130": "anp", "240": "anp", "245": "abknp", "246": "abnp", "740": "anp", "765": "t"}
_OTHER_TEXT = ("245", "250", "500", "502", "505", "511", "520", "653", "773")


def _folded(texts: Iterable[str]) -> list[list[str]]:
    forms = dict.fromkeys(form for text in texts for form in (text, run_together(text)))
    return [found for form in forms if (found := words(form))]


def _labels(headings: list[Heading]) -> list[str]:
    return list(dict.fromkeys(each.label[:MAX_KEYWORD_LENGTH] for each in headings))


def document(edition: Edition) -> dict[str, Any]:
    records = [local.marc for local in edition.members]
    present = [field for record in records for field in record.fields]
    titles = [edition.short_title, *(joined(f, _TITLES[f.tag]) for f in present if f.tag in _TITLES)]
    authors, subjects = _labels(edition.creators), _labels(edition.subjects)
    texts = {
        "title": _folded(titles),
        "author": _folded(authors),
        "subject": _folded(subjects),
        "publisher": _folded(text for record in records for text in values_of(record, "260 264", "b")),
        "series": _folded(text for record in records for text in values_of(record, "440 490 830", "a")),
    }
    others = (text for f in present if f.tag in _OTHER_TEXT for text in f.values("c" if f.tag == "245" else "atr"))
    texts["any"] = [
        *(value for values in texts.values() for value in values),
        *_folded((*others, str(edition.year or ""))),
    ]
    filed_from = int(skipped) if (skipped := edition.best.tagged("245")[0].indicators[1:]).isdecimal() else 0
    names = (words(",".join(label.split(",")[:2])) for label in authors)
    return {
        **{name: [f"{START} {' '.join(value)} {END}" for value in values] for name, values in texts.items()},
        **{
            field: [" ".join({stem(word) for value in texts[name] for word in value})]
            for name, field in STEMMED.items()
        },
        KEY: edition.number,
        SEQUENCE: edition.number,
        "exact": [
            *(f"title {' '.join(value)}"[:MAX_KEYWORD_LENGTH] for value in texts["title"]),
            *(f"author {name_bag(name)}" for name in names),
        ],
        "link": [
            *(f"by {key}" for each in edition.creators for key in each.keys),
            *(f"about {key}" for each in edition.subjects for key in each.keys),
        ],
        "number": [*{number for record in records for number in numbers_of(record)}]
        + [f"local:{local.number.lower()}" for local in edition.members],
        "work": [edition.work],
        "held": [str(step) for step in HELD_STEPS if len(edition.holdings) >= step],
        "type": [edition.kind],
        "institution": [holding.institution.code for holding in edition.holdings],
        "in_year": [str(edition.year)] if edition.year else [],
        "language": [edition.language] if edition.language else [],
        "by": authors,
        "about": subjects,
        "online": ["yes"] if edition.is_online or any(is_text for _, _, is_text in edition.links) else [],
        "title_order": [sort_key(edition.title[filed_from:] or edition.title)],
        "year": edition.year,
    }
