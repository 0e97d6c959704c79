"""What every address of the page reads from a request, and how it answers."""

from collections.abc import Callable

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from loadtrim_protocol.text import printable

from ..report.units import METRIC, UNITS, Units
from . import pages
from .orders import Form, Order, UnconfirmedError

A_YEAR_S = 365 * 24 * 3600
_Reword = Callable[[str], tuple[str, list[str]]]


def page(request: Request, template: str, **values: object) -> Response:
    response = HTMLResponse(pages.render(template, units_of(request), **values))
    if (chosen := request.query_params.get("units", "")) in UNITS:
        response.set_cookie("loadtrim_units", chosen, A_YEAR_S, httponly=True)
    return response


def done(order: Order, seq: int, go: str | None = None) -> Response:
    """`go` is the page to show next."""
    undo = order.undo and order.undo.model_dump_json(exclude_none=True)
    return JSONResponse({"said": printable(order.said), "seq": seq, "undo": undo, "go": go})


def refusal(_: Request, reason: Exception) -> Response:
    return JSONResponse(*refusal_fields(reason, lambda text: (text, [])))


def refusal_fields(reason: Exception, reword: _Reword) -> tuple[dict[str, object], int]:
    """With the status. `fields` names those of the form that could settle it."""
    said, named = reword(printable(str(reason)))
    if not isinstance(reason, UnconfirmedError):
        return {"said": said, "fields": named}, 409
    notes = [reword(printable(note)) for note in reason.notes]
    named += [field for _, fields in notes for field in fields]
    return {
        "question": said,
        "yes": reason.yes,
        "seq": reason.seq,
        "tables": reason.tables,
        "field": reason.field,
        "notes": [note for note, _ in notes],
        "fields": named,
    }, 428


def units_of(request: Request) -> Units:
    """A page names its own in each request, as another tab may have changed the cookie."""
    chosen = request.query_params.get("units") or request.cookies.get("loadtrim_units", "")
    return UNITS.get(chosen, METRIC)


def texts_of(form: FormData) -> Form:
    return {name: value for name, value in form.items() if isinstance(value, str)}
