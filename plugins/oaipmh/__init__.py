"""An OAI-PMH 2.0 provider."""

from pyramid.config import Configurator

from interpi.core.extensions import Endpoint
from interpi.core.hookspecs import hookimpl

from .verbs import serve


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    def include(config: Configurator) -> None:
        config.add_route("oai", "/oai", request_method=("GET", "POST"))
        config.add_view(serve, route_name="oai", require_csrf=False)

    return [Endpoint("oaipmh", include)]
