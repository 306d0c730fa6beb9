"""A Z39.50 version 3 server."""

from interpi.core.extensions import SocketServer
from interpi.core.hookspecs import hookimpl

from .server import serving


@hookimpl
def interpi_socket_servers() -> list[SocketServer]:
    return [SocketServer("z3950", 2100, serving)]
