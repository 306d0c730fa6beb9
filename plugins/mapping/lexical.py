"""The first method: how alike two concepts' labels are."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz.distance import Indel, Prefix

from interpi.core.errors import translatable
from interpi.core.search.folding import words

from .vocabulary import Concept

SAME_LABEL = translatable("the same preferred label")
SAME_VARIANT = translatable("a label in common")
SAME_FORM = translatable("labels that differ in number, spelling, word order or a qualifier")
SIMILAR = translatable("similar labels")
SAME_KIND = translatable("labels that differ only in a word for their kind")
CONTAINED = translatable("one label is a part of the other")

KIND_SHARE = 0.1  # so much of a vocabulary must end in a word for it to say no more than "period" or "site" does
VARIANT_DOUBT = 0.1
COMMON_TRIGRAM = 300  # one that more labels have does not find candidates
CANDIDATES = 25
_QUALIFIER = re.compile(r"\s*[(\[][^()\[\]]*[)\]]")
_STOP_WORDS = frozenset(["the", "of", "and", "et", "de", "du", "des", "la", "le", "les", "der", "die", "das", "und"])
_SPELLINGS = (("ae", "e"), ("oe", "e"), ("iz", "is"), ("yz", "ys"), ("ph", "f"), ("k", "c"), ("y", "i"), ("our", "or"))
_ENDING = re.compile(r"(?<=...)(?:ies|(?<!s)s|es|e|i|a|o)$")


@lru_cache(maxsize=200_000)
def stem(word: str) -> str:
    """Without the commonest endings of number, and with one spelling for those that vary between countries."""
    for one, other in _SPELLINGS:
        word = word.replace(one, other)
    return _ENDING.sub("", word).replace("ical", "ic")


def stems(text: str) -> list[str]:
    found = words(text)
    return [stem(word) for word in [word for word in found if word not in _STOP_WORDS] or found]


@dataclass(frozen=True, slots=True)
class Label:
    language: str
    is_preferred: bool
    exact: str
    stems: tuple[str, ...]
    joined: str
    qualifier: str
    marks: frozenset[str]


def labels_of(concept: Concept) -> list[Label]:
    found = []
    listed = (
        (part, language, is_first)
        for text, language, is_first in concept.labels
        for part in dict.fromkeys((text, *text.split(" = ")))
    )
    for text, language, is_preferred in listed:
        bare = _QUALIFIER.sub("", text) or text
        # Numbers and single letters tell the members of a series apart, however alike the rest is.
        marks = frozenset(w for w in words(bare) if len(w) == 1 or not w.isalpha() or not w.strip("ivx"))
        if parts := stems(bare):
            qualifier, joined = " ".join(stems(" ".join(_QUALIFIER.findall(text)))), stem("".join(words(bare)))
            found.append(Label(language, is_preferred, " ".join(words(text)), tuple(parts), joined, qualifier, marks))
    return found


def kinds_among(vocabulary: Sequence[Sequence[Label]]) -> set[str]:
    last_words = ({each.stems[-1] for each in own if each.is_preferred and each.stems[1:]} for own in vocabulary)
    endings = Counter(word for found in last_words for word in found)
    return {word for word, count in endings.items() if count >= max(KIND_SHARE * len(vocabulary), 5)}


def _likeness(one: Label, other: Label, kinds: Set[str]) -> tuple[float, str]:
    if one.exact == other.exact:
        return 1, SAME_LABEL if one.is_preferred and other.is_preferred else SAME_VARIANT
    if one.marks != other.marks:
        return 0, ""
    doubt = 0 if one.qualifier == other.qualifier else 0.35 if one.qualifier and other.qualifier else 0.08
    if one.joined == other.joined or one.stems == other.stems:
        return 0.96 - doubt, SAME_FORM
    if sorted(one.stems) == sorted(other.stems):
        return 0.88 - doubt, SAME_FORM
    short, long = sorted((one.stems, other.stems), key=len)
    if long[:-1] == short and long[-1] in kinds:
        return 0.8 - doubt, SAME_KIND
    if set(one.stems) < set(other.stems) or set(other.stems) < set(one.stems):
        return 0.4 + 0.3 * len(short) / len(long) - doubt, CONTAINED
    root = Prefix.similarity(one.joined, other.joined)
    if one.language != other.language and root >= max(6, len(one.joined) - 4, len(other.joined) - 4):
        return 0.85 - doubt, SIMILAR  # one root with each language's ending
    similarity = Indel.normalized_similarity(one.joined, other.joined)
    # Between languages a likeness of spelling speaks for a cognate, and within one for another word.
    return (
        (similarity * (0.7 if one.language == other.language else 0.9) - doubt, SIMILAR)
        if similarity > 0.7
        else (0, "")
    )


def compare(ones: Sequence[Label], others: Sequence[Label], kinds: Set[str]) -> tuple[float, str]:
    """The best pair decides. A variant counts for less, and so does a short word that two languages happen to share."""
    shares_language = not {each.language for each in ones}.isdisjoint(each.language for each in others)
    best = (0.0, "")
    for one in ones:
        for other in others:
            score, reason = _likeness(one, other, kinds)
            score -= VARIANT_DOUBT * (2 - one.is_preferred - other.is_preferred)
            if one.language != other.language:
                score -= 0.15 if shares_language and len(one.joined) < 6 else 0.03
            best = max(best, (score, reason))
    return best


def contains(longer: Sequence[Label], shorter: Sequence[Label]) -> bool:
    return any(set(b.stems) < set(a.stems) for a in longer for b in shorter if a.is_preferred and b.is_preferred)


class LabelIndex:
    def __init__(self, labels: Sequence[Sequence[Label]]) -> None:
        self._holders: dict[str, list[int]] = defaultdict(list)
        for number, own in enumerate(labels):
            for key in {key for label in own for key in _keys(label)}:
                self._holders[key].append(number)

    def candidates(self, labels: Sequence[Label]) -> set[int]:
        found: set[int] = set()
        for label in labels:
            whole = (*_whole_keys(label), *(f"={word}" for word in label.stems))
            found.update(number for key in whole for number in self._holders.get(key, ())[:CANDIDATES])
            if label.is_preferred:
                lists = (self._holders.get(key, ()) for key in _trigrams(label))
                shared = Counter(number for holders in lists if len(holders) < COMMON_TRIGRAM for number in holders)
                found.update(
                    n for n, count in shared.most_common(CANDIDATES // 2) if count * 3 >= len(label.joined) - 2
                )
        return found


def _whole_keys(label: Label) -> set[str]:
    return {f"={label.exact}", f"={label.joined}", f"={' '.join(sorted(label.stems))}"}


def _trigrams(label: Label) -> Iterator[str]:
    return (label.joined[start : start + 3] for start in range(len(label.joined) - 2))


def _keys(label: Label) -> set[str]:
    return _whole_keys(label).union(_trigrams(label) if label.is_preferred else ())
