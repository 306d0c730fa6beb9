"""The public site. Everything here shows the public view."""

from pyramid.config import Configurator

from . import browse, entity, search


def includeme(config: Configurator) -> None:
    pages = (
        ("home", "/", browse.home, "home.html"),
        ("browse_all", "/browse", browse.browse, "browse.html"),
        ("browse", "/browse/{entity_class}", browse.browse, "browse.html"),
        ("search", "/search", search.results, "search.html"),
        ("advanced", "/search/advanced", search.advanced, "advanced.html"),
        ("suggest", "/suggest", search.suggest, "json"),
        ("entity", "/entity/{id}", entity.entity, None),
    )
    for name, pattern, view, renderer in pages:
        config.add_route(name, pattern, request_method="GET")
        config.add_view(view, route_name=name, renderer=renderer)
