"""Filling the sheet's template."""

from collections.abc import Sequence
from functools import partial

from ..instructions import heading
from ..plan import PlanReport
from ..split import SplitReport
from .deck import Deck
from .distribution import Distribution
from .templates import templates


def sheet_html(title: str, report: PlanReport, notes: Sequence[str] = ()) -> str:
    return _framed(title, report.verdict[0], _sheet(title, report, notes))


def split_html(title: str, report: SplitReport, notes: Sequence[str] = ()) -> str:
    """An overview, and then each vehicle's sheet, which starts on a page of its own."""
    sheets = []
    for number, (name, plan) in enumerate(zip(report.names, report.plans, strict=True), 1):
        which = f"vehicle {number} of {len(report.plans)}"
        is_preset = plan.request.vehicle and plan.request.vehicle.preset == name
        named = which if is_preset else f"{which} ({name})"
        sheets.append(_sheet(f"{title}, {named}", plan, caption=f"Vehicle {number}: "))
    overview = templates().get_template("split.html")
    body = overview.render(title=title, report=report, notes=notes, sheets=sheets)
    return _framed(title, report.verdict[0], body)


def _framed(title: str, headline: str, body: str) -> str:
    return templates().get_template("frame.html").render(title=title, headline=headline, body=body)


def _sheet(title: str, report: PlanReport, notes: Sequence[str] = (), caption: str = "") -> str:
    return (
        templates()
        .get_template("sheet.html")
        .render(
            title=title,
            report=report,
            notes=notes,
            without_height=sum(item.height_m is None for item in report.items.values()),
            heading=heading(report.choices),
            plan=plan_html(report, "Whole load, refused: " if report.part else caption),
            part=report.part and plan_html(report.part, "Part load: "),
        )
    )


def plan_html(report: PlanReport, caption: str = "", with_sequence: bool = True) -> str:
    """One placement's figures, drawings, axle loads and loading sequence.

    `caption` goes before each heading, so that a page on its own says which plan it is of.
    """
    placement, vehicle, units = report.placement, report.vehicle, report.units
    return (
        templates()
        .get_template("plan.html")
        .render(
            report=report,
            deck_on=partial(Deck, placement, report.items, vehicle, units),
            curve=Distribution.of(placement, vehicle, units)
            if vehicle and placement.legs
            else None,
            caption=caption,
            with_sequence=with_sequence and report.shows_its_sequence,
        )
    )
