"""Fixtures for tests in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from .support import ROOT

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_page(browser):
    """Opens a page in a fresh profile. A script error, a policy violation or a foreign request fails the test."""
    contexts, faults = [], []

    def opener(url, **options):
        contexts.append(browser.new_context(**{"base_url": url, "locale": "en", **options}))
        contexts[-1].set_default_timeout(15_000)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((url, "blob:")) or faults.append(request.url))
        return page

    yield opener
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(scope="session")
def accessibility_faults():
    script = ROOT / ".venv/axe/node_modules/axe-core/axe.min.js"
    if not script.exists():
        pytest.skip("needs axe-core: npm install --prefix .venv/axe axe-core")
    source = script.read_text()

    def faults(page):
        page.evaluate(source)
        found = page.evaluate("tags => axe.run({runOnly: tags, preload: false})", WCAG)["violations"]
        too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
        return [(fault["id"], fault["nodes"][0]["html"]) for fault in found] + ["scrolls sideways"] * too_wide

    return faults
