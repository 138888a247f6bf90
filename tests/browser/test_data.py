"""Uploading in a real browser, where the table of columns can be edited."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness import settle, visit
from tests.browser.uploading import choose_files, confirm, upload
from tests.readings.exports import FLOW1, LAYOUTS, simple


def test_an_awkward_export_is_compared_in_two_more_clicks(server, page):
    visit(page, server.address("Data"))
    upload(page, LAYOUTS / "czech-excel.csv")
    expect(page.get_by_test_id("stMain")).to_contain_text("720 rows of 2 towers")
    page.get_by_role("link", name="Compare the towers").click()
    expect(page.get_by_role("heading", name="Compare", exact=True)).to_be_visible()
    settle(page)
    assert "plant=czech-excel" in page.url
    assert not server.failures()


def test_a_unit_is_corrected_in_the_table_of_columns(server, page, tmp_path):
    path = tmp_path / "unitless.csv"
    path.write_bytes(simple(Flow=FLOW1).content)
    visit(page, server.address("Data"))
    choose_files(page, path)
    expect(page.get_by_test_id("stMain")).to_contain_text("t/h was assumed")

    # The table is a canvas: start in its first row, and walk to the flow's unit.
    page.get_by_test_id("stDataFrame").first.click(position={"x": 60, "y": 52})
    for key in ["ArrowDown"] * 3 + ["ArrowRight"] * 3:
        page.keyboard.press(key, delay=150)
    page.keyboard.press("Enter")
    # Typing brings it to the top: the list scrolls back whenever the grid redraws it.
    page.locator(".glide-select input").fill("kg/s")
    page.get_by_role("option", name="kg/s", exact=True).click()
    expect(page.get_by_test_id("stMain")).not_to_contain_text("was assumed")
    settle(page)
    confirm(page)

    stored = server.workspace.plant("unitless").towers["1"].frame
    assert stored["water_flow_t_h"].to_numpy() == pytest.approx(3.6 * FLOW1)
