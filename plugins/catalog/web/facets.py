"""The catalogue's facets."""

from interpi.core.entities.languages import language_name
from interpi.core.errors import translatable
from interpi.core.web.facets import Facet
from interpi.core.web.request import Request

from ..fields import KINDS
from ..service import catalog_of


def _institution(request: Request, code: str) -> str:
    known = catalog_of(request.base).store.institutions.get(code)
    return (known and known.name) or code


FACETS = (
    Facet("type", "type", translatable("Type of document"), 10, lambda r, code: r.translate(KINDS.get(code, code))),
    Facet("online", "online", translatable("Access"), 1, lambda r, _: r.translate(translatable("available online"))),
    Facet("institution", "institution", translatable("Institution"), 20, _institution, has_many=True),
    Facet("year", "in_year", translatable("Year"), 15, is_numeric=True),
    Facet("language", "language", translatable("Language"), 12, lambda r, code: language_name(code, r.language)),
    Facet("author", "by", translatable("Author"), 15, has_many=True),
    Facet("subject", "about", translatable("Subject"), 15, has_many=True),
)
