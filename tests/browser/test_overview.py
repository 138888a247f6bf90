from playwright.sync_api import expect

from tests.browser.harness import SCREEN, settle, visit
from tests.plants import hours, store_plant


def test_the_demo_fits_one_screen_and_leads_to_its_evidence(server, page):
    visit(page, server.address())
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    last = page.get_by_test_id("stMain").get_by_test_id("stCaptionContainer").last.bounding_box()
    assert last["y"] + last["height"] <= SCREEN["height"]
    page.get_by_role("link", name="Start a new baseline").click()
    expect(page.get_by_role("heading", name="Tower 2B runs")).to_be_visible()
    expect(
        page.get_by_role("button", name="Start a new baseline after 14 Feb 2025")
    ).to_be_visible()


def test_a_click_in_the_table_of_many_towers_opens_that_tower(server, page):
    plant = store_plant(server.workspace, "Many", hours(towers="ABCDEF"))
    visit(page, server.address(plant=plant))
    # The table is a canvas: this is the name in its second row.
    page.get_by_test_id("stDataFrame").click(position={"x": 30, "y": 105})
    expect(page.get_by_role("heading", name="Tower B has no trend")).to_be_visible()
    settle(page)
    page.get_by_test_id("stSidebar").get_by_text("Overview", exact=True).click()
    expect(page.get_by_text("Click a tower for its trend")).to_be_visible()
