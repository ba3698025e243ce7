"""One app and one Chromium for all browser tests. Each test gets a fresh tab and session."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.browser import WINDOW, chromium, running_app

PATIENCE = 120_000  # milliseconds; a first solve may have to compile
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def browser():
    with chromium("--process-per-site") as started:
        yield started


@pytest.fixture(scope="session")
def idle_tab(browser):
    """The one tab that outlasts the tests. Theirs open beside it."""
    context = browser.new_context(viewport=WINDOW)
    context.set_default_timeout(PATIENCE)
    return context.new_page()


@pytest.fixture(scope="session")
def server(idle_tab):
    with running_app() as started:
        # This keeps the site's renderer alive, with Streamlit's scripts compiled. Starting one
        # for each test would double the work of opening a page.
        idle_tab.goto(f"{started.url}/_stcore/health")
        yield started


@pytest.fixture
def page(idle_tab):
    """A tab. A script error, or a request that leaves this machine, fails the test."""
    tab, faults, origins = idle_tab.context.new_page(), [], set()
    tab.on("pageerror", lambda error: faults.append(error))

    def watch(request):
        url = urlsplit(request.url)
        if url.scheme in ("http", "https"):
            origins.add(f"{url.scheme}://{url.netloc}")
            if url.hostname != "localhost":
                faults.append(request.url)

    tab.on("request", watch)
    yield tab
    try:
        expect(tab.get_by_text("This is a fault in pcst")).to_have_count(0, timeout=1)
    finally:
        forget(idle_tab, origins)
    assert faults == []


def forget(idle_tab, origins):
    """Leave the next test nothing but the cache of scripts."""
    context = idle_tab.context
    for tab in context.pages:
        if tab is not idle_tab:
            tab.close()
    context.set_offline(False)
    context.clear_cookies()
    devtools = context.new_cdp_session(idle_tab)
    for origin in origins:
        devtools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "all"})
    devtools.detach()


@pytest.fixture
def visit(page, server):
    """Open a page of the app, and wait until its player has drawn."""

    def go(path):
        page.goto(server.url + path)
        page.locator(".pcst-player[data-at]").first.wait_for()
        return page

    return go
