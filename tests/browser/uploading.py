"""The clicks that take files from the Data page into a plant."""

from tests.browser.harness import settle


def choose_files(page, *paths):
    """On the Data page: give the uploader its files, and wait for their review."""
    page.locator("input[type=file]").set_input_files(paths)
    page.get_by_role("textbox", name="Plant", exact=True).wait_for()
    settle(page)


def confirm(page):
    """Store what was read. A new plant is named after the first file, without its ending."""
    page.locator(".st-key-confirm-import button").click()
    page.get_by_role("link", name="See the model").wait_for()
    settle(page)


def upload(page, *paths):
    choose_files(page, *paths)
    confirm(page)
