"""Filling the templates. They escape all text, so ids and labels stay text."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader

from loadtrim_protocol import Leg, Remedy

from ..core.advice.part_load import must_leave
from ..report.check import check_report
from ..report.gauges import Gauge, gauges_of
from ..report.instructions import remedy_in_words, slider_position
from ..report.lamp import WORST_FIRST
from ..report.plan import PlanReport
from ..report.sheet.deck import Deck
from ..report.sheet.page import plan_html
from ..report.sheet.templates import templates
from ..report.units import UNITS, Units
from .banner import banner_of
from .directions import directions
from .fleet import Listing, Sight
from .load import VehicleView
from .typed import name_for

ROWS_A_PAGE = 40  # each row on a screen costs the agent a `get` every two seconds
_OVERRULED = (
    "By the papers this load is over a limit, but the scale finds it legal. Correct the weights, "
    "or it will need weighing again after any change."
)


class Offer(NamedTuple):
    what: str
    key: str = ""
    remedy: Remedy | None = None  # None: advice that the page cannot carry out


@cache
def _environment() -> Environment:
    """The sheet's, with the page's own templates under `cab/`."""
    sheet = templates()
    assert sheet.loader is not None
    own = PrefixLoader({"cab": PackageLoader(__package__)})
    page = sheet.overlay(loader=ChoiceLoader([own, sheet.loader]))
    page.filters = page.filters | {"as_written": name_for}
    return page


def render(template: str, units: Units, **values: object) -> str:
    system = next(name for name, each in UNITS.items() if each is units)
    return _environment().get_template(f"cab/{template}").render(values, units=units, system=system)


def fleet_html(listing: Listing, find: str, page: int, units: Units) -> str:
    more = listing.counts.total() > page * ROWS_A_PAGE
    paging = {"find": find, "page": page, "more": more}
    return render("fleet_live.html", units, listing=listing, tones=WORST_FIRST, **paging)


def vehicle_html(name: str, sight: Sight, units: Units) -> str:
    load, trouble = sight
    shown = _shown(load, units) if load else {}
    return render("vehicle_live.html", units, name=name, load=load, trouble=trouble, **shown)


def sheet_html(name: str, load: VehicleView, units: Units) -> str:
    """Under the page's verdict, since the plan's alone would hide a check that is over a limit."""
    placement, plan = load.placement, ""
    if placement:
        report = PlanReport(placement, units, load.request)
        plan = plan_html(report, with_sequence=not must_leave(placement))
    return render("sheet.html", units, name=name, load=load, plan=plan, **_shown(load, units))


def _shown(load: VehicleView, units: Units) -> Mapping[str, object]:
    placement, check, piece = load.placement, load.current_check, load.next_piece
    planned = PlanReport(placement, units, load.request) if placement else None
    weighed = check_report(check, units, load.request, placement) if check else None
    faults, warnings = ([*weighed.faults], [*weighed.warnings]) if weighed else ([], [])
    if planned:
        faults += planned.faults if load.paper_faults else []
        warnings += filter(
            None,
            [
                *planned.warnings,
                _OVERRULED * load.is_overruled,
                planned.securing,
            ],
        )
    stops = {stop.number: stop for stop in planned.stops} if planned else {}
    notices = placement.warnings if placement else []
    return {
        "lamp": banner_of(load, units),
        "faults": faults,
        "warnings": list(dict.fromkeys(warnings)),
        "in_doubt": any(notice.code == "input_refused" for notice in notices),
        "choices": _choices(
            load, [each.what for each in weighed.choices] if weighed else [], units
        ),
        "piece": piece,
        "here": stops.get(load.at),
        "ahead": stops.get(load.next_stop or -1),
        "is_a_round": planned and planned.is_a_round,
        "straps_basis": planned and planned.straps.basis,
        "where": piece and directions(load, piece, units),
        "deck": _deck(load, units) if placement and placement.legs and load.due else None,
        "on_arrival": _deck(load, units, Leg(stop=load.at, weight_kg=0, cg_m=0))
        if load.due_off and load.pieces
        else None,
        "gauges": gauges_on_leaving(load),
        "slider": slider_position(load.vehicle, units),
    }


def _deck(load: VehicleView, units: Units, leg: Leg | None = None) -> Deck:
    assert load.placement is not None
    deck = Deck(load.placement, load.items, load.vehicle, units, leg)
    deck.stops = sorted({*range(1, load.at + 1), *deck.stops})  # so that each keeps its pattern
    return deck


def gauges_on_leaving(load: VehicleView) -> list[Gauge]:
    """With the last weighing's readings, even if the load has changed since."""
    if load.vehicle is None or load.placement is None:
        return []
    faults = [*load.paper_faults, *(load.current_check.violations if load.current_check else ())]
    leaving = next(iter(load.placement.legs), None) if load.due else None
    return gauges_of(load.vehicle, leaving, load.check, faults)


def _choices(load: VehicleView, by_the_scale: list[str], units: Units) -> list[Offer]:
    remedies = load.remedies
    if not remedies:
        return [Offer(what) for what in by_the_scale]
    by_the_papers = [remedy_in_words(each, units, load.request) for each in remedies.values()]
    words = by_the_scale if load.overweighed else by_the_papers
    return [Offer(what, *keyed) for what, keyed in zip(words, remedies.items(), strict=True)]
