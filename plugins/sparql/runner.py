"""Runs one query, in a process that can be killed. It imports nothing of ours, so that it starts at once.

The request comes as JSON on standard input. The first line of the output is the media type, and the rest the result.
"""

import json
import os
import re
import secrets
import sys

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat, Store

REFUSED = 3
MAX_MEMORY_BYTES = 2 << 30


def _limit(seconds: int) -> None:
    """The parent kills this process in time. These hold if the parent itself is killed."""
    if sys.platform != "win32":
        import resource

        os.nice(10)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds + 1, seconds + 1))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def _without_service(query: str, prefixes: dict[str, str]) -> None:
    """With the word spelled otherwise, a query still parses unless it was the keyword."""
    word = "".join(secrets.choice("abcdefghijklmnopqrstuvwxyz") for _ in range(7))
    try:
        Store().query(re.sub("service", word, query, flags=re.IGNORECASE), prefixes=prefixes)
    except SyntaxError as error:
        if re.search(r"service\s*(silent\s*)?[<?$\w:]", query, re.IGNORECASE):
            raise SyntaxError(f"SERVICE is refused. If the query has none, its syntax is wrong: {error.msg}") from None
        raise


def main() -> None:
    asked = json.load(sys.stdin.buffer)
    _limit(asked["seconds"])
    query = re.sub(
        r"\\(?:u|U0000)00([4-7][0-9A-Fa-f])",
        lambda m: c if (c := chr(int(m[1], 16))).isalpha() else m[0],
        asked["query"],
    )
    try:
        if "service" in query.lower():
            _without_service(query, asked["prefixes"])
        result = Store.read_only(asked["store"]).query(query, prefixes=asked["prefixes"])
    except SyntaxError as error:
        sys.stderr.buffer.write(str(error.msg).encode()[:2000])
        sys.exit(REFUSED)
    output, media_type = sys.stdout.buffer, asked["graph" if isinstance(result, QueryTriples) else "results"]
    output.write(f"{media_type}\n".encode())
    if isinstance(result, QueryTriples):
        result.serialize(output, RdfFormat.from_media_type(media_type))
    else:
        result.serialize(output, QueryResultsFormat.from_media_type(media_type))


if __name__ == "__main__":
    main()
