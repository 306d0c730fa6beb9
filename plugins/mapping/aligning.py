"""Weighs the four methods against each other, and says which relation holds between two concepts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from interpi.core.errors import translatable

from . import lexical
from .vectors import Vectors
from .vocabulary import Concept

NEIGHBOURS = translatable("neighbours that match each other")
CONTEXT = translatable("similar notes and surroundings")
INSTANCES = translatable("they index the same things")
THIRD = translatable("both are mapped to the same concept")
UNDER_MATCH = translatable("the concept above one of them matches the other")

EXACT, CLOSE, ANCHOR, PROPOSED = 0.78, 0.65, 0.85, 0.45
RIVAL_MARGIN = 0.08
GRAPH_WEIGHT, VECTOR_WEIGHT, INSTANCE_WEIGHT = 0.15, 0.15, 0.7
MAX_FAMILY = 400
MAX_WEAK = 3
# Thesauri list narrower terms among the variants.
_NEED_MORE = {lexical.CONTAINED, lexical.SAME_VARIANT, lexical.SAME_FORM}


@dataclass
class Proposal:
    """`relation` says what the target is to the source: exact, close, broad, narrow or related."""

    source: Concept
    target: Concept
    lexical: float
    reasons: list[str] = field(default_factory=list)
    score: float = 0
    relation: str = ""

    @property
    def confidence(self) -> float:
        """The score can pass 1, which still tells rivals apart."""
        return min(self.score, 1)


def align(sources: Sequence[Concept], targets: Sequence[Concept]) -> list[Proposal]:
    """The best first for each source concept."""
    labels = {concept: lexical.labels_of(concept) for concept in (*sources, *targets)}
    kinds = set().union(*(lexical.kinds_among([labels[each] for each in side]) for side in (sources, targets)))
    vectors, pairs = Vectors(sources, targets), dict[tuple[Concept, Concept], Proposal]()

    def consider(source: Concept, target: Concept) -> None:
        if (source, target) not in pairs and source.uri != target.uri:
            score, reason = lexical.compare(labels[source], labels[target], kinds)
            pairs[source, target] = Proposal(source, target, score, [reason] if score > 0.4 else [])

    for source, target in _candidates(sources, targets, labels, vectors):
        consider(source, target)
    anchors: dict[Concept, set[Concept]] = defaultdict(set)
    for (source, target), pair in list(pairs.items()):
        if pair.lexical >= ANCHOR:
            anchors[source].add(target)
            for role, ones in source.neighbours.items():
                others = target.neighbours[role]
                for one, other in ((a, b) for a in ones for b in others if len(ones) * len(others) <= MAX_FAMILY):
                    consider(one, other)
    numbers = {concept: number for side in (sources, targets) for number, concept in enumerate(side)}
    for (source, target), pair in pairs.items():
        _weigh(pair, _graph_agreement(pair, anchors), vectors.cosine(numbers[source], numbers[target]))
    proposed = _classified([pair for pair in pairs.values() if pair.score >= PROPOSED], labels)
    return sorted(proposed, key=lambda pair: (pair.source.uri, -pair.score, pair.target.uri))


def _identities(concept: Concept) -> set[str]:
    own = (mapping.uri for mapping in concept.entity.mappings if mapping.type == "exact")
    return {uri.partition("://")[2] or uri for uri in (concept.uri, *own)}


def _candidates(
    sources: Sequence[Concept], targets: Sequence[Concept], labels: dict[Concept, list[lexical.Label]], vectors: Vectors
) -> Iterator[tuple[Concept, Concept]]:
    by_label, holders = lexical.LabelIndex([labels[target] for target in targets]), defaultdict(list)
    for number, target in enumerate(targets):
        for thing in target.instances | _identities(target):
            holders[thing].append(number)
    for number, source in enumerate(sources):
        things = sorted(source.instances | _identities(source))
        sharing = Counter(other for thing in things for other in holders.get(thing, ()))
        found = by_label.candidates(labels[source]).union(vectors.nearest(number), dict(sharing.most_common(5)))
        yield from ((source, targets[other]) for other in sorted(found))


def _graph_agreement(pair: Proposal, anchors: dict[Concept, set[Concept]]) -> float:
    """The second method: in how many directions the two have neighbours that match, from 0 to 1."""
    agreeing = sum(
        any(not anchors[one].isdisjoint(pair.target.neighbours[role]) for one in ones if one in anchors)
        for role, ones in pair.source.neighbours.items()
    )
    return min(agreeing / 1.5, 1)


def _instance_overlap(pair: Proposal) -> float:
    """The fourth method: a Jaccard coefficient that one or two shared things cannot make high."""
    ones, others = pair.source.instances, pair.target.instances
    return len(ones & others) / (len(ones | others) + 1) if ones and others else 0


def _weigh(pair: Proposal, graph: float, cosine: float) -> None:
    overlap = _instance_overlap(pair)
    is_identified = not _identities(pair.source).isdisjoint(_identities(pair.target))
    named = max(pair.lexical, 0.6 * cosine, 0.9 * is_identified)
    score = named - 0.1 + GRAPH_WEIGHT * graph + VECTOR_WEIGHT * cosine
    pair.score = round(score + max(1 - score, 0) * INSTANCE_WEIGHT * overlap, 3)
    evidence = ((is_identified, THIRD), (graph > 0, NEIGHBOURS), (cosine > 0.4, CONTEXT), (overlap > 0.1, INSTANCES))
    pair.reasons += [reason for holds, reason in evidence if holds]


def _is_equivalence(pair: Proposal, rivals: list[Proposal]) -> bool:
    """A pair with no near rival needs less. A vocabulary can have one concept twice, so near rivals can both hold."""
    lead = pair.score - max((rival.score for rival in rivals), default=0)
    if pair.score < EXACT:
        return pair.score >= CLOSE and lead > RIVAL_MARGIN and not _NEED_MORE.intersection(pair.reasons)
    # A vocabulary that has both "cave" and "caves" means two things by them.
    is_outspelled = pair.reasons[:1] == [lexical.SAME_FORM] and any(rival.lexical == 1 for rival in rivals)
    return lead >= -RIVAL_MARGIN and not is_outspelled


def _classified(pairs: list[Proposal], labels: dict[Concept, list[lexical.Label]]) -> Iterator[Proposal]:
    by_concept: dict[Concept, list[Proposal]] = defaultdict(list)
    for pair in sorted(pairs, key=lambda pair: -pair.score):
        by_concept[pair.source].append(pair)
        by_concept[pair.target].append(pair)
    exact = []
    for pair in pairs:
        rivals = [each for end in (pair.source, pair.target) for each in by_concept[end][:MAX_WEAK] if each is not pair]
        if _is_equivalence(pair, rivals):
            pair.relation = "exact"
            exact.append(pair)
    matched = {end for pair in exact for end in (pair.source, pair.target)}
    inherited = {(pair.source, pair.target): pair for pair in _inherited(exact, matched)}
    yield from (*exact, *inherited.values())
    for pair in pairs:
        is_open = not {pair.source, pair.target} <= matched and (pair.source, pair.target) not in inherited
        if is_open and any(pair is best for best in by_concept[pair.source][:MAX_WEAK]):
            pair.relation = _weak_relation(pair, labels[pair.source], labels[pair.target])
            yield pair


def _weak_relation(pair: Proposal, ones: list[lexical.Label], others: list[lexical.Label]) -> str:
    """More words make a narrower concept, and so does a small share of the other's instances."""
    own, theirs = pair.source.instances, pair.target.instances
    is_nested = len(own & theirs) > max(0.8 * min(len(own), len(theirs)), 2)
    if is_nested and max(len(own), len(theirs)) > 1.5 * min(len(own), len(theirs)):
        return "broad" if len(own) < len(theirs) else "narrow"
    if pair.reasons[:1] == [lexical.CONTAINED] and lexical.contains(ones, others) != lexical.contains(others, ones):
        return "broad" if lexical.contains(ones, others) else "narrow"
    return "close" if pair.score >= CLOSE else "related"


def _inherited(exact: list[Proposal], matched: set[Concept]) -> Iterator[Proposal]:
    """A concept with no equivalent is narrower than the equivalent of the concept above it."""
    for pair in exact:
        for child in (each for each in pair.source.neighbours["narrower"] if each not in matched):
            yield Proposal(child, pair.target, 0, [UNDER_MATCH], round(pair.score * 0.8, 3), "broad")
        for child in (each for each in pair.target.neighbours["narrower"] if each not in matched):
            yield Proposal(pair.source, child, 0, [UNDER_MATCH], round(pair.score * 0.8, 3), "narrow")
