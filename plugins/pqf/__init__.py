"""PQF, the prefix query format of INTERPI and YAZ."""

from interpi.core.extensions import Dialect
from interpi.core.hookspecs import hookimpl

from .attributes import USE, Attributes, sort_key_for, term_for
from .parser import parse, parse_sort

__all__ = ["USE", "Attributes", "parse", "parse_sort", "sort_key_for", "term_for"]


@hookimpl
def interpi_dialects() -> list[Dialect]:
    return [Dialect("pqf", parse, parse_sort)]
