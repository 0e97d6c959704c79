"""A simulated scale, for the demo: the lever rule on what the cargo truly weighs."""

from collections.abc import Iterable, Mapping

from loadtrim_protocol import PlacedItem, Vehicle, Weighing

from ..core.units import KILOGRAM, from_kg, from_m, round_div
from ..core.vehicle.scale import scale_of

_DIVISION_KG = 10  # of the scale's display
_CERTIFIED = 0.01  # the error of a certified scale


def simulated_weighing(
    vehicle: Vehicle, aboard: Iterable[PlacedItem], true_kg: Mapping[str, float]
) -> Weighing:
    """Each item's weight acts at its middle. The readings are to the nearest 10 kg."""
    weight = moment = 0
    for place in aboard:
        own = from_kg(true_kg[place.id])
        weight += own
        moment += own * (from_m(place.start_m) + from_m(place.end_m)) // 2
    scale, division = scale_of(vehicle), _DIVISION_KG * KILOGRAM
    loads = [
        float(_DIVISION_KG * round_div(each.numerator(weight, moment), each.denominator * division))
        for each in scale.groups
    ]
    return Weighing(
        axles_kg=dict(zip(scale.rig.axles, loads, strict=False)) or None,
        gross_kg=sum(loads),
        error_share=_CERTIFIED,
        source="simulated scale",
    )
