import pytest

from ..people import add_account
from ..search.test_pqf import load_people
from ..support import serving


@pytest.fixture(scope="session")
def world(open_base, back_end):
    """A running server whose first nine entities are those of the PQF examples. Tests add others."""
    with open_base(back_end) as base:
        load_people(base)
        add_account(base, "institution", scope=["o"])
        with serving(base) as server:
            base.url = server.url
            base.z3950 = next(line.split()[-1] for line in server.printed.splitlines() if line.startswith("z3950"))
            yield base
