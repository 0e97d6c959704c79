"""Who may reach the page: the Host, the Origin, the token and the size of a request."""

import hmac
import re
from ipaddress import ip_address
from urllib.parse import quote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..reading.settings import Settings, SettingsError
from ..reading.textfile import MAX_FILE_BYTES, FileError, read_text

COOKIE = "loadtrim_key"
_SHORTEST_TOKEN = 16  # characters, which is too many to guess
_MOST_UPLOAD_BYTES, _MOST_FORM_BYTES = MAX_FILE_BYTES + 2**18, 2**14
_LARGE_FORMS = ("/new", "/restore")  # with a packing list, or with all the pieces of a stop
_HEADERS = {
    # The drawings size their numbers in style attributes.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
        "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Access:
    """Raises SettingsError if the page could be reached from elsewhere with no token."""

    def __init__(self, settings: Settings) -> None:
        self.names = {name.lower() for name in (settings.cab_host, *settings.cab_names)}
        self._token = settings.cab_token.get_secret_value() if settings.cab_token else None
        if settings.cab_token_file:
            try:
                self._token = read_text(settings.cab_token_file).strip()
            except FileError as error:
                raise SettingsError(f"LOADTRIM_CAB_TOKEN_FILE: {error}") from None
        cure = "set LOADTRIM_CAB_TOKEN or LOADTRIM_CAB_TOKEN_FILE, as from `openssl rand -hex 16`"
        if self._token is None:
            if outside := sorted(name for name in self.names if not is_loopback(name)):
                raise SettingsError(f"{outside[0]} is not loopback, so it needs a token; {cure}")
        elif len(self._token) < _SHORTEST_TOKEN:
            raise SettingsError(f"the token has fewer than {_SHORTEST_TOKEN} characters; {cure}")

    @property
    def key(self) -> str:
        """What a browser keeps in place of the token."""
        return _key_of(self._token or "")

    def accepts(self, token: str) -> bool:
        return hmac.compare_digest(_key_of(token), self.key)

    def admits(self, request: Request) -> bool:
        if self._token is None:
            return True
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self.accepts(token)
        return hmac.compare_digest(request.cookies.get(COOKIE, "").encode(), self.key.encode())


class Guard:
    """Middleware round the whole application."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(Request(scope)) or self._app)(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        headers, path = request.headers, request.scope["path"]
        host = headers.get("host", "")
        if not self._is_ours(host, request.scope["server"][0]):
            advice = "This is not one of the page's names. Add it to LOADTRIM_CAB_NAMES."
            return PlainTextResponse(advice, 400)
        if not _is_from_the_page(headers):
            return PlainTextResponse("Another site may not use this page.", 403)
        if path != "/" and path.endswith("/"):
            # With no scheme or host in it, since a proxy may stand before the page.
            query = request.scope["query_string"].decode("latin-1")
            return RedirectResponse(f"/{quote(path.strip('/'))}{'?' * bool(query)}{query}", 307)
        if not (path == "/login" or path.startswith("/static/") or self._access.admits(request)):
            if request.method == "GET" and "text/html" in headers.get("accept", ""):
                return RedirectResponse(f"/login?back={quote(path)}" if path[1:] else "/login", 303)
            return PlainTextResponse("The token is missing or wrong. Reload the page.", 401)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its Content-Length.", 411)
        most = _MOST_UPLOAD_BYTES if path.endswith(_LARGE_FORMS) else _MOST_FORM_BYTES
        if int(headers.get("content-length", 0)) > most:
            return PlainTextResponse(f"It is too large: the most is {most // 1024:,} KiB.", 413)
        return None

    def _is_ours(self, host: str, reached_at: str) -> bool:
        """Any other name may be a stranger's, pointed at this machine to read the page."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return is_loopback(name) or name == reached_at or name in self._access.names


def _is_from_the_page(headers: Headers) -> bool:
    origin, host = headers.get("origin"), headers.get("host", "")
    if origin in (None, f"http://{host}", f"https://{host}"):
        return True
    # A proxy may pass the Host on without its port. Where the browser says whether another port's
    # page sent the request, that is heeded.
    is_same = headers.get("sec-fetch-site") in (None, "same-origin")
    return is_same and bool(re.fullmatch(rf"https?://{re.escape(host)}:[0-9]+", origin or ""))


def _key_of(token: str) -> str:
    return hmac.new(token.encode(errors="replace"), b"loadtrim cab", "sha256").hexdigest()
