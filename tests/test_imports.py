"""Imports run one way."""

import ast
import graphlib
import importlib.util
import re

from .support import ROOT


def imports_in(path):
    """Each module that is loaded with this one. Imports for type checkers alone are not."""
    package = ".".join(("interpi", *path.parent.relative_to(ROOT).parts))
    for node in (
        node for top in ast.parse(path.read_text()).body if not isinstance(top, ast.If) for node in ast.walk(top)
    ):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{each.name}" if f"{module}.{each.name}" in FILES else module for each in node.names)


FILES = {
    ".".join(("interpi", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__"): path
    for folder in ("core", "plugins", "themes")
    for path in ROOT.glob(f"{folder}/**/*.py")
}
IMPORTS = {module: {each for each in imports_in(path) if each.startswith("interpi")} for module, path in FILES.items()}
PAIRS = [(module, imported) for module, loaded in IMPORTS.items() for imported in loaded]


def test_the_core_imports_no_plugin_or_theme():
    assert [pair for pair in PAIRS if pair[0].startswith("interpi.core") > pair[1].startswith("interpi.core")] == []


def test_there_are_no_cycles():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) >= len(FILES) > 100


def test_a_plugin_uses_only_the_top_level_of_another():
    foreign = (
        pair
        for pair in PAIRS
        if pair[1].startswith("interpi.plugins") and pair[0].split(".")[2] != pair[1].split(".")[2]
    )
    for module, imported in (pair for pair in foreign if pair[1].count(".") > 2):
        plugin, _, name = imported.rpartition(".")
        assert name in getattr(importlib.import_module(plugin), "__all__", ()), (module, imported)


def test_plugins_use_only_the_modules_that_the_guide_calls_public():
    section = (ROOT / "docs/plugins.md").read_text().partition("## Public names")[2]
    rows = (re.findall(r"`([\w.]+)`", line) for line in section.splitlines() if line.startswith("| `interpi.core"))
    public = {f"{package}.{name}" for package, *names in rows for name in names}
    used = {
        imported
        for module, imported in PAIRS
        if imported.startswith("interpi.core") > module.startswith("interpi.core")
    }
    assert (sorted(used - public), sorted(public - FILES.keys())) == ([], [])
