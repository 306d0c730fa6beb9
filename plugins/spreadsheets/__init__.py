"""CSV and xlsx: one entity in a row, as small museums keep them."""

from functools import partial

from interpi.core.hookspecs import hookimpl
from interpi.core.transfer.formats import Format

from . import columns, delimited, reading, workbook

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@hookimpl
def interpi_formats() -> list[Format]:
    return [
        Format(
            name,
            title,
            media_type,
            name,
            syntax.write,
            partial(reading.read, syntax.sheets),
            syntax.recognise,
            columns=partial(reading.columns_of, syntax.sheets),
            fields=columns.TITLES,
        )
        for name, title, media_type, syntax in (
            ("csv", "CSV", "text/csv", delimited),
            ("xlsx", "Excel", XLSX, workbook),
        )
    ]
