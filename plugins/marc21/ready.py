"""The public record in ISO 2709, as the index keeps it ready for Z39.50."""

import re
from itertools import accumulate

from interpi.core.entities.views import View

from . import iso2709
from .original import FORMAT
from .values import OWN_CODE
from .writing import to_marc

# A stored original that is valid as it stands, has its 005 first, and needs no change of its leader.
_PLAIN = re.compile(
    r"LDR\x1d(00000[acn].{18})\x1e005\x1d([^\x1e]+)((?:\x1e00[6-9]\x1d[^\x1e]+)*"
    r"(?:\x1e(?:0[1-9][0-9]|[1-8][0-9]{2})[0-9a-z ]{2}(?:\x1f[0-9a-z][^\x1e\x1f]*)+)+)"
)


def ready(view: View) -> str:
    """Nothing for a record that is too long, or never was MARC. An untouched record is rearranged, not parsed."""
    if all(each.format != FORMAT for each in view.entity.originals):
        return ""
    is_untouched = view.verbatim and not any(target.former_names for target in view.targets.values())
    if is_untouched and (plain := _PLAIN.fullmatch(view.entity.originals[0].content)) and len(plain[0]) < 2400:
        fields = f"001{view.id}\x1e003{OWN_CODE}\x1e005{plain[2]}{plain[3]}".replace("\x1d", "").encode().split(b"\x1e")
        lengths = [len(field) - 2 for field in fields]
        entries = zip([field[:3] for field in fields], lengths, accumulate(lengths, initial=0), strict=False)
        directory = b"".join([b"%b%04d%05d" % entry for entry in entries])
        base = len(directory) + 25
        body = b"\x1e".join([directory, *[field[3:] for field in fields], b"\x1d"]).decode()
        return f"{base + sum(lengths) + 1:05d}{plain[1][5:12]}{base:05d}{plain[1][17:]}{body}"
    try:
        return iso2709.encode(to_marc(view)).decode()
    except iso2709.TooLongError:
        return ""
