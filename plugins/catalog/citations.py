"""ISO 690, RIS and BibTeX."""

import re

from interpi.core.search.folding import words

from .edition import Edition, Heading
from .fields import bare, values_of

_TYPES = {
    "book": ("BOOK", "book"),
    "serial": ("JFULL", "misc"),
    "article": ("JOUR", "article"),
    "score": ("MUSIC", "book"),
    "map": ("MAP", "misc"),
    "audio": ("SOUND", "misc"),
    "video": ("VIDEO", "misc"),
    "software": ("COMP", "misc"),
}
_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_TEX |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"} | {c: f"\\{c}" for c in "#$%&_"}


def _authors(edition: Edition) -> list[Heading]:
    return [each for each in edition.creators if each.tag[0] == "1" or "aut" in each.roles]


def _name(author: Heading) -> str:
    """A person's without dates and titles."""
    parts = [part for part in author.label.split(", ")[:2] if not re.search("[0-9]", part)]
    return ", ".join(parts) if author.tag[1:] == "00" and parts else author.label


def _title(edition: Edition) -> str:
    return edition.title.replace(" : ", ": ")


def _number(edition: Edition, tag: str) -> str:
    return next((bare(text.split()[0]) for text in values_of(edition.best, tag, "a")), "")


def iso690(edition: Edition, conjunction: str = "a") -> tuple[str, str, str]:
    """The text before the part in italics, that part, and the rest."""
    names = [
        f"{surname.upper()}{comma}{rest}"
        for surname, comma, rest in (_name(a).partition(",") for a in _authors(edition))
    ]
    listed = (
        f"{'; '.join(names[:5])} et al."
        if names[5:]
        else f" {conjunction} ".join(filter(None, ("; ".join(names[:-1]), *names[-1:])))
    )
    imprint = ", ".join(
        filter(None, (": ".join(filter(None, (edition.place, edition.publisher))), str(edition.year or "")))
    )
    numbers = [
        f"{kind} {value}" for kind, tag in (("ISBN", "020"), ("ISSN", "022")) if (value := _number(edition, tag))
    ]
    if host := edition.text("773", "t"):
        return (
            _sentences(listed, _title(edition)),
            host,
            f". {_sentences(edition.text('773', 'g') or imprint)}".rstrip(),
        )
    return _sentences(listed), _title(edition), f". {_sentences(edition.text('250', 'a'), imprint, *numbers)}".rstrip()


def _sentences(*parts: str) -> str:
    return "".join(f"{part.removesuffix('.')}. " for part in parts if part)


def _facts(edition: Edition, address: str) -> list[tuple[str, str, str]]:
    """Each with its RIS tag and its BibTeX field."""
    facts = [
        ("TI", "title", _title(edition)),
        ("T2", "journal", edition.text("773", "t")),
        ("ET", "edition", edition.text("250", "a")),
        ("CY", "address", edition.place),
        ("PB", "publisher", edition.publisher),
        ("PY", "year", str(edition.year or "")),
        ("T3", "series", edition.text("490", "a")),
        ("SN", "isbn", _number(edition, "020")),
        ("SN", "issn", _number(edition, "022")),
        ("UR", "url", address),
    ]
    return [(tag, name, " ".join(value.split())) for tag, name, value in facts if value]


def ris(edition: Edition, address: str) -> str:
    lines = [("TY", _TYPES.get(edition.kind, ("GEN",))[0]), *(("AU", _name(each)) for each in _authors(edition))]
    lines += [(tag, value) for tag, _, value in _facts(edition, address)]
    lines += [*(("KW", each.label) for each in edition.subjects), ("ER", "")]
    return "".join(f"{tag}  - {' '.join(value.split())}\r\n" for tag, value in lines)


def bibtex(edition: Edition, address: str) -> str:
    def escaped(text: str) -> str:
        return "".join(_TEX.get(c, c) for c in " ".join(text.split()))

    # Braces keep a body's name in one piece.
    names = [escaped(_name(a)) if a.tag[1:] == "00" else f"{{{escaped(a.label)}}}" for a in _authors(edition)]
    facts = [("author", " and ".join(names))] if names else []
    facts += [(name, value if name == "url" else escaped(value)) for _, name, value in _facts(edition, address)]
    first = re.sub("[^a-z0-9]", "", "".join(words(_name(_authors(edition)[0]) if names else edition.title)[:1]))
    head = f"@{_TYPES.get(edition.kind, ('', 'misc'))[1]}{{{first}{edition.year or ''}{edition.id[0]}{edition.number},"
    return "\n".join([head, *(f"  {name} = {{{value}}}," for name, value in facts), "}\n"])
