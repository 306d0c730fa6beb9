"""Groups records into editions. The result follows from the records and the decisions, never from their order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Protocol

from .keys import Keys
from .steps import STEPS, contradiction, first_step

BY_HAND = "by hand"
LARGE_BLOCK, WINDOW = 150, 20  # in a larger block, a record meets only its neighbours by title
_RANKS = {name: rank for rank, name in enumerate((BY_HAND, *STEPS))}

Decisions = Mapping[tuple[str, str], bool]  # for two keys in their order: joined, or kept apart


class Member(Protocol):
    key: str
    keys: Keys
    blocks: list[int]


@dataclass(eq=False)
class Group:
    """`reasons` are the joins that made it: two records' keys and the step."""

    members: list[str]
    descriptions: set[Keys]
    reasons: list[tuple[str, str, str]] = field(default_factory=list)


def _compared(records: Sequence[Member]) -> set[tuple[str, str]]:
    blocks: dict[int, list[Member]] = defaultdict(list)
    for record in records:
        for block in record.blocks:
            blocks[block].append(record)
    return {(min(pair), max(pair)) for block in blocks.values() if len(block) > 1 for pair in _pairs_in(block)}


def _pairs_in(block: list[Member]) -> Iterator[tuple[str, str]]:
    if len(block) <= LARGE_BLOCK:
        return combinations([record.key for record in block], 2)
    ordered = sorted(
        block, key=lambda r: (r.keys.title, r.keys.part_number, sorted(r.keys.publisher), r.keys.pages, r.key)
    )
    return ((one.key, other.key) for i, one in enumerate(ordered, 1) for other in ordered[i : i + WINDOW])


def grouped(records: Sequence[Member], decisions: Decisions) -> list[Group]:
    """The surest joins are made first. None is made that would put two contradicting records together."""
    keys = {record.key: record.keys for record in records}
    joins = {pair: step for pair in _compared(records) if (step := first_step(keys[pair[0]], keys[pair[1]]))}
    apart: dict[str, set[str]] = defaultdict(set)
    for (one, other), is_joined in decisions.items():
        if is_joined and one in keys and other in keys:
            joins[one, other] = BY_HAND
        elif not is_joined:
            apart[one].add(other)
            apart[other].add(one)
    groups = {key: Group([key], {keys[key]}) for key in keys}
    for (one, other), step in sorted(joins.items(), key=lambda join: (_RANKS[join[1]], join[0])):
        kept, added = sorted((groups[one], groups[other]), key=lambda group: -len(group.members))
        if kept is added or any(not apart[key].isdisjoint(kept.members) for key in added.members if key in apart):
            continue
        fresh = added.descriptions - kept.descriptions
        if step != BY_HAND and any(contradiction(a, b) for a in fresh for b in kept.descriptions - added.descriptions):
            continue
        kept.members += added.members
        kept.descriptions |= fresh
        kept.reasons += [*added.reasons, (one, other, step)]
        groups.update(dict.fromkeys(added.members, kept))
    return list(dict.fromkeys(groups.values()))
