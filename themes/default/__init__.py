"""The default theme."""

from pathlib import Path

from interpi.core.extensions import Theme
from interpi.core.hookspecs import hookimpl


@hookimpl
def interpi_themes() -> list[Theme]:
    return [Theme("default", Path(__file__).parent)]
