"""Runs the web server and the plugins' socket servers, in one process or several on the same sockets."""

import gc
import logging
import multiprocessing
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.process import BaseProcess
from typing import Any
from urllib.parse import urlsplit

from waitress.server import create_server

from ..errors import SetupError
from ..knowledge_base import KnowledgeBase
from ..web.app import make_app
from .settings import Settings
from .signals import start_helper_process
from .upkeep import Upkeep

WEB = "web"
THREADS = 16
DRAIN_SECONDS = 20
MAX_REQUEST_BYTES = 1 << 30


class Listening:
    """The sockets, bound before anything slow is done so that a taken port is reported at once."""

    def __init__(self, base: KnowledgeBase, host: str, port: int, ports: Mapping[str, int]) -> None:
        self.sockets: dict[str, socket.socket] = {}
        wanted = {name: ports.get(name, server.default_port) for name, server in base.registry.socket_servers.items()}
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        for name, number in {WEB: port, **wanted}.items():
            try:
                self.sockets[name] = socket.create_server((host, number), family=family, backlog=1024)
            except OSError as error:
                self.__exit__()
                option = "--port" if name == WEB else f"--{name}-port"
                cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
                raise SetupError(
                    f"Cannot listen on {host}:{number}: {cause}. Choose another {option} or --host."
                ) from error
        self._shown_host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)

    def address(self, name: str) -> str:
        return f"{self._shown_host}:{self.sockets[name].getsockname()[1]}"

    def __enter__(self) -> "Listening":
        return self

    def __exit__(self, *details: object) -> None:
        for bound in self.sockets.values():
            bound.close()


def run(base: KnowledgeBase, listening: Listening, workers: int, announce: Callable[[str], None]) -> None:
    """Serve until the process is interrupted or told to stop."""
    base.settings.own_address = f"http://{listening.address(WEB)}"

    def ready() -> None:
        for name in listening.sockets.keys() - {WEB}:
            announce(f"{name} listens on {listening.address(name)}")
        announce(f"interpi is running at {base.settings.own_address}/")

    with _helpers(base.settings, listening.sockets, workers - 1):
        _serve(base, listening.sockets, ready)


def _serve(base: KnowledgeBase, sockets: Mapping[str, socket.socket], ready: Callable[[], None]) -> None:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    web = create_server(
        make_app(base),
        sockets=[sockets[WEB]],
        threads=THREADS,
        ident="interpi",
        connection_limit=1000,
        asyncore_use_poll=True,
        max_request_body_size=MAX_REQUEST_BYTES,
        url_prefix=urlsplit(base.settings.base_url).path,
        **_behind_proxy(base.settings),
    )
    with ExitStack() as running:
        upkeep = Upkeep(base)
        upkeep.start()
        running.callback(upkeep.stop)
        for name, server in base.registry.socket_servers.items():
            running.enter_context(server.serve(base, sockets[name]))
        gc.freeze()
        ready()
        _run_until_stopped(web)


def _run_until_stopped(web: Any) -> None:
    """waitress would drop the answers that are not yet sent, so it is only stopped once it has none."""

    def is_busy() -> bool:
        return any(channel.requests or channel.total_outbufs_len for channel in list(web.active_channels.values()))

    serving = threading.Thread(target=web.run, name="web", daemon=True)
    serving.start()
    try:
        while serving.is_alive():
            time.sleep(0.5)
    except (SystemExit, KeyboardInterrupt):
        web.accepting, deadline = False, time.monotonic() + DRAIN_SECONDS
        while is_busy() and time.monotonic() < deadline:
            time.sleep(0.02)
        logging.getLogger("waitress").setLevel(logging.ERROR)  # it warns when its socket is closed
        logging.getLogger("interpi").info("Stopped.")


def _behind_proxy(settings: Settings) -> dict[str, Any]:
    trusted = settings.text("proxy.trusted")
    return (
        {"trusted_proxy": trusted, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto x-forwarded-host"}
        if trusted
        else {}
    )


@contextmanager
def _helpers(settings: Settings, sockets: Mapping[str, socket.socket], count: int) -> Iterator[None]:
    context = multiprocessing.get_context("spawn")
    processes: list[BaseProcess] = [context.Process(target=_work, args=(settings, sockets)) for _ in range(count)]
    for process in processes:
        process.start()
    try:
        yield
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join()


def _work(settings: Settings, sockets: Mapping[str, socket.socket]) -> None:
    start_helper_process()
    with suppress(KeyboardInterrupt), KnowledgeBase(settings) as base:
        _serve(base, sockets, lambda: None)
