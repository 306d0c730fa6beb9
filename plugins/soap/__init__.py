"""INTERPI's web service: SOAP 1.1, document/literal."""

from pyramid.config import Configurator

from interpi.core.extensions import Endpoint
from interpi.core.hookspecs import hookimpl

from .envelope import serve

PATHS = {"soap": "/soap", "soap_original": "/csp/interpi/cust.interpi.ws.soap.cls"}


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    return [Endpoint("soap", _include)]


def _include(config: Configurator) -> None:
    for name, path in PATHS.items():
        config.add_route(name, path, request_method=("GET", "POST"))
        config.add_view(serve, route_name=name, require_csrf=False)
