"""Import in the browser: upload, see what would happen, and run it in the background."""

from interpi.core.extensions import Endpoint, Task
from interpi.core.hookspecs import hookimpl

from . import pages, working
from .jobs import Jobs


@hookimpl
def interpi_endpoints() -> list[Endpoint]:
    return [Endpoint("uploads", pages.include)]


@hookimpl
def interpi_tasks() -> list[Task]:
    return [Task("uploads", lambda base: Jobs(base).next_waiting() is not None, working.work_off)]
