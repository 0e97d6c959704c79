"""What is weighed against a limit: each axle group, the tractor, and the whole vehicle.

Every screen shows this one list, so that none can lack a gauge that another has.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol import Check, Leg, Vehicle, Violation

_LIMIT_AT = 85  # percent of a bar's width, which leaves room to show an excess


class Gauge(NamedTuple):
    """A figure that is not known is None."""

    name: str
    planned_kg: float | None  # on the leg, by the papers
    measured_kg: float | None
    expected_kg: float | None  # what the scale should have read
    leaving_kg: float | None  # by the scale, once the rest is loaded as planned
    least_kg: float
    limit_kg: float | None
    broken: bool
    on_ticket: bool = True  # the tractor is a sum, and has no reading of its own

    def at(self, kg: float) -> float:
        """Where a bar for that weight ends, in percent of the width."""
        whole = self.limit_kg or max(self.planned_kg or 0, self.leaving_kg or 0, kg, 1)
        return max(0, min(100, _LIMIT_AT * kg / whole))


def gauges_of(
    vehicle: Vehicle | None, leg: Leg | None, check: Check | None, faults: Sequence[Violation]
) -> list[Gauge]:
    """The vehicle has no preset left to fill in. Without one, the gauges have no limits."""
    by_group: list[Mapping[str, float]] = [leg.axles_kg if leg else {}, {}, {}, {}]
    if check:
        by_group[1:] = check.measured_kg, check.expected_kg or {}, check.departure_kg
    axles = {axle.id: axle for axle in (vehicle and vehicle.axles) or []}
    empty_kg = (vehicle and vehicle.tare_kg) or sum(axle.empty_kg for axle in axles.values())
    gross_kg = empty_kg + leg.weight_kg if leg and empty_kg else None
    broken = {(fault.axle, None if fault.axle else fault.limit) for fault in faults}

    def figures(*names: str) -> list[float | None]:
        """For those groups together."""
        return [
            sum(loads[name] for name in names) if loads.keys() >= set(names) else None
            for loads in by_group
        ]

    gauges = []
    for name in axles or by_group[0] or by_group[3]:
        axle, (planned, measured, expected, leaving) = axles.get(name), figures(name)
        least = max(axle.min_kg or 0, (axle.min_share or 0) * (gross_kg or 0)) if axle else 0
        limit, is_broken = axle.max_kg if axle else None, (name, None) in broken
        gauges.append(Gauge(name, planned, measured, expected, leaving, least, limit, is_broken))
    if vehicle and (limit := vehicle.max_tractor_kg) is not None:
        planned, measured, expected, leaving = figures(*list(axles)[:2])
        is_broken = (None, "max_tractor_kg") in broken
        tractor = Gauge("tractor", planned, measured, expected, leaving, 0, limit, is_broken)
        gauges.append(tractor._replace(on_ticket=False))
    measured = check.gross_kg if check else None
    if empty_kg or measured is not None:
        expected, leaving = _gross_by_the_scale(check) if check else (None, None)
        limit = vehicle.max_gross_kg if vehicle else None
        is_broken = (None, "max_gross_kg") in broken
        gauges.append(Gauge("gross", gross_kg, measured, expected, leaving, 0, limit, is_broken))
    return gauges


def _gross_by_the_scale(check: Check) -> tuple[float | None, float | None]:
    """What it should have weighed, and what it will weigh on leaving."""
    if check.gross_kg is None or not check.expected_kg:
        return None, None
    due = sum(check.expected_kg.values())
    # The loads on leaving already hold what the groups that were read had beyond their due.
    beyond = sum(kg - check.expected_kg[name] for name, kg in check.measured_kg.items())
    return due, check.gross_kg + sum(check.departure_kg.values()) - due - beyond
