"""SRU 1.1, 1.2 and 2.0: explain, searchRetrieve and scan."""

from pyramid.config import Configurator

from interpi.core.extensions import Endpoint
from interpi.core.hookspecs import hookimpl

from .operations import serve


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    return [Endpoint("sru", _include)]


def _include(config: Configurator) -> None:
    for name, path in (("sru", "/sru"), ("sru_database", "/sru/{database}")):
        config.add_route(name, path, request_method=("GET", "POST"))
        config.add_view(serve, route_name=name, require_csrf=False)
