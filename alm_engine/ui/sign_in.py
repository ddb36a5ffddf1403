"""Where OpenID Connect is configured, nothing is served without it.

Streamlit signs users in, but leaves it to each script to check; its media files, downloads and
uploads stay open. This gate stands in front of all of them.
"""

import html
import ipaddress
import json
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote

import streamlit as st
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import config
from streamlit.auth_util import (
    get_cookie_with_chunks,
    get_secrets_auth_section,
    is_authlib_installed,
    validate_auth_credentials,
)
from streamlit.errors import StreamlitAuthError, StreamlitSecretNotFoundError
from streamlit.user_info import generate_login_redirect_url
from streamlit.web.server.server_util import get_cookie_secret
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME

from alm_engine.errors import InputError

_OPEN_PATHS = ("auth/login", "auth/logout", "oauth2callback", "_stcore/health")
_RETURN_COOKIE = "alm_return"
_RETURN_SECONDS = 900
_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Sign in · ALM</title>
<meta name="color-scheme" content="light dark"><link rel="icon" href="data:,">
<style>body {{ font: 16px system-ui; text-align: center; margin-top: 25vh }}
a {{ background: #1570b0; color: white; padding: .6em 1.4em; margin: .3em; border-radius: .4em;
text-decoration: none; display: inline-block }}</style>
<h1>ALM dashboard</h1><p>This server shows its studies to signed-in users only.</p>{links}</html>"""


def providers() -> list[str]:
    """The providers in the secrets file; none where sign-in is not configured.

    Raises InputError for settings that cannot work, which must never pass for "no sign-in".
    """
    try:
        if "auth" not in st.secrets:
            return []
    except StreamlitSecretNotFoundError:
        for path in map(Path, config.get_option("secrets.files")):
            if path.is_file():
                raise InputError(f"Cannot read the secrets: is {path} valid TOML?") from None
        return []
    if not is_authlib_installed():
        raise InputError('Sign-in needs one more package: pip install "alm-engine[sign-in]"')
    section = get_secrets_auth_section()
    names = [
        name
        for name, value in section.items()
        if isinstance(value, Mapping) and "client_id" in value
    ]
    if "client_id" in section or not names:
        names.insert(0, "default")
    try:
        for name in names:
            validate_auth_credentials(name)
    except StreamlitAuthError as error:
        raise InputError(" ".join(str(error).split())) from None
    return names


def exposure_warning(address: str | None, signs_in: bool) -> str:
    """What to tell whoever listens on `address`; nothing if it is safe. None is every interface."""
    try:
        local = address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        local = False
    if local or signs_in:
        return ""
    return (
        f"Warning: listening on {address or 'every interface'} without sign-in. Anybody who can "
        "reach this machine can open and download every named study. See docs/team-server.md."
    )


def user_name() -> str:
    """Who is signed in; empty without sign-in."""
    return str(st.user.get("name") or st.user.get("email") or "")


class SignInGate:
    """ASGI middleware. The settings are read once, so losing the file does not open the gate."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self.providers = providers()
        self.secret = get_cookie_secret()
        self.root = f"/{config.get_option('server.baseUrlPath').strip('/')}/".replace("//", "/")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        guarded = self.providers and scope["type"] != "lifespan"
        response = self._answer(HTTPConnection(scope)) if guarded else None
        if response is None:
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await response(scope, receive, send)

    def _answer(self, request: HTTPConnection) -> Response | None:
        """None lets the request through."""
        path = request.scope["path"]
        if request.scope["type"] == "http" and path in [self.root + end for end in _OPEN_PATHS]:
            return None
        if self._signed_in(request):
            return self._back_to_link(request) if path == self.root else None
        provider = request.query_params.get("provider")
        if path == f"{self.root}sign-in" and provider in self.providers:
            # The token in this address lasts two minutes, so it cannot wait in the page.
            return RedirectResponse(generate_login_redirect_url(provider), 303)
        if "text/html" not in request.headers.get("accept", ""):
            return PlainTextResponse("Sign in first.", 401)
        links = "".join(
            f'<a href="{self.root}sign-in?provider={quote(name)}">Sign in'
            f"{'' if name == 'default' else ' with ' + html.escape(name)}</a>"
            for name in self.providers
        )
        response = HTMLResponse(_PAGE.format(links=links), 401, {"Cache-Control": "no-store"})
        # The provider sends everybody back to the root, which would lose the link they came by.
        link = f"{path.removeprefix(self.root)}?{request.url.query}".rstrip("?")
        if link:
            cookie = quote(link, safe="")
            response.set_cookie(_RETURN_COOKIE, cookie, _RETURN_SECONDS, httponly=True)
        return response

    def _signed_in(self, request: HTTPConnection) -> bool:
        def verified(name: str) -> bytes | None:
            value = request.cookies.get(name)
            return decode_signed_value(self.secret, name, value) if value else None

        identity = get_cookie_with_chunks(verified, USER_COOKIE_NAME)
        return bool(identity and json.loads(identity).get("is_logged_in"))

    def _back_to_link(self, request: HTTPConnection) -> Response | None:
        if _RETURN_COOKIE not in request.cookies:
            return None
        # Leading slashes would make it the address of another site.
        link = unquote(request.cookies[_RETURN_COOKIE]).lstrip("/\\")
        response = RedirectResponse(self.root + link, 303)
        response.delete_cookie(_RETURN_COOKIE)
        return response
