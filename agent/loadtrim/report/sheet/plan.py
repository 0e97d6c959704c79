"""One placement on a sheet: its figures, drawings, axle loads and loading sequence."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol import Axle, Leg, Placement, Request

from ...core.vehicle.presets import resolved
from ..display import SECURING, Units, is_stacked, summary
from ..instructions import changes, slider_position
from ..sequence import columns_of, lines_of
from .deck import Deck
from .distribution import Distribution
from .templates import templates


class Gauge(NamedTuple):
    """One load against its limits."""

    weight_kg: float
    least_kg: float
    most_kg: float | None
    broken: bool


def plan_html(
    request: Request,
    placement: Placement,
    units: Units,
    stop_names: Mapping[int, str],
    warnings: Sequence[str] = (),
    *,
    caption: str = "",
    with_sequence: bool = True,
) -> str:
    """`caption` goes before each heading, so that a page on its own says which plan it is of."""
    vehicle = request.vehicle and resolved(request.vehicle)
    items = {item.id: item for item in request.manifest.items}
    axles = (vehicle and vehicle.axles) or []
    empty_kg = (vehicle and vehicle.tare_kg) or sum(axle.empty_kg for axle in axles)

    def gauges(leg: Leg) -> list[Gauge]:
        gross = empty_kg + leg.weight_kg
        broken = {v.axle or v.limit for v in placement.violations if v.stop == leg.stop}
        each = [
            _axle_gauge(axle, leg.axles_kg[axle.id], gross, axle.id in broken) for axle in axles
        ]
        if vehicle and empty_kg:
            each.append(Gauge(gross, 0, vehicle.max_gross_kg, "max_gross_kg" in broken))
        return each

    return (
        templates()
        .get_template("plan.html")
        .render(
            placement=placement,
            vehicle=vehicle,
            targeted=request.target is not None,
            axles=axles,
            has_gross=bool(empty_kg),
            gauges=gauges,
            lines=lines_of(columns_of(placement, items)),
            securing=is_stacked(placement) and SECURING,
            units=units,
            warnings=[
                *(units.sentence(notice.message) for notice in placement.warnings),
                *warnings,
            ],
            stop_names=stop_names,
            summary=summary(placement, units, request.target is not None),
            changes=changes(placement),
            slider=slider_position(vehicle, units),
            stops=[leg.stop for leg in placement.legs],
            deck=Deck(placement, items, vehicle, units) if placement.items else None,
            curve=Distribution.of(placement, vehicle, units)
            if vehicle and placement.legs
            else None,
            caption=caption,
            with_sequence=with_sequence,
        )
    )


def _axle_gauge(axle: Axle, weight_kg: float, gross_kg: float, broken: bool) -> Gauge:
    least = max(axle.min_kg or 0, (axle.min_share or 0) * gross_kg)
    return Gauge(weight_kg, least, axle.max_kg, broken)
