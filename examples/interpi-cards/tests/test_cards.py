from urllib.request import urlopen

import pytest

from interpi.core.transfer.importing import Importer
from interpi.core.transfer.reporting import Report
from interpi.core.transfer.source import Source


@pytest.fixture
def interpi_settings():
    return {"theme": "cardboard"}


def test_the_format_is_offered_everywhere(interpi_site):
    page = interpi_site.get("/search?dialect=fields&q=name:smetana+class:o").click("Smetana")
    assert b">Smetana, " in page.click("Catalogue cards").body
    assert b"<card " in interpi_site.get("/oai?verb=ListRecords&metadataPrefix=cards").body
    assert "cardboard.css" in page


def test_cards_are_imported(interpi_base, interpi_server, tmp_path):
    content = '<cards xmlns="https://example.org/cards"><card class="r">Kinští</card><card>?</card></cards>'
    with Importer(interpi_base, report := Report(tmp_path, print)) as importer:
        importer.load(Source(content.encode()))
    assert str(report) == "1 created, 0 updated, 0 unchanged, 1 rejected"
    assert b'"r": 4' in urlopen(f"{interpi_server}/counts").read()
