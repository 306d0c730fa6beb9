"""pytest fixtures for plugin authors. Put `pytest_plugins = ["interpi.core.testing"]` in your `conftest.py`.

PYTEST_DONT_REWRITE
"""

import secrets
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pytest

from .knowledge_base import KnowledgeBase
from .runtime.mongod import EmbeddedMongo
from .runtime.settings import Settings
from .web.app import make_app


def config_file(settings: Settings) -> Path:
    """An ini file with which a command opens the same base."""
    lines = (f"{name} = {value}".replace("%", "%%") for name, value in settings.values.items())
    (path := settings.data_dir / "test.ini").write_text("\n".join(["[app:main]", *lines]), encoding="utf-8")
    return path


@contextmanager
def running_server(command: Sequence[str | Path], *options: str) -> Iterator[Any]:
    """`serve` after the command, on free ports. The process has `url`, and `printed` up to that address."""
    started = [*command, "serve", "--port", "0", "--z3950-port", "0", *options]
    server: Any = subprocess.Popen(started, stdout=subprocess.PIPE, text=True)
    with server:
        try:
            server.printed = ""
            while "is running at" not in server.printed:
                line = server.stdout.readline()
                assert line, f"the server stopped after printing: {server.printed}"
                server.printed += line
            server.url = server.printed.split()[-1].rstrip("/")
            yield server
        finally:
            server.terminate()
            server.wait(60)


@pytest.fixture(scope="session")
def interpi_mongod(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Callable[[str], str]]:
    """The address of one real mongod, as a function of the database's name."""
    server = EmbeddedMongo(tmp_path_factory.mktemp("mongod") / "mongodb")
    url = server.join()
    yield lambda name: url.replace("/interpi?", f"/{name}?")
    server.leave()


@pytest.fixture
def interpi_settings() -> dict[str, str]:
    """Override it to change settings, such as `theme`."""
    return {}


@pytest.fixture
def interpi_base(
    interpi_mongod: Callable[[str], str], interpi_settings: dict[str, str], tmp_path: Path
) -> Iterator[KnowledgeBase]:
    """A base of the test's own, with the demonstration data and every installed plugin."""
    usual = {"data_dir": str(tmp_path / "interpi"), "mongodb.url": interpi_mongod(f"test_{secrets.token_hex(4)}")}
    with KnowledgeBase(Settings(usual | {"accounts.bcrypt_rounds": "4"} | interpi_settings)) as base:
        base.registry.manager.hook.interpi_load_demo(base=base)
        base.indexer.catch_up()
        yield base


@pytest.fixture
def interpi_site(interpi_base: KnowledgeBase) -> Any:
    """A WebTest client of its web application."""
    from webtest import TestApp

    return TestApp(make_app(interpi_base), extra_environ={"HTTP_ACCEPT_LANGUAGE": "en"})


@pytest.fixture
def interpi_server(interpi_base: KnowledgeBase) -> Iterator[str]:
    """The address of a real `interpi serve` on it."""
    command = (Path(sys.executable).with_name("interpi"), "--config", config_file(interpi_base.settings))
    with running_server(command) as server:
        yield server.url
