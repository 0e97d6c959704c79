"""Filling the sheet's template."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Placement, Request

from ...core.advice.part_load import PartLoad, must_leave
from ..display import Units, verdict
from ..instructions import Instruction, heading, instructions, part_load_verdict
from .plan import plan_html
from .templates import templates


def render(
    title: str,
    request: Request,
    placement: Placement,
    units: Units,
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
    stop_names: Mapping[int, str] | None = None,
    choices: Sequence[Instruction] | None = None,
    part: PartLoad | None = None,
) -> str:
    """Without `choices`, the placement's remedies are shown, and no option is named."""
    items, names = request.manifest.items, stop_names or {}
    if choices is None:
        choices = instructions(placement.remedies, units, request)
    part = part if part and part.placement.items else None
    whole = plan_html(
        request,
        placement,
        units,
        names,
        warnings,
        caption="Whole load, refused: " if part else "",
        # Of two loading sequences, a loader could follow the wrong one.
        with_sequence=not (part and must_leave(placement)),
    )
    return (
        templates()
        .get_template("sheet.html")
        .render(
            title=title,
            placement=placement,
            items=items,
            preset=request.vehicle and request.vehicle.preset,
            units=units,
            notes=notes,
            without_height=sum(item.height_m is None for item in items),
            verdict=verdict(placement, units, items),
            heading=heading(choices),
            choices=choices,
            plan=whole,
            part=part
            and plan_html(part.request, part.placement, units, names, caption="Part load: "),
            part_verdict=part and part_load_verdict(part, units),
        )
    )
