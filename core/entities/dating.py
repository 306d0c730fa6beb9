"""Derives the range of ISO 8601 dates from a dating as cataloguers write it.

Years before Christ are astronomical, as ISO 8601 has them: 450 BC is -0449. "About" adds no margin.
"""

import calendar
import re
from functools import lru_cache

from ..search.folding import words
from .model import Dating

Span = tuple[str, str]

MAX_YEAR = 2200
ISO_DATE = re.compile(r"(-?[0-9]{4})(?:-([0-9]{2})(?:-([0-9]{2}))?)?")

_MONTH_NAMES = (
    "leden ledna january jan",
    "unor unora february feb",
    "brezen brezna march mar",
    "duben dubna april apr",
    "kveten kvetna may",
    "cerven cervna june jun",
    "cervenec cervence july jul",
    "srpen srpna august aug",
    "zari september sep sept",
    "rijen rijna october oct",
    "listopad listopadu november nov",
    "prosinec prosince december dec",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_FILLERS = re.compile(
    r"\b(asi|kolem|okolo|cca|ca|circa|approximately|approx|about|priblizne|snad|roku|roce|rok|r|v|ve|mezi"
    r"|cinn[yaie]|pusobil[a]?|active|fl|flourished|po kr|n l|a d|ad|ce|st|nd|rd|th)\b"
)
_BEFORE_CHRIST = re.compile(r"\b(pr(ed)? (kr(istem)?|n l)|b c( e)?|bce?|v chr)\b")
_OPEN_END = re.compile(r"^(nar|narozen[ay]?|born|b|od|from|since|po|after)\b")
_OPEN_START = re.compile(r"^(zemr|zemrel[a]?|died|d|do|until|pred|before)\b")
_CENTURY = re.compile(r"(?:([12]) (?:pol|polovina|polovine) )?([0-9]{1,2}) (?:stoleti|stol|century|cent)")
_BARE_CENTURY = re.compile(r"\D*[0-9]{1,2}(\.|st|nd|rd|th)\s*")
_DECADE = re.compile(r"([1-9]0) (?:leta|letech) ([0-9]{1,2}) (?:stoleti|stol)")
_ALTERNATIVES = re.compile(r"\s(?:nebo|or)\s|(?<=[0-9]{4})/(?=[0-9]{4})")
_DASH = re.compile(r"[-‐‑‒–—−]|\s(?:až|to|do)\s")
_LIFE_SPAN = re.compile(r"(1[0-9]{3}|20[0-9]{2})-(1[0-9]{3}|20[0-9]{2})?")  # most datings
_ORDINAL_SUFFIX = re.compile(r"(?<=[0-9])(?=[a-z])")


def read_dating(text: str) -> Dating:
    return Dating(text, *date_range(text))


@lru_cache(maxsize=65536)
def date_range(text: str) -> Span:
    """The earliest and latest date. Both are empty when the text cannot be read."""
    text = text.strip(" ()[],:;").lower()
    if len(text) > 100:
        return "", ""
    span = _point(text) or _interval(text) or ("", "")
    if span[0] and span[1] and day_number(span[0]) > day_number(span[1], last=True):
        return "", ""
    return span


@lru_cache(maxsize=65536)
def split_interval(text: str) -> tuple[str, str] | None:
    """The two sides of `1890-1938`, `1957-` or `15.-16. století`, each readable by itself."""
    if years := _LIFE_SPAN.fullmatch(text):
        return years[1], years[2] or ""
    if ISO_DATE.fullmatch(text) and _point(text.lower()):
        return None
    for dash in _DASH.finditer(text):
        start, end = text[: dash.start()].strip(), text[dash.end() :].strip()
        if _BARE_CENTURY.fullmatch(start) and _CENTURY.search(_plain(end)):
            start += " století"
        if start and _BEFORE_CHRIST.search(_plain(end)) and not _BEFORE_CHRIST.search(_plain(start)):
            start += " př. Kr."
        if all(_point(side.lower()) or not words(side) for side in (start, end)):
            return start, end
    return None


@lru_cache(maxsize=65536)
def day_number(iso_date: str, *, last: bool = False) -> int:
    """A number that orders dates: the first or the last day that a year or a month covers."""
    match = ISO_DATE.fullmatch(iso_date)
    if match is None:
        raise ValueError(f"not an ISO 8601 date: {iso_date}")
    year, month, day = match.groups()
    return int(year) * 10000 + int(month or (12 if last else 1)) * 100 + int(day or (31 if last else 1))


@lru_cache(maxsize=65536)
def is_iso_date(text: str) -> bool:
    match = ISO_DATE.fullmatch(text)
    return bool(match and _iso(*(int(part) for part in match.groups() if part)))


def _interval(text: str) -> Span | None:
    sides = split_interval(text)
    if sides is None:
        return None
    start, end = (_point(side.lower()) or ("", "") for side in sides)
    return start[0], end[1]


def _plain(text: str) -> str:
    return _ORDINAL_SUFFIX.sub(" ", " ".join(words(text)))


def _point(text: str) -> Span | None:
    if (match := ISO_DATE.fullmatch(text)) and (not text.startswith("-") or text[1] == "0" or match[2]):
        return (text, text) if is_iso_date(text) else None
    if _DASH.search(text):
        return None
    if len(choices := _ALTERNATIVES.split(text)) == 2:
        first, second = map(_point, choices)
        return (first[0], second[1]) if first and second else None
    plain, before_christ = _BEFORE_CHRIST.subn("", _plain(text))
    plain = " ".join(_FILLERS.sub("", plain).split())
    plain, open_end = _OPEN_END.subn("", plain)
    plain, open_start = _OPEN_START.subn("", plain)
    span = _period(plain.strip(), bool(before_christ))
    if span is None:
        return None
    return ("" if open_start or "†" in text else span[0]), ("" if open_end or "*" in text else span[1])


def _period(plain: str, before_christ: bool) -> Span | None:
    def year(number: int) -> int:
        return 1 - number if before_christ else number

    if match := _CENTURY.fullmatch(plain):
        first, last = sorted((year(int(match[2]) * 100 - 99), year(int(match[2]) * 100)))
        first, last = {"1": (first, first + 49), "2": (first + 50, last)}.get(match[1], (first, last))
        span = _iso(first), _iso(last)
    elif (match := _DECADE.fullmatch(plain)) and not before_christ:
        first = (int(match[2]) - 1) * 100 + int(match[1])
        span = _iso(first), _iso(first + 9)
    elif (parts := _calendar_parts(plain.split())) and parts[0] > 0:
        span = (_iso(year(parts[0]), *parts[1:]),) * 2
    else:
        return None
    return span if all(span) else None


def _calendar_parts(tokens: list[str]) -> list[int] | None:
    """Year, month and day, as far as they are given."""
    if len(tokens) == 1 and re.fullmatch("[0-9]{8}", tokens[0]):
        tokens = [tokens[0][:4], tokens[0][4:6], tokens[0][6:]]
    if not 1 <= len(tokens) <= 3 or not all(t in _MONTHS or (t.isascii() and t.isdigit()) for t in tokens):
        return None
    if len(tokens) == 3 and tokens[0] in _MONTHS:
        tokens = [tokens[2], tokens[0], tokens[1]]
    elif len(tokens[0]) < 3 or tokens[0] in _MONTHS:
        tokens = tokens[::-1]
    # With a day or month beside it, a two-digit year could be in any century.
    if tokens[0] in _MONTHS or (len(tokens) > 1 and len(tokens[0]) < 3) or (tokens[2:] and tokens[2] in _MONTHS):
        return None
    return [_MONTHS.get(token) or int(token) for token in tokens]


def _iso(year: int, month: int | None = None, day: int | None = None) -> str:
    if not -9999 <= year <= MAX_YEAR or (month is not None and not 1 <= month <= 12):
        return ""
    # Every fourth year was a leap year in the Julian calendar.
    if month and day is not None and not 1 <= day <= calendar.monthrange(2000 + year % 4, month)[1]:
        return ""
    return "-".join([f"{year:05d}" if year < 0 else f"{year:04d}", *(f"{n:02d}" for n in (month, day) if n)])
