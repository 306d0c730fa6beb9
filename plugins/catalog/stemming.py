"""Gives the forms of a Czech noun or adjective one stem. It works on folded words, so diacritics do not matter."""

import re
from functools import lru_cache

_ENDING = re.compile(
    "(?<=...)(?:atech|atum|ovych|ovymi|oveho|ovemu|ovou|ovym|ich|ych|ech|ach|ami|emi|imi|ymi|eho|emu|iho|imu|ove|ovi"
    "|ovy|ova|ovo|ovu|uv|ou|em|im|ym|um|am|[aeiouy])$"
)
_FLEETING_E = re.compile("(?<=..[^aeiouy])e(?=[kcnlbv]$)")
_SOFTENED = (("ct", "ck"), ("st", "sk"), ("c", "k"), ("z", "h"))


@lru_cache(maxsize=200_000)
def stem(word: str) -> str:
    """`Čapek` and `Čapkovi`, `válka` and `válce`, `český` and `čeští`."""
    if not word.isalpha():
        return word
    root = _FLEETING_E.sub("", _ENDING.sub("", word))
    return next((root.removesuffix(soft) + hard for soft, hard in _SOFTENED if root.endswith(soft)), root)
