"""Catalogue cards: one plugin with a format, a dialect, an endpoint and a theme."""

from pathlib import Path

from interpi.core.extensions import Dialect, Endpoint, Theme
from interpi.core.hookspecs import hookimpl
from interpi.core.transfer.formats import Format, XmlForm

from . import cards, counts, dialect


@hookimpl
def interpi_formats() -> list[Format]:
    # With an XML form, a format is also offered over OAI-PMH, SRU and Z39.50.
    form = XmlForm(cards.NAMESPACE, "https://example.org/cards.xsd", cards.card)
    return [
        Format(
            "cards", "Catalogue cards", "application/x-cards+xml", "xml", cards.write, cards.read, cards.recognise, form
        )
    ]


@hookimpl
def interpi_dialects() -> list[Dialect]:
    return [Dialect("fields", dialect.parse)]


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    return [Endpoint("counts", counts.include)]


@hookimpl
def interpi_themes() -> list[Theme]:
    return [Theme("cardboard", Path(__file__).with_name("theme"), parent="default")]
