"""What deduplication compares: lower case, without diacritics, and with Roman numerals as Arabic ones."""

import hashlib
import re
from functools import lru_cache

import msgspec

from interpi.core.search.folding import words
from interpi.plugins.marc21 import MarcRecord

from ..fields import YEAR, imprint_of, is_online, kind_of, language_of, text_of, values_of, year_of
from ..numbers import numbers_of

BLOCKED_LETTERS = 12
_ROMAN = re.compile("(?=.)(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})")
_ORDINALS = {
    word: str(number)
    for number, listed in enumerate(
        (
            "prvni prvy first erste erster premier premiere",
            "druhy druha druhe second zweite zweiter deuxieme",
            "treti third dritte dritter troisieme",
            "ctvrty ctvrta ctvrte fourth vierte vierter quatrieme",
            "paty pata pate fifth funfte funfter cinquieme",
        ),
        1,
    )
    for word in listed.split()
}
_PAGES = re.compile(
    r"([0-9]+)\]?(?:\s*,\s*\[?[0-9ivxlc]+\]?)*\s*(?:s|p|l|bl|f|str|listu?|listů|seiten?|pages?|stran\w*)\b", re.I
)
_SIGN = re.compile(r"(?<=[\w+])[+#](?!\w)")  # as in C++ and C#
_ARTICLE = re.compile("^(the|der|die|das|le|la|les) ")
_SCALE = re.compile("1 ?: ?([0-9][0-9 .,']*)")
_UNPUBLISHED = re.compile(r"s n$|nakladatel neni znamy|publisher not identified|verlag nicht ermittelbar")
# Words that say no more than that someone is a publisher, or is not known.
_NO_NAME = frozenset(
    [
        "nakladatelstvi",
        "vydavatelstvi",
        "nakl",
        "nakladem",
        "spol",
        "verlag",
        "verl",
        "edition",
        "editions",
        "editor",
        "editore",
        "press",
        "publishing",
        "publishers",
        "pub",
        "publ",
        "books",
        "company",
        "gmbh",
        "inc",
        "ltd",
        "the",
        "und",
        "and",
        "der",
        "die",
        "les",
        "neznamy",
        "nakladatel",
        "neni",
        "znamy",
        "nicht",
        "ermittelbar",
        "not",
        "identified",
        "publisher",
        "non",
        "identifie",
        "editeur",
    ]
)


class Keys(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """An empty value is not known. `numbers` start with their kind, as in `cnb:76873`."""

    kind: str
    is_online: bool
    is_set: bool
    numbers: frozenset[str]
    title: str
    subtitle: str
    part_number: str
    part_title: str
    author: str
    contributors: frozenset[str]
    year: int
    decade: str
    stated_year: str
    edition: str
    edition_text: str
    publisher: frozenset[str]
    is_unpublished: bool
    language: str
    series: str
    series_number: str
    pages: int
    units: str
    host: str
    host_part: str
    scale: str

    @property
    def is_serial(self) -> bool:
        return self.kind == "serial"

    @property
    def is_plain_edition(self) -> bool:
        """A statement with no number, such as "revised", can stand on several states of one sheet."""
        return bool(self.edition or not self.edition_text)


@lru_cache(maxsize=100_000)
def _arabic(word: str) -> str:
    if word.isdecimal():
        return word.lstrip("0") or "0"
    if not _ROMAN.fullmatch(word):
        return word
    values = [{"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}[letter] for letter in word]
    return str(sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)))


def key_of(text: str) -> str:
    spoken = (
        _SIGN.sub(lambda sign: " plus" if sign[0] == "+" else " sharp", text) if "+" in text or "#" in text else text
    )
    return " ".join(map(_arabic, words(spoken))) if text else ""


def digits_of(text: str) -> str:
    """The numbers in a designation such as `Díl druhý` or `Bd. IV/2`."""
    found = (_ORDINALS.get(word, word) for word in key_of(re.sub("([0-9]+)", r" \1 ", text)).split()) if text else ()
    return " ".join(word for word in found if word.isdecimal())


def _surname(name: str) -> str:
    return key_of(name.partition(",")[0])


def keys_of(record: MarcRecord) -> Keys:
    imprint, extent = imprint_of(record), text_of(record, "300", "a")
    part, publishers = text_of(record, "245", "n"), key_of(" ".join(imprint.values("b"))).split()
    pages = [int(count[:6]) for count in _PAGES.findall(extent)]
    letters = [word for word in words(part) if len(word) == 1 and word.isalpha() and not _ROMAN.fullmatch(word)]
    return Keys(
        kind=kind_of(record),
        is_online=is_online(record),
        is_set=record.control("008")[6:7] == "m",
        numbers=frozenset(numbers_of(record)),
        title=_ARTICLE.sub("", key_of(text_of(record, "245", "a") or text_of(record, "245", "bknp"))),
        subtitle=key_of(text_of(record, "245", "b")),
        part_number=" ".join([*digits_of(part).split(), *letters]) or key_of(part),
        part_title=key_of(text_of(record, "245", "p")),
        author=next(map(_surname, values_of(record, "100 110 111", "a")), ""),
        contributors=frozenset(map(_surname, values_of(record, "100 110 111 700 710 711", "a"))),
        year=year_of(record),
        decade=decade if (decade := record.control("008")[7:10]).isdecimal() else "",
        stated_year="".join(YEAR.findall(imprint.first("c"))[:1]),
        edition_text=key_of(text_of(record, "250", "a")),
        edition=digits_of(text_of(record, "250", "a")).partition(" ")[0],
        publisher=frozenset(word for word in publishers if len(word) > 2 and word not in _NO_NAME),
        is_unpublished=bool(_UNPUBLISHED.match(" ".join(publishers))),
        language=language_of(record),
        series=key_of(text_of(record, "490", "a") or text_of(record, "440", "a")),
        series_number=digits_of(text_of(record, "490", "v") or text_of(record, "440", "v")).partition(" ")[0],
        pages=max(pages, default=0),
        units="" if pages else digits_of(extent[:3]),
        host=key_of(text_of(record, "773", "t")),
        host_part=digits_of(text_of(record, "773", "g")),
        scale=re.sub(
            "[^0-9]", "", text_of(record, "034", "b") or "".join(_SCALE.findall(text_of(record, "255", "a"))[:1])
        ),
    )


def hashed(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)


def blocks_of(keys: Keys) -> list[int]:
    """Only records that share one of these are compared. Every step needs keys that make them share one."""
    found = [*keys.numbers, f"{keys.kind} {keys.year} {keys.title.replace(' ', '')[:BLOCKED_LETTERS]}"]
    if keys.author and keys.pages and keys.year:
        found.append(f"{keys.author} {keys.year} {keys.pages}")
    return sorted(map(hashed, found))
