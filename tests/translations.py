"""Finds the texts that need translating. `make translations` runs this to bring the catalogue up to date."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
CATALOGUE = ROOT / "themes/default/locale/cs.po"


def extracted():
    template = Catalog()
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    keywords = {**DEFAULT_KEYWORDS, "translatable": None, "worded": None}
    for folder in ("core", "plugins", "themes"):
        for _, _, message, _, _ in extract_from_dir(ROOT / folder, methods, {"**.html": {"silent": "false"}}, keywords):
            template.add(message)
    return template


def czech():
    with CATALOGUE.open("rb") as file:
        return read_po(file, locale="cs")


def save(catalogue):
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=110, sort_output=True, ignore_obsolete=True)


if __name__ == "__main__":
    catalogue = czech()
    catalogue.update(extracted(), no_fuzzy_matching=True, update_creation_date=False)
    save(catalogue)
    for message in catalogue:
        if message.id and not all(message.string if message.pluralizable else [message.string]):
            print(message.id)
