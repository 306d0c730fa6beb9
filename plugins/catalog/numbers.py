"""Standard numbers, in the one form under which they are compared and searched."""

import re
from collections.abc import Iterator

from interpi.plugins.marc21 import MarcRecord

_NUMBER = re.compile(r"[Mm]?[0-9 -]{7,}[0-9Xx]")
_UUID = re.compile("uuid:([0-9a-f]{8}-[0-9a-f-]{27})", re.IGNORECASE)
_OCLC = re.compile(r"\(OCoLC\)\D*0*([0-9]+)", re.IGNORECASE)
_CNB = re.compile("cnb0*([0-9]+)", re.IGNORECASE)


def _with_check_digit(twelve: str) -> str:
    return twelve + str(-sum(int(digit) * (3 if i % 2 else 1) for i, digit in enumerate(twelve)) % 10)


def _holds_modulo_11(digits: str) -> bool:
    return sum(weight * (10 if d == "X" else int(d)) for weight, d in enumerate(reversed(digits), 1)) % 11 == 0


def standard_number(text: str) -> str:
    """`issn:` and eight digits, or `ean:` and thirteen for an ISBN, ISMN, EAN or UPC. A wrong one gives nothing."""
    found = _NUMBER.search(text)
    compact = re.sub("[ -]", "", found[0]).upper() if found else ""
    digits = (
        compact.replace("M", "9790") if len(compact) == 10 else compact.zfill(13) if len(compact) == 12 else compact
    )
    if re.fullmatch("[0-9]{7}[0-9X]|[0-9]{9}[0-9X]", digits) and digits.strip("0") and _holds_modulo_11(digits):
        return f"issn:{digits}" if len(digits) == 8 else f"ean:{_with_check_digit(f'978{digits[:9]}')}"
    return (
        f"ean:{digits}" if len(digits) == 13 and digits.isdigit() and digits == _with_check_digit(digits[:12]) else ""
    )


def numbers_of(record: MarcRecord) -> Iterator[str]:
    for field in record.fields:
        tag = field.tag
        if tag in ("020", "022", "024"):
            yield from filter(None, map(standard_number, field.values("a")))
        elif tag == "015":
            yield from (f"cnb:{number}" for number in _CNB.findall(" ".join(field.values("a"))))
        elif tag == "035":
            yield from (f"oclc:{number}" for number in _OCLC.findall(field.first("a")))
        elif tag == "028" and len(digits := re.sub("[^0-9]", "", field.first("a")).lstrip("0")) > 2:
            yield f"plate:{digits}"
        elif tag in ("856", "911") and (found := _UUID.search(field.first("u"))):
            yield f"uuid:{found[1].lower()}"
