"""The code, the translations and the docs agree."""

import re

from interpi.core import hookspecs
from interpi.core.cli.main import interpi
from interpi.core.registry import Registry
from interpi.core.runtime.settings import DEFAULTS, Settings
from interpi.plugins.pqf import USE

from . import translations
from .support import ROOT

DOCS = "\n".join(path.read_text() for path in (ROOT / "README.md", *ROOT.glob("docs/*.md")))


def test_the_core_imports_no_plugin_or_theme():
    importing = re.compile(r"^\s*(from|import) (interpi\.|\.+)(plugins|themes)", re.MULTILINE)
    assert [path for path in ROOT.glob("core/**/*.py") if importing.search(path.read_text())] == []


def test_every_text_is_translated_with_the_same_places():
    czech = translations.czech()
    for message in (message for message in translations.extracted() if message.id):
        translated = czech.get(message.id)
        assert translated, f"run `make translations` and translate: {message.id}"
        for text in translated.string if message.pluralizable else [translated.string]:
            assert text, message.id
            assert set(re.findall(r"%\(\w+\)", text)) == set(re.findall(r"%\(\w+\)", str(message.id))), message.id


def test_every_hook_setting_command_and_format_is_documented():
    registry = Registry(Settings())
    hooks = [name for name in vars(hookspecs) if name.startswith("interpi_")]
    commands = [f"interpi {name}" for name in (*interpi.commands, *registry.commands)]
    assert [name for name in (*hooks, *DEFAULTS, *commands, *registry.formats) if f"`{name}" not in DOCS] == []


def test_every_use_attribute_is_documented():
    assert set(map(str, USE)) <= set(re.findall("[0-9]+", (ROOT / "docs/queries.md").read_text()))
