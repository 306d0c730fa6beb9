"""Loads, deduplicates and indexes generated bibliographic records, and a tenth as many."""

import random
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import click

from interpi.plugins.marc21 import Field, MarcRecord, iso2709

from .measuring import INTERPI, measure, row
from .records import NATIONAL_SIZE, Generator, subfielded

SOURCES = 5


def _isbn(number: int) -> str:
    twelve = f"97880{number:07d}"
    return twelve + str(-sum(int(digit) * (3 if i % 2 else 1) for i, digit in enumerate(twelve)) % 10)


def records(chance: random.Random) -> Iterator[tuple[int, MarcRecord]]:
    """Each with its source. An edition is in one to four of them, which leave out different things."""
    names = Generator(NATIONAL_SIZE)
    for edition in count():
        author, year, pages = (
            f"{names.surname()}, {names.forename()}",
            chance.randint(1900, 2025),
            chance.randint(30, 700),
        )
        title, subtitle = (" ".join(names.word() for _ in range(chance.randint(1, 4))) for _ in range(2))
        publisher, topics = names.place(), [names.topic(), names.topic()]
        for source in chance.sample(range(SOURCES), chance.choice((1, 1, 1, 2, 2, 3, 4))):
            fields = [
                Field("001", data=str(edition)),
                Field("008", data=f"100115s{year}    xr {' ' * 17}cze  "),
                subfielded("020", "  ", ("a", _isbn(edition) * (year > 1988 and chance.random() < 0.9))),
                subfielded("100", "1 ", ("a", author), ("7", f"x100{edition % 600_000:07d}")),
                subfielded("245", "10", ("a", title.capitalize()), ("b", subtitle * (chance.random() < 0.7))),
                subfielded("260", "  ", ("a", "Praha :"), ("b", f"{publisher},"), ("c", str(year))),
                subfielded("300", "  ", ("a", f"{pages} s.")),
                *(subfielded("650", "07", ("a", topic)) for topic in topics),
                subfielded("910", "  ", ("a", f"ABA00{source}")),
                subfielded("996", "  ", ("b", f"26{edition:08d}"), ("c", f"2-{edition}"), ("l", "Sklad"), ("s", "A")),
            ]
            yield (
                source,
                MarcRecord("00000nam a2200000 i 4500", [each for each in fields if each.data or each.subfields]),
            )


def _load(folder: Path, size: int) -> tuple[float, int]:
    folder.mkdir()
    contents, editions = [bytearray() for _ in range(SOURCES)], set()
    for source, record in islice(records(random.Random(1)), size):
        contents[source] += iso2709.encode(record)
        editions.add(record.number)
    costs, command = [], [INTERPI, "--data", str(folder / "data"), "catalog"]
    for source, content in enumerate(contents):
        (folder / "file.mrc").write_bytes(content)
        costs.append(measure([*command, "import", folder / "file.mrc", "--source", f"s{source}"]))
    merged = {line.partition("\t")[0] for line in measure([*command, "clusters"]).output.splitlines()}
    click.echo(f"{size} records of {len(editions)} editions gave {len(merged)} merged records")
    return sum(cost.seconds for cost in costs), max(cost.peak_bytes for cost in costs)


@click.command()
@click.option("--records", "size", default=500_000, show_default=True)
def main(size: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        tenth, whole = (_load(Path(name, str(each)), each) for each in (size // 10, size))
    row("catalogue import / a tenth", whole[0], tenth[0], "s")
    click.echo(f"peak memory {whole[1] / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
