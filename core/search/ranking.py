"""Reads what people type into one search box, and says what comes first."""

import re

from .criteria import MAX_TERM_WORDS
from .documents import MAX_KEYWORD_LENGTH, PROMINENCE_STEPS, START_LENGTHS, name_bag
from .folding import spelled_words, words
from .index import Clause, Either, Every, OneOf, Token, Tokens, Weights
from .query import And, Match, Query, Term, check_length

_PARTS = re.compile(r'["„“”]([^"„“”]*)["„“”]|(\S+)')
PROMINENCE: Weights = [(OneOf("prominence", (str(step),)), 1.0) for step in PROMINENCE_STEPS]


def simple_query(text: str, criterion: str = "any") -> Query:
    """Every word must occur. Quotes make a phrase, and a final `*` truncates."""
    check_length(text)
    terms = [
        Term(criterion, phrase or word, Match.PHRASE if phrase else Match.WORDS, truncated=word.endswith("*"))
        for phrase, word in _PARTS.findall(text)
        if words(phrase or word)
    ]
    return And(tuple(terms)) if terms or not text.strip() else Term(criterion, text)


def weights(text: str, *, unfinished: bool = False) -> Weights:
    """Each weight is above the sum of those after it, so the tiers never mix."""
    folded = words(text)[:MAX_TERM_WORDS]
    if not folded:
        return PROMINENCE
    unfinished = unfinished or text.rstrip().endswith("*")

    def all_in(field: str, found: list[str]) -> Clause:
        tokens = (Token(word, unfinished and i == len(found)) for i, word in enumerate(found, 1))
        return Every(tuple(Tokens(field, (token,)) for token in tokens))

    bag = name_bag(folded)
    start = " ".join(folded)[:MAX_KEYWORD_LENGTH]
    leads: Clause = Tokens("heading", (Token(start, True),)) if unfinished else OneOf("exact", (f"main {bag}",))
    return [
        (OneOf("exact", (f"preferred {bag}",)), 128),
        (Every((OneOf("exact", (f"variant {bag}",)),), (OneOf("exact", (f"preferred {bag}",)),)), 64),
        (all_in("preferred", folded), 32),
        (all_in("name", folded), 16),
        (all_in("spelled", spelled_words(text)[:MAX_TERM_WORDS]), 8),
        (leads, 4),
        *PROMINENCE,
    ]


def first_letters(text: str) -> tuple[Clause, Weights] | None:
    """For the first few letters typed: a quick way to the names that `weights` would put first."""
    folded = words(text)
    if len(folded) != 1 or len(folded[0]) not in START_LENGTHS:
        return None
    exact = weights(text)[:2]
    as_typed = OneOf("start", ("".join(spelled_words(text)),))
    wanted = Either((OneOf("start", (folded[0],)), *(clause for clause, _ in exact)))
    return wanted, [*exact, *([(as_typed, 8)] if as_typed.values != (folded[0],) else []), *PROMINENCE]
