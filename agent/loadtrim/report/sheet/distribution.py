"""The geometry of the load distribution curve."""

from dataclasses import dataclass
from itertools import groupby

from loadtrim_protocol import Placement, Vehicle

from ...core.units import KILOGRAM, METRE
from ...core.vehicle.rig import rig_of
from ..units import Units
from .scale import WIDTH, Tick, ticks

_CURVE_SAMPLES = 300  # which looks smooth across a page


@dataclass(frozen=True)
class Distribution:
    """The legal payload against the CG's distance from the front wall, with a dot for each leg."""

    LEFT, RIGHT, TOP, BOTTOM = 84, WIDTH - 16, 14, 170

    areas: list[str]  # polygons
    dots: list[tuple[float, float, int]]
    x_ticks: list[Tick]
    y_ticks: list[Tick]

    @classmethod
    def of(cls, placement: Placement, vehicle: Vehicle, units: Units) -> "Distribution":
        rig, heaviest = rig_of(vehicle), max(leg.weight_kg for leg in placement.legs)
        cgs = [rig.deck_length * step // _CURVE_SAMPLES for step in range(_CURVE_SAMPLES + 1)]
        # The edges of each leg's window are sampled too, so that no dot falls on the wrong side.
        cgs += [round(edge * METRE) for leg in placement.legs for edge in leg.window_m or ()]
        spans = [(cg / METRE, *(w / KILOGRAM for w in rig.payloads(cg))) for cg in sorted(cgs)]
        peak = max(most for _, _, most in spans)
        top = 1.1 * max(heaviest, peak if peak < max(4 * heaviest, 60_000) else 1.5 * heaviest)

        def x(cg_m: float) -> float:
            return cls.LEFT + cg_m * METRE / rig.deck_length * (cls.RIGHT - cls.LEFT)

        def y(weight_kg: float) -> float:
            return cls.BOTTOM - min(weight_kg / top, 1) * (cls.BOTTOM - cls.TOP)

        areas = []
        for legal, group in groupby(spans, key=lambda span: span[1] < span[2]):
            if legal:
                run = list(group)
                outline = [(cg, most) for cg, _, most in run] + [
                    (cg, least) for cg, least, _ in run[::-1]
                ]
                areas.append(" ".join(f"{x(cg):.1f},{y(weight):.1f}" for cg, weight in outline))
        along = ticks(rig.deck_length / METRE / units.unit_m, 14)
        return cls(
            areas,
            [(x(leg.cg_m), y(leg.weight_kg), leg.stop) for leg in reversed(placement.legs)],
            [Tick(x(mark * units.unit_m), f"{mark:g}") for mark in along],
            [
                Tick(y(mark * units.unit_kg), f"{mark:,.10g}")
                for mark in ticks(top / units.unit_kg, 5)
            ],
        )
