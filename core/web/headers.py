"""The headers that every answer gets."""

from pyramid.config import Configurator
from pyramid.events import NewResponse

from .request import PREFERENCES, Request

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
PREFERENCE_SECONDS = 365 * 24 * 3600


def includeme(config: Configurator) -> None:
    config.add_subscriber(_add_headers, NewResponse)


def is_secure(request: Request) -> bool:
    return bool(request.scheme == "https" or request.base.settings.base_url.startswith("https://"))


def _add_headers(event: NewResponse) -> None:
    request, response = event.request, event.response
    response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Referrer-Policy", "same-origin")
    if response.content_type != "text/html":
        return
    response.vary = (*(response.vary or ()), "Accept-Language", "Cookie")
    response.content_language = request.language
    for name, value in request.query:
        if value in PREFERENCES.get(name, ()):
            response.set_cookie(
                name,
                value.encode(),
                max_age=PREFERENCE_SECONDS,
                path=request.script_name or "/",
                httponly=True,
                samesite="Lax",
                secure=is_secure(request),
            )
