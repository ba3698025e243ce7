"""One app and one Chromium for all browser tests. Each test gets a fresh session."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.browser import WINDOW, chromium, running_app

PATIENCE = 120_000  # milliseconds; a first solve may have to compile
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def server():
    with running_app() as started:
        yield started


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    """A tab. A script error, or a request that leaves this machine, fails the test."""
    context = browser.new_context(viewport=WINDOW)
    context.set_default_timeout(PATIENCE)
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(error))

    def watch(request):
        url = urlsplit(request.url)
        if url.scheme in ("http", "https") and url.hostname != "localhost":
            faults.append(request.url)

    tab.on("request", watch)
    yield tab
    expect(tab.get_by_text("This is a fault in pcst")).to_have_count(0, timeout=1)
    context.close()
    assert faults == []


@pytest.fixture
def visit(page, server):
    """Open a page of the app, and wait until its player has drawn."""

    def go(path):
        page.goto(server.url + path)
        page.locator(".pcst-player[data-at]").first.wait_for()
        return page

    return go
