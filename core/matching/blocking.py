"""Finds the few pairs among a million profiles that are worth comparing, in about linear time.

Names meet when their words are equal, one slip apart, or one word short. Where a name is common, only those of its
holders meet that also share a year or a supplement.
"""

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from .profile import Profile, Words, Years
from .scoring import KINDRED, MAX_NAMES, REGISTERS, is_mistyped, with_qualifiers

FEW_PAIRS = 40
CROWD = 50  # so many with one identifier, or with one name and year, are compared only with their neighbours
MAX_WORDS = 30
MAX_JOINED_WORDS = 6

Pair = tuple[int, int]


class _Holder(NamedTuple):
    number: int
    entity_class: str
    begin: Years | None
    end: Years | None
    registers: int
    qualifiers: int


def _overlap(one: Years | None, other: Years | None) -> bool | None:
    return one and other and one[0] <= other[1] and other[0] <= one[1]


def _may_be_one(one: _Holder, other: _Holder) -> bool:
    """Two numbers in one register mean two things, unless dates say otherwise."""
    begins, ends = _overlap(one.begin, other.begin), _overlap(one.end, other.end)
    if begins is False or ends is False or one.number == other.number:
        return False
    return other.entity_class in KINDRED[one.entity_class] and bool(
        begins or ends or not one.registers & other.registers
    )


def _marks(holder: _Holder) -> Iterator[Hashable]:
    for side, years in enumerate((holder.begin, holder.end)):
        if years and years[1] - years[0] < 12:
            yield from ((side, year) for year in range(years[0], years[1] + 1))
    if holder.qualifiers:
        yield holder.qualifiers


class Blocks:
    def __init__(self) -> None:
        self._names: dict[Words, list[_Holder]] = defaultdict(list)
        self._first_with_key: dict[int, int] = {}
        self._sharing: dict[int, list[int]] = {}
        self._by_mark: dict[Words, dict[Hashable, list[_Holder]]] = {}

    def add(self, number: int, profile: Profile) -> None:
        registers = 0
        for key in profile.keys:
            registers |= sum(1 << bit for bit, register in enumerate(REGISTERS) if key.startswith(register))
            if (first := self._first_with_key.setdefault(hash(key), number)) != number:
                self._sharing.setdefault(hash(key), [first]).append(number)
        for name in profile.names[:MAX_NAMES]:
            qualifiers = hash(tuple(sorted(w for _, text in name.qualifiers for w in text))) if name.qualifiers else 0
            holder = _Holder(number, profile.entity_class, profile.begin, profile.end, registers, qualifiers)
            for form in {name.words, with_qualifiers(name)} if qualifiers else (name.words,):
                self._names[tuple(map(sys.intern, form[:MAX_WORDS]))].append(holder)

    def pairs(self) -> set[Pair]:
        found: set[Pair] = set()
        for numbers in self._sharing.values():
            found.update(combinations(numbers, 2) if len(numbers) <= CROWD else pairwise(numbers))
        equal = ((name, name) for name, holders in self._names.items() if len(holders) > 1)
        for names in (equal, self._near_names(), self._joined_names()):
            for one, other in names:
                found.update((a.number, b.number) for a, b in self._meeting(one, other) if _may_be_one(a, b))
        return {(a, b) if a < b else (b, a) for a, b in found}

    def _meeting(self, one: Words, other: Words) -> Iterator[tuple[_Holder, _Holder]]:
        if len(self._names[one]) * len(self._names[other]) <= FEW_PAIRS:
            yield from product(self._names[one], self._names[other])
            return
        fewer, more = sorted((self._marked(one), self._marked(other)), key=len)
        for mark, holders in fewer.items():
            others = more.get(mark, ())
            is_crowd = len(holders) * len(others) > CROWD**2
            yield from pairwise([*holders, *others]) if is_crowd else product(holders, others)

    def _marked(self, name: Words) -> dict[Hashable, list[_Holder]]:
        if (marked := self._by_mark.get(name)) is None:
            marked = {}
            for holder in self._names[name]:
                for mark in _marks(holder):
                    marked.setdefault(mark, []).append(holder)
            if len(self._names[name]) > 5:
                self._by_mark[name] = marked
        return marked

    def _near_names(self) -> Iterator[tuple[Words, Words]]:
        """Names of each length are grouped by all their words but one."""
        for length in {len(name) for name in self._names}:
            groups: dict[Words, list[str]] = defaultdict(list)
            for name in (name for name in self._names if len(name) == length):
                for position, word in enumerate(name):
                    groups[name[:position] + name[position + 1 :]].append(word)
            for rest, odd in groups.items():
                if len(rest) > 1 and rest in self._names and len(odd) <= CROWD:
                    yield from ((rest, _with(rest, word)) for word in odd)
                if len(odd) > 1:
                    yield from ((_with(rest, a), _with(rest, b)) for a, b in _near_words(odd, initials=bool(rest)))

    def _joined_names(self) -> Iterator[tuple[Words, Words]]:
        """A space too few."""
        known = {word for name in self._names for word in name}
        for name in (name for name in self._names if len(name) <= MAX_JOINED_WORDS):
            for first, second in permutations(name, 2):
                if first + second in known:
                    rest = tuple(word for word in name if word not in (first, second))
                    if (joined := _with(rest, first + second)) in self._names:
                        yield name, joined


def _with(words: Words, word: str) -> Words:
    return tuple(sorted((*words, word)))


def _near_words(words: Sequence[str], *, initials: bool) -> set[tuple[str, str]]:
    """Two words one slip apart become equal when each loses a letter at most."""
    found: set[tuple[str, str]] = set()
    if len(words) < 6:
        found.update(pair for pair in combinations(words, 2) if abs(len(pair[0]) - len(pair[1])) < 2)
    else:
        shortened: dict[str, list[str]] = defaultdict(list)
        for word in words:
            for form in {word, *[word[:i] + word[i + 1 :] for i in range(len(word))]}:
                shortened[form].append(word)
        found.update(pair for alike in shortened.values() if len(alike) > 1 for pair in combinations(alike, 2))
    letters = {word for word in words if len(word) == 1 and initials and len(words) <= CROWD}
    spelled_out = {(word[0], word) for word in words if word[0] in letters and len(word) > 1}
    return {(a, b) for a, b in found if is_mistyped((a,), (b,))} | spelled_out
