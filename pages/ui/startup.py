"""What is settled before the first visitor arrives, however the server was started."""

import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from ctcore.results import InputError
from ctcore.store.access import SETTINGS_FILE, Access, is_loopback, network_is_trusted, read_access
from ctcore.store.workspace import Workspace
from pages.ui import gate


def checked_access() -> Access:
    """The sign-in settings. If they would let strangers in, the server ends with status 2."""
    workspace = Workspace()
    try:
        access = read_access(workspace.folder)
        address = st.get_option("server.address") or ""
        access.check_address(address, trust_network=network_is_trusted())
        if access.sign_in == "none" and st.secrets.load_if_toml_exists() and "auth" in st.secrets:
            raise InputError(
                "Streamlit's secrets hold an [auth] section, which guards nothing here. Move it "
                f"to {workspace.folder / SETTINGS_FILE} (see docs/deployment.md)."
            )
        workspace.plants()
    except InputError as error:
        print(f"ctower: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    gate.insist_on(access)
    return access


def is_private(access: Access) -> bool:
    """Whether only this machine's own browser is meant to get in."""
    return access.sign_in == "none" and not network_is_trusted()


@asynccontextmanager
async def announce(_: object) -> AsyncIterator[None]:
    """Say where the dashboard is, and open it unless the server is headless."""
    host, port = st.get_option("server.address") or "0.0.0.0", st.get_option("server.port")
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = st.get_option("server.baseUrlPath").strip("/")
    address = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/{path}"
    print(f"Cooling Tower Workbench is at {address} (Ctrl+C stops it)", flush=True)
    print(f"Workspace: {Workspace().folder}", flush=True)
    if is_loopback(host) and not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    yield


class OwnPagesOnly:
    """Turns away connections made by other sites' pages.

    Streamlit does so too, but only after asking the internet for this machine's address. With
    `local_only` it also refuses any host name but loopback: that is a proxy without sign-in, or
    a site that has pointed its own name at this machine.
    """

    def __init__(self, app: ASGIApp, *, local_only: bool) -> None:
        self._app = app
        self._local_only = local_only

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] in ("http", "websocket"):
            headers = Headers(scope=scope)
            host, origin = headers.get("host", ""), headers.get("origin")
            foreign_host = self._local_only and not is_loopback(_host_name(f"//{host}"))
            if scope["type"] == "websocket" and (foreign_host or not _is_own(origin, host)):
                app = WebSocketClose(code=1008)
            elif foreign_host:
                app = PlainTextResponse(
                    "Without sign-in, Cooling Tower Workbench answers only at localhost. Set up "
                    "sign-in, or start it with --trust-network (see docs/deployment.md).",
                    status_code=403,
                )
        await app(scope, receive, send)


def _is_own(origin: str | None, host: str) -> bool:
    if origin is None or origin.partition("://")[2] == host:
        return True
    return origin in st.get_option("server.corsAllowedOrigins")


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""
