"""Weighs the evidence that two profiles are of one entity, and says why."""

from dataclasses import dataclass
from itertools import product

from rapidfuzz.distance import OSA

from ..errors import translatable
from .profile import Name, Profile, Words, Years

LIKELY = 0.6  # worth a person's look
CERTAIN = 0.9  # the dates or an identifier agree too
MAX_NAMES = 60

SAME_IDENTIFIER = translatable("the same identifier")
SAME_NAME = translatable("the same name")
SAME_VARIANT = translatable("a variant name in common")
NEAR_NAME = translatable("names that differ by a typing error")
PARTIAL_NAME = translatable("one name is a part of the other")
SAME_DATES = translatable("dates that agree")
SAME_CONTEXT = translatable("a place or a field in common")
OTHER_DATES = translatable("dates that differ")
OTHER_QUALIFIERS = translatable("supplements that differ")
OTHER_IDENTIFIERS = translatable("different numbers in one register")
RELATED = translatable("one record refers to the other")

# Classes that sources confuse: a building and the body in it, a town and its government, a person and a family.
KINDRED = {"o": "or", "r": "ro", "k": "kdu", "d": "dk", "u": "uk", "g": "g", "p": "p"}
REGISTERS = ("national:", "viaf:", "isni:", "wikidata:", "orcid:", "ico:")


@dataclass(frozen=True, slots=True)
class Verdict:
    score: float
    reasons: tuple[str, ...]


def compare(one: Profile, other: Profile) -> Verdict:
    agreements = [_agree(one.begin, other.begin), _agree(one.end, other.end)]
    if one.keys & other.keys:
        return Verdict(0.7, (SAME_IDENTIFIER, OTHER_DATES)) if False in agreements else Verdict(1, (SAME_IDENTIFIER,))
    pairs = product(one.names[:MAX_NAMES], other.names[:MAX_NAMES])
    score, reasons = max((_names(a, b, one.entity_class) for a, b in pairs), default=(0, ()))
    if not score:
        return Verdict(0, ())
    if False in agreements or _outlives(one, other) or _outlives(other, one):
        return Verdict(score * 0.3, (*reasons, OTHER_DATES))
    evidence = [
        (0.2 * min(agreements.count(True), 1) + 0.05 * (agreements == [True, True]), SAME_DATES),
        (0.05 * bool(one.context & other.context), SAME_CONTEXT),
        (-0.4 * bool(one.links & other.keys or other.links & one.keys), RELATED),
        (-0.25 * any(_numbered(one, r) and _numbered(other, r) for r in REGISTERS), OTHER_IDENTIFIERS),
        (-0.1 * (one.entity_class != other.entity_class), ""),
    ]
    score += sum(weight for weight, _ in evidence)
    return Verdict(
        round(min(max(score, 0.01), 0.99), 2), (*reasons, *(why for weight, why in evidence if weight and why))
    )


def _numbered(profile: Profile, register: str) -> bool:
    return any(key.startswith(register) for key in profile.keys)


def _agree(one: Years | None, other: Years | None) -> bool | None:
    """None where that cannot be said: a date is missing, or too wide to mean much."""
    if one is None or other is None:
        return None
    if one[0] > other[1] or other[0] > one[1]:
        return False
    return one == other or max(one[1] - one[0], other[1] - other[0]) < 12 or None


def _outlives(one: Profile, other: Profile) -> bool:
    if not (one.begin and other.end):
        return False
    return one.begin[0] > other.end[1] or (one.entity_class == "o" and other.end[0] - one.begin[1] > 115)


def _names(one: Name, other: Name, entity_class: str) -> tuple[float, tuple[str, ...]]:
    either_preferred = one.preferred or other.preferred
    if one.words == other.words:
        score, reason = (0.75, SAME_NAME) if one.preferred and other.preferred else (0.7, SAME_VARIANT)
        # Variants are often bare acronyms or initials, which many entities share.
        if not either_preferred:
            score -= 0.25 if _letters(one.words) < 12 else 0.08
    elif is_mistyped(one.words, other.words):
        score, reason = (0.62 if either_preferred and _letters(one.words) > 7 else 0.45), NEAR_NAME
    elif _is_part(one, other) or _is_part(other, one):
        score, reason = 0.42, PARTIAL_NAME
    elif with_qualifiers(one) == with_qualifiers(other):
        return 0.75 if either_preferred else 0.6, (SAME_NAME,)
    else:
        return 0, ()
    if _qualifiers_differ(one, other, entity_class):
        return score * 0.5, (reason, OTHER_QUALIFIERS)
    return score + 0.02 * bool(one.qualifiers and one.qualifiers == other.qualifiers), (reason,)


def _letters(name: Words) -> int:
    return sum(map(len, name))


def with_qualifiers(name: Name) -> Words:
    return tuple(sorted((*name.words, *(word for _, qualifier in name.qualifiers for word in qualifier))))


def is_mistyped(one: Words, other: Words) -> bool:
    """One slip in one word, or a space too many or too few. Numbers and initials have no slips."""
    only_one, only_other = _without(one, other), _without(other, one)
    if {len(only_one), len(only_other)} == {1, 2}:
        whole, parts = sorted((only_one, only_other), key=len)
        return any(OSA.distance(whole[0], "".join(order)) <= (len(whole[0]) > 7) for order in (parts, parts[::-1]))
    if len(only_one) != 1 or len(only_other) != 1:
        return False
    first, second = only_one[0], only_other[0]
    is_number = any(not word.isalpha() or not word.strip("ivx") for word in (first, second))
    return not is_number and max(len(first), len(second)) > 2 and OSA.distance(first, second) == 1


def _without(words: Words, others: Words) -> list[str]:
    rest = list(words)
    for word in others:
        if word in rest:
            rest.remove(word)
    return rest


def _is_part(short: Name, long: Name) -> bool:
    """`Novák, J.` and `Novák, Jan` are parts of `Novák, Jan Karel`."""
    rest = _without(long.words, short.words)
    for word in _without(short.words, long.words):
        spelled_out = next((each for each in rest if len(word) == 1 and each.startswith(word)), None)
        if spelled_out is None:
            return False
        rest.remove(spelled_out)
    return len(short.words) > 1 and len(rest) <= 1 and max(map(len, short.words)) > 1


def _qualifiers_differ(one: Name, other: Name, entity_class: str) -> bool:
    """Only supplements of one kind can contradict each other. A person's may describe different sides of a life."""
    kinds = {kind for kind, _ in one.qualifiers} & {kind for kind, _ in other.qualifiers}
    for kind in kinds - ({"general", "fuller-form"} if entity_class == "o" else set()):
        first, second = (
            tuple(sorted({w for k, text in name.qualifiers if k == kind for w in text})) for name in (one, other)
        )
        if not (set(first) <= set(second) or set(second) <= set(first) or is_mistyped(first, second)):
            return True
    # A translation is another entity than its original.
    return ("language" in dict(one.qualifiers)) != ("language" in dict(other.qualifiers))
