"""The page's addresses."""

import asyncio
from collections.abc import Callable
from time import monotonic

from starlette.applications import Starlette
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.text import excerpt, printable
from loadtrim_protocol.topics import check_id

from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle import presets
from ..reading.textfile import FileError
from ..report.sheet.templates import templates
from ..report.units import METRIC, UNITS, Units
from . import pages, trips
from .fleet import PATIENCE_S, UPDATING, Listing
from .guard import COOKIE, Access
from .hub import Hub
from .load import VehicleView
from .orders import Form, Order, RefusedError, UnconfirmedError
from .streams import stream
from .taps import ERROR_SHARES, TAPS

_LIST_EVERY_S, _VEHICLE_EVERY_S = 0.25, 0.05
_SETTLE_S = 0.3  # a new placement is confirmed well within this, so the page does not flicker
_A_YEAR_S = 365 * 24 * 3600


def application(hub: Hub, access: Access) -> Starlette:
    site = _Site(hub, access)
    return Starlette(
        routes=[
            Route("/", site.fleet),
            Route("/events", site.fleet_events),
            Route("/login", site.login, methods=["GET", "POST"]),
            Route("/new", site.trip_form),
            Route("/new", site.start_trip, methods=["POST"]),
            Route("/vehicles/{name}", site.vehicle),
            Route("/vehicles/{name}/events", site.vehicle_events),
            Route("/vehicles/{name}/sheet", site.sheet),
            Route("/vehicles/{name}/{tap}", site.tap, methods=["POST"]),
            Route("/static/drawings.css", _sheet_style),
            Route("/static/sheet.css", _sheet_style),
            Mount("/static", StaticFiles(packages=[(__package__, "static")])),
        ],
        exception_handlers=dict.fromkeys((RefusedError, FileError, ProtocolError), _refused),
    )


class _Site:
    def __init__(self, hub: Hub, access: Access) -> None:
        self._hub, self._access = hub, access

    async def fleet(self, request: Request) -> Response:
        find, page = _search(request)
        live = pages.fleet_html(await self._listing(find, page), find, page, _units(request))
        return _page(request, "fleet.html", live=live, find=find, page=page)

    async def fleet_events(self, request: Request) -> Response:
        (find, page), units = _search(request), _units(request)
        return stream(
            lambda: self._listing(find, page),
            lambda listing: pages.fleet_html(listing, find, page, units),
            _LIST_EVERY_S,
            self._hub.stopping,
        )

    async def vehicle(self, request: Request) -> Response:
        name = _name(request)
        live = pages.vehicle_html(name, await self._hub.sight(name, _SETTLE_S), _units(request))
        return _page(request, "vehicle.html", name=name, live=live, scales=ERROR_SHARES)

    async def vehicle_events(self, request: Request) -> Response:
        name, units = _name(request), _units(request)
        return stream(
            lambda: self._hub.sight(name, _SETTLE_S),
            lambda sight: pages.vehicle_html(name, sight, units),
            _VEHICLE_EVERY_S,
            self._hub.stopping,
        )

    async def sheet(self, request: Request) -> Response:
        name = _name(request)
        load, trouble = await self._hub.sight(name, PATIENCE_S + 1)
        if trouble or load is None:
            raise HTTPException(503, f"There is no sheet. {(trouble or UPDATING).meaning}")
        return HTMLResponse(pages.sheet_html(name, load, _units(request)))

    async def tap(self, request: Request) -> Response:
        name, units = _name(request), _units(request)
        if (tap := TAPS.get(request.path_params["tap"])) is None:
            raise HTTPException(404)
        fields = _texts(await request.form(max_files=0))
        return await self._carry_out(name, lambda load: tap(load, fields, units))

    async def trip_form(self, request: Request) -> Response:
        choices = {"presets": presets.names(), "lengths": METRES, "weights": KILOGRAMS}
        return _page(request, "new.html", name=request.query_params.get("vehicle", ""), **choices)

    async def start_trip(self, request: Request) -> Response:
        async with request.form(max_files=2) as form:
            fields, units = _texts(form), _units(request)
            files = await _upload(form, "list"), await _upload(form, "vehicle_file")
        try:
            name = check_id(fields.get("vehicle", "").strip())
        except ValueError as fault:
            raise RefusedError(f"The vehicle's name: {fault}.") from None
        trip = await asyncio.to_thread(trips.read_trip, fields, *files)
        return await self._carry_out(
            name, lambda load: trips.start(trip, name, load, fields, units)
        )

    async def login(self, request: Request) -> Response:
        if request.method != "POST":
            return _page(request, "login.html", wrong=False)
        if not self._access.accepts(
            _texts(await request.form(max_files=0)).get("token", "").strip()
        ):
            return HTMLResponse(pages.render("login.html", METRIC, wrong=True), 401)
        response = RedirectResponse("/", 303)
        secure = request.headers.get("origin", "").startswith("https:")
        response.set_cookie(COOKIE, self._access.key, _A_YEAR_S, httponly=True, secure=secure)
        return response

    async def _listing(self, find: str, page: int) -> Listing:
        def look() -> Listing:
            rows = pages.ROWS_A_PAGE
            return self._hub.fleet.listing(find, (page - 1) * rows, rows, monotonic())

        listing = look()
        if any(row.trouble is UPDATING for row in listing.rows):
            await asyncio.sleep(_SETTLE_S / 2)
            return look()
        return listing

    async def _carry_out(self, name: str, decide: Callable[[VehicleView], Order]) -> Response:
        try:
            said, seq = await self._hub.carry_out(name, decide)
        except UnconfirmedError as asked:
            notes = [printable(note) for note in asked.notes]
            question = {"question": printable(str(asked)), "yes": asked.yes, "notes": notes}
            return JSONResponse(question | {"seq": asked.seq}, 428)
        return JSONResponse({"said": printable(said), "seq": seq})


def _sheet_style(request: Request) -> Response:
    style = templates().get_template(request.scope["path"].removeprefix("/static/"))
    return Response(style.render(), media_type="text/css")


def _refused(_: Request, reason: Exception) -> Response:
    return JSONResponse({"said": printable(str(reason))}, 409)


def _page(request: Request, template: str, **values: object) -> Response:
    response = HTMLResponse(pages.render(template, _units(request), **values))
    if (chosen := request.query_params.get("units", "")) in UNITS:
        response.set_cookie("loadtrim_units", chosen, _A_YEAR_S, httponly=True)
    return response


def _units(request: Request) -> Units:
    """A page names its own in each request, as another tab may have changed the cookie."""
    chosen = request.query_params.get("units") or request.cookies.get("loadtrim_units", "")
    return UNITS.get(chosen, METRIC)


def _name(request: Request) -> str:
    try:
        return check_id(request.path_params["name"])
    except ValueError as fault:
        raise HTTPException(404, str(fault)) from None


def _search(request: Request) -> tuple[str, int]:
    page = request.query_params.get("page", "1")
    if not (page.isdecimal() and len(page) < 7 and int(page)):
        raise HTTPException(400, f'"{excerpt(page)}" is not a page; they count from 1')
    return request.query_params.get("find", "").strip(), int(page)


def _texts(form: FormData) -> Form:
    return {name: value for name, value in form.items() if isinstance(value, str)}


async def _upload(form: FormData, name: str) -> trips.Upload | None:
    file = form.get(name)
    if not (isinstance(file, UploadFile) and file.filename):
        return None
    return trips.Upload(excerpt(file.filename), await file.read())
