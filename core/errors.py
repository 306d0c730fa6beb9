"""Errors whose message is meant for the person who caused them."""


def translatable(text: str) -> str:
    """Mark a text for the message catalogue. Pages translate it when they show it."""
    return text


def worded(template: str, **values: object) -> str:
    """A sentence of a report, in English. A page knows it again by its template, and translates it."""
    return template % values


class InterpiError(Exception):
    """`template` is an English text with `%(name)s` places, which `values` fill."""

    def __init__(self, template: str, **values: object) -> None:
        super().__init__(template % values if values else template)
        self.template = template
        self.values = values


class SetupError(InterpiError):
    """A setting, a plugin, the platform or the stored data keeps the application from starting."""


class NotFoundError(InterpiError):
    """No such thing exists for this audience."""


class ForbiddenError(InterpiError):
    """The actor's role or scope, or the record's state, does not allow the action."""


class InputError(InterpiError):
    """A file, a record or a request cannot be used as it is."""


class TooLargeError(InputError):
    """A request is past a stated limit of size."""


class BusyError(InterpiError):
    """As much work of this kind is running as is allowed."""

    def __init__(self, template: str = "") -> None:
        super().__init__(template or translatable("The server is busy with such requests. Try again in a moment."))
