"""Signing in with a real OpenID Connect provider on loopback, as documented."""

import json
import secrets
import sys
from importlib.util import find_spec

import pytest
from playwright.sync_api import expect

from ctcore.store.workspace import Workspace
from tests.browser import documented, harness
from tests.browser.harness import main_part, settle, visit
from tests.plants import hours, store_plant, write_settings

PEOPLE = {
    "eva": {"email": "eva@plant.example"},
    "victor": {"email": "victor@plant.example"},
    "stranger": {"email": "eva@elsewhere.example"},
    "unverified": {"email": "eva@plant.example", "email_verified": False},
}


@pytest.fixture(scope="module")
def provider(browser, tmp_path_factory):
    if not find_spec("oidc_provider_mock"):
        harness.missing("oidc-provider-mock")
    port = harness.free_port()
    people = [f"--user-claims={json.dumps({'sub': name} | PEOPLE[name])}" for name in PEOPLE]
    command = [sys.executable, "-m", "oidc_provider_mock", f"--port={port}", *people]
    with harness.listening(command, port, tmp_path_factory.mktemp("provider") / "log"):
        yield f"http://127.0.0.1:{port}"


@pytest.fixture(scope="module")
def server(provider, tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("oidc"), harness.free_port()
    examples = {
        "https://towers.plant.example": f"http://127.0.0.1:{port}",
        "https://login.plant.example": provider,
        "CHANGE ME": secrets.token_hex(),
    }
    write_settings(folder, documented.block("# server.toml, with OpenID Connect", examples))
    store_plant(Workspace(folder), "North", hours())
    with harness.serving(folder, port=port) as running:
        yield running
    assert not running.failures()


@pytest.fixture
def sign_in(server, provider, page, outside):
    def sign_in(name):
        visit(page, server.address("Plants", "North"))
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(f"{provider}/**")
        page.get_by_role("button", name=name, exact=True).click()
        page.wait_for_url(f"{server.url}/**")
        settle(page)

    yield sign_in
    # The provider's own pages name a style sheet on the internet.
    outside[:] = [attempt for attempt in outside if not attempt[0].startswith(provider)]


def test_a_deep_link_to_a_cold_server_meets_the_gate(server, new_page):
    page = new_page(extra_http_headers={"X-Remote-User": "eva@plant.example"})
    for title in ("Data", "Report", "Overview"):
        visit(page, server.address(title, "North"))
        expect(main_part(page)).to_contain_text("Sign in to see the plants")
        assert "North" not in page.inner_text("body")


def test_an_editor_returns_to_the_link_edits_and_signs_out(server, page, sign_in):
    sign_in("eva")
    assert page.url == server.address("Plants", "North")
    page.get_by_label("Or start an empty one").fill("South")
    page.get_by_role("button", name="Create").click()
    expect(main_part(page)).to_contain_text("holds 2 plants")
    assert server.workspace.log("South")[0].changed_by == "eva@plant.example"

    with page.expect_response(f"{server.url}/auth/logout"):
        page.get_by_role("button", name="Sign out").click()
    other_tab = page.context.new_page()
    visit(other_tab, server.address("Plants", "North"))
    expect(main_part(other_tab)).to_contain_text("Sign in to see the plants")


def test_a_viewer_may_only_look(page, sign_in):
    sign_in("victor")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("· viewer")
    expect(main_part(page)).to_contain_text("Only editors can")


@pytest.mark.parametrize(
    ("name", "reason"), [("stranger", "has no access"), ("unverified", "no verified email")]
)
def test_signing_in_is_not_enough(page, sign_in, name, reason):
    sign_in(name)
    expect(main_part(page)).to_contain_text(reason)
    assert "North" not in page.inner_text("body")


@pytest.mark.parametrize("link", ["//localhost/", "/%5Clocalhost/", "http://localhost/"])
def test_the_way_back_never_leads_to_another_site(server, page, link):
    cookie = {"Cookie": f"ctower-return={link}"}
    answer = page.request.get(f"{server.url}/oauth2callback", headers=cookie, max_redirects=0)
    assert answer.headers["location"] == "/"
