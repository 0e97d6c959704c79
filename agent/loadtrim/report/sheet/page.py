"""Filling the sheet's template."""

from collections.abc import Sequence
from functools import partial

from ..instructions import heading
from ..plan import PlanReport
from .deck import Deck
from .distribution import Distribution
from .templates import templates


def sheet_html(title: str, report: PlanReport, notes: Sequence[str] = ()) -> str:
    whole = plan_html(report, "Whole load, refused: " if report.part else "")
    return (
        templates()
        .get_template("sheet.html")
        .render(
            title=title,
            report=report,
            notes=notes,
            without_height=sum(item.height_m is None for item in report.items.values()),
            heading=heading(report.choices),
            plan=whole,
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
