"""How import time and memory grow from a tenth of the records to all of them."""

import tempfile
from pathlib import Path

import click

from .measuring import INTERPI, measure
from .records import NATIONAL_SIZE, write_file


@click.command()
@click.option("--records", default=NATIONAL_SIZE, show_default=True)
def main(records: int) -> None:
    costs = []
    for size in (records // 10, records):
        with tempfile.TemporaryDirectory() as folder:
            write_file(Path(folder, "records.mrc"), size)
            costs.append(cost := measure([INTERPI, "--data", "var", "import", "records.mrc"], Path(folder)))
            click.echo(f"{cost.output}: {cost.seconds:.0f} s, {cost.peak_bytes / 1e9:.2f} GB")
    tenth, whole = costs
    click.echo(
        f"time ratio {whole.seconds / tenth.seconds:.1f}, memory ratio {whole.peak_bytes / tenth.peak_bytes:.1f}"
    )


if __name__ == "__main__":
    main()
