"""Fixtures for tests in a real browser. Without Chromium they skip."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import harness


@pytest.fixture(scope="module")
def browser():
    if not harness.find_chromium():
        harness.missing("Chromium")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright, harness.launch_chromium(playwright) as chromium:
        yield chromium


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """A server with an empty workspace, shared by the tests of one file."""
    with harness.serving(tmp_path_factory.mktemp("workspace")) as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Opens another visitor's browser. Any request beyond loopback is stopped, and fails."""
    contexts, outside = [], []

    def leaves_the_machine(url):
        return url.startswith("http") and urlsplit(url).hostname not in ("127.0.0.1", "localhost")

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    def new_page(**options):
        context = browser.new_context(viewport=harness.SCREEN, **options)
        context.set_default_timeout(harness.PATIENCE_MS)
        context.route(leaves_the_machine, stop)
        contexts.append(context)
        return context.new_page()

    yield new_page
    for context in contexts:
        context.close()
    assert not outside


@pytest.fixture
def page(new_page):
    return new_page()
