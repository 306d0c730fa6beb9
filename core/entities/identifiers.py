"""The forms and web addresses of other systems' identifiers."""

import re
from urllib.parse import quote

from .model import Identifier

_ADDRESSES = {
    "viaf": "https://viaf.org/viaf/",
    "isni": "https://isni.org/isni/",
    "wikidata": "https://www.wikidata.org/wiki/",
    "orcid": "https://orcid.org/",
}
_FORMS = {"viaf": "[0-9]+", "wikidata": "Q[0-9]+", "isni": "[0-9]{15}[0-9X]", "ico": "[0-9]{8}"}
_FORMS["orcid"] = _FORMS["isni"]
_IN_ADDRESS = re.compile(r"https?://(?:www\.)?(viaf|isni|wikidata|orcid)\.org/(?:\w+/)?([^/]+)/?")


def from_address(address: str) -> Identifier:
    match = _IN_ADDRESS.fullmatch(address)
    return Identifier(match[1], match[2]) if match else Identifier("uri", address)


def address_of(identifier: Identifier) -> str | None:
    if identifier.scheme in _ADDRESSES:
        return _ADDRESSES[identifier.scheme] + quote(identifier.value.replace(" ", ""), safe="")
    return identifier.value if identifier.value.startswith(("http://", "https://")) else None


def is_well_formed(identifier: Identifier) -> bool:
    if identifier.scheme not in _FORMS:
        return True
    value = identifier.value.replace(" ", "").replace("-", "")
    if not re.fullmatch(_FORMS[identifier.scheme], value):
        return False
    if identifier.scheme in ("isni", "orcid"):  # ISO 7064 MOD 11-2
        total = sum(int(digit) * 2**power for power, digit in enumerate(reversed(value[:-1]), 1))
        return "0123456789X"[(12 - total) % 11] == value[-1]
    if identifier.scheme == "ico":
        total = sum(int(digit) * weight for digit, weight in zip(value, range(8, 1, -1), strict=False))
        return (11 - total % 11) % 10 == int(value[-1])
    return True
