"""The W3C Reconciliation API 0.2, as OpenRefine uses it. It shows the public view."""

from pathlib import Path

from pyramid.config import Configurator

from interpi.core.extensions import Endpoint
from interpi.core.hookspecs import hookimpl

from . import service


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    def include(config: Configurator) -> None:
        config.add_theme_folder(Path(__file__).parent)
        config.add_pages([("reconcile_preview", "/reconcile/preview", "GET", service.preview, None)])
        config.add_route("reconcile", "/reconcile{part:(/.*)?}", request_method=("GET", "POST"))
        config.add_view(service.serve, route_name="reconcile", require_csrf=False)

    return [Endpoint("reconcile", include)]
