"""Each axle group, the tractor and the whole vehicle on leaving: planned, measured and limit."""

from typing import NamedTuple

from ..report.check import rows_of
from .load import Load

_LIMIT_AT = 85  # percent of a gauge's width, which leaves room to show an excess


class Gauge(NamedTuple):
    name: str
    planned_kg: float | None
    measured_kg: float | None
    leaving_kg: float | None  # by the scale, once the rest is loaded as planned
    limit_kg: float | None
    broken: bool
    on_ticket: bool = True  # the tractor is a sum, and has no reading of its own

    def at(self, kg: float) -> float:
        """In percent of the width."""
        whole = self.limit_kg or max(self.planned_kg or 0, self.leaving_kg or 0, kg, 1)
        return max(0, min(100, _LIMIT_AT * kg / whole))


def gauges_of(load: Load) -> list[Gauge]:
    vehicle, placement, check = load.vehicle, load.placement, load.check
    if vehicle is None or placement is None:
        return []
    leg, axles = next(iter(placement.legs), None), vehicle.axles or []
    rows = {row.name: row for row in rows_of(check, None)} if check else {}
    current = load.current_check
    faults = [*load.paper_faults, *(current.violations if current else ())]
    broken = {fault.axle or fault.limit for fault in faults}

    def gauge(name: str, planned: float | None, limit: float | None, fault: str) -> Gauge:
        row = rows.get(name)
        measured = row.measured_kg if row else None
        leaving = row.departure_kg if row and current and measured is not None else None
        return Gauge(name, planned, measured, leaving, limit, fault in broken)

    gauges = [gauge(a.id, leg.axles_kg.get(a.id) if leg else None, a.max_kg, a.id) for a in axles]
    if vehicle.max_tractor_kg is not None:
        gauges.append(_tractor(gauges[0], gauges[1], vehicle.max_tractor_kg, broken))
    if empty := vehicle.tare_kg or sum(axle.empty_kg for axle in axles):
        planned = empty + leg.weight_kg if leg else None
        gauges.append(gauge("gross", planned, vehicle.max_gross_kg, "max_gross_kg"))
    return gauges


def _tractor(steer: Gauge, drive: Gauge, limit_kg: float, broken: set[str]) -> Gauge:
    def both(a: float | None, b: float | None) -> float | None:
        return None if a is None or b is None else a + b

    return Gauge(
        "tractor",
        both(steer.planned_kg, drive.planned_kg),
        both(steer.measured_kg, drive.measured_kg),
        both(steer.leaving_kg, drive.leaving_kg),
        limit_kg,
        "max_tractor_kg" in broken,
        on_ticket=False,
    )
