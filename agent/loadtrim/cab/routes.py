"""The page's addresses."""

import asyncio
import re
from datetime import UTC, datetime
from time import monotonic, time

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.text import excerpt
from loadtrim_protocol.topics import check_id

from ..reading.textfile import FileError
from ..report.sheet.templates import templates
from ..report.units import METRIC
from . import pages
from .dispatching import Dispatching
from .fleet import PATIENCE_S, UPDATING, Listing
from .guard import COOKIE, Access
from .hub import Hub
from .orders import Form, RefusedError, UnconfirmedError
from .polling import news
from .replies import A_YEAR_S, done, page, refusal, texts_of, units_of
from .taps import TAPS, order_for
from .taps.mending import ERROR_SHARES, TICKET_UNITS
from .typed import id_for

_LIST_EVERY_S, _VEHICLE_EVERY_S = 0.25, 0.05
_SETTLE_S = 0.3  # a new placement is confirmed well within this, so the page does not flicker
_LATE_S = 6  # after the server's last answer to a tablet, which gives it up after 2.5
_REFUSALS = (RefusedError, UnconfirmedError, FileError, ProtocolError)


def application(hub: Hub, access: Access) -> Starlette:
    site, forms = _Site(hub, access), Dispatching(hub)
    return Starlette(
        routes=[
            Route("/", site.fleet),
            Route("/events", site.fleet_events),
            Route("/login", site.login, methods=["GET", "POST"]),
            Route("/new", forms.trip_form),
            Route("/new", forms.start_trips, methods=["POST"]),
            Route("/describe", forms.vehicle_form),
            Route("/describe", forms.save_vehicle, methods=["POST"]),
            Route("/vehicles/{name}", site.vehicle),
            Route("/vehicles/{name}/events", site.vehicle_events),
            Route("/vehicles/{name}/sheet", site.sheet),
            Route("/vehicles/{name}/{tap}", site.tap, methods=["POST"]),
            Route("/static/drawings.css", _sheet_style),
            Route("/static/sheet.css", _sheet_style),
            Mount("/static", StaticFiles(packages=[(__package__, "static")])),
        ],
        exception_handlers=dict.fromkeys(_REFUSALS, refusal),
    )


class _Site:
    def __init__(self, hub: Hub, access: Access) -> None:
        self._hub, self._access = hub, access

    async def fleet(self, request: Request) -> Response:
        find, number = _search(request)
        live = pages.fleet_html(await self._listing(find, number), find, number, units_of(request))
        return page(request, "fleet.html", live=live, find=find, page=number)

    async def fleet_events(self, request: Request) -> Response:
        (find, number), units = _search(request), units_of(request)
        return await news(
            lambda: self._listing(find, number),
            lambda listing: pages.fleet_html(listing, find, number, units),
            _LIST_EVERY_S,
            request.query_params.get("has"),
        )

    async def vehicle(self, request: Request) -> Response:
        name = _name(request)
        live = pages.vehicle_html(name, await self._hub.sight(name, _SETTLE_S), units_of(request))
        choices = {"scales": ERROR_SHARES, "ticket_units": TICKET_UNITS}
        return page(request, "vehicle.html", name=name, live=live, **choices)

    async def vehicle_events(self, request: Request) -> Response:
        name, units = _name(request), units_of(request)
        return await news(
            lambda: self._hub.sight(name, _SETTLE_S),
            lambda sight: pages.vehicle_html(name, sight, units),
            _VEHICLE_EVERY_S,
            request.query_params.get("has"),
        )

    async def sheet(self, request: Request) -> Response:
        name = _name(request)
        load, trouble = await self._hub.sight(name, PATIENCE_S + 1)
        if trouble or load is None:
            raise HTTPException(503, f"There is no sheet. {(trouble or UPDATING).meaning}")
        return HTMLResponse(pages.sheet_html(name, load, units_of(request)))

    async def tap(self, request: Request) -> Response:
        name, units = _name(request), units_of(request)
        if (tap := TAPS.get(request.path_params["tap"])) is None:
            raise HTTPException(404)
        fields = texts_of(await request.form(max_files=0))
        _require_fresh(fields)
        return done(
            *await self._hub.carry_out(name, lambda load: order_for(tap, load, fields, units))
        )

    async def login(self, request: Request) -> Response:
        if request.method != "POST":
            return page(request, "login.html", wrong=False)
        fields = texts_of(await request.form(max_files=0))
        if not self._access.accepts(fields.get("token", "").strip()):
            return HTMLResponse(pages.render("login.html", METRIC, wrong=True), 401)
        back = request.query_params.get("back", "")
        response = RedirectResponse(back if re.fullmatch(r"(/[\w-]+)+", back) else "/", 303)
        secure = request.headers.get("origin", "").startswith("https:")
        response.set_cookie(COOKIE, self._access.key, A_YEAR_S, httponly=True, secure=secure)
        return response

    async def _listing(self, find: str, number: int) -> Listing:
        def look() -> Listing:
            rows, now = pages.ROWS_A_PAGE, datetime.now(UTC)
            skip = (number - 1) * rows
            return self._hub.fleet.listing(id_for(find), skip, rows, monotonic(), now)

        listing = look()
        if any(row.trouble is UPDATING for row in listing.rows):
            await asyncio.sleep(_SETTLE_S / 2)
            return look()
        return listing


def _require_fresh(fields: Form) -> None:
    """A tap names the time of the last answer that its tablet heard. A program need not."""
    heard = fields.get("heard", "")
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", heard) and time() - float(heard) > _LATE_S:
        raise RefusedError("That tap took too long to get here, so nothing was done. Try again.")


def _sheet_style(request: Request) -> Response:
    style = templates().get_template(request.scope["path"].removeprefix("/static/"))
    return Response(style.render(), media_type="text/css")


def _name(request: Request) -> str:
    try:
        return check_id(request.path_params["name"])
    except ValueError as fault:
        raise HTTPException(404, str(fault)) from None


def _search(request: Request) -> tuple[str, int]:
    number = request.query_params.get("page", "1")
    if not (number.isdecimal() and len(number) < 7 and int(number)):
        raise HTTPException(400, f'"{excerpt(number)}" is not a page; they count from 1')
    return request.query_params.get("find", "").strip(), int(number)
