"""A placement as a report: all that the terminal, the sheet and the page say of it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from loadtrim_protocol import Item, Leg, Manifest, Notice, Placement, Request, Vehicle

from ..core.advice.part_load import PartLoad, must_leave
from ..core.advice.slide import slide_to_clear
from ..core.advice.ways_out import Permit
from ..core.planning.problem.answer import Plan
from ..core.planning.problem.published import read_back
from ..core.planning.problem.statement import VOID, Problem
from ..core.planning.visits import visits
from ..core.units import from_m
from ..core.vehicle.presets import resolved
from ..core.vehicle.rig import rig_of
from ..core.vehicle.scale import Cargo
from . import sentences
from .gauges import Gauge, gauges_of
from .headline import has_vehicle, headline_figures, is_stacked, verdict
from .instructions import (
    Instruction,
    changes,
    instructions,
    part_load_verdict,
    slide_for_room,
    slider_position,
)
from .sequence import NumberedColumn, SequenceLine, columns_of, lines_of
from .stops import StopReport, stop_names, stop_reports
from .strap_plan import StrapPlan
from .units import Units
from .wire import worded_placement

_SECURING = "Stacks need securing, which this plan does not cover."
_NOTHING_KNOWN = Request(manifest=Manifest(items=[]))


@dataclass(frozen=True)
class PlanReport:
    """All after `units` adds what a placement does not carry, as far as the caller knows it."""

    placement: Placement
    units: Units
    request: Request = _NOTHING_KNOWN
    more_warnings: Sequence[str] = ()  # about the file that the request was read from
    permits: Collection[Permit] | None = None  # that work; None where there is no command line
    part_load: PartLoad | None = None

    @cached_property
    def vehicle(self) -> Vehicle | None:
        return self.request.vehicle and resolved(self.request.vehicle)

    @cached_property
    def items(self) -> dict[str, Item]:
        return {item.id: item for item in self.request.manifest.items}

    @cached_property
    def stop_names(self) -> dict[int, str]:
        return stop_names(self.request.manifest)

    @cached_property
    def _inputs(self) -> tuple[Problem, Plan] | None:
        """The placement read back, if the manifest and the vehicle that it is of are known."""
        placement = self.placement
        if not placement.items or self.items.keys() != {each.id for each in placement.items}:
            return None
        if self.vehicle is None and has_vehicle(placement):
            return None
        return read_back(self.request.manifest, rig_of(self.request.vehicle), placement)

    @cached_property
    def straps(self) -> StrapPlan:
        securing = self.vehicle.securing if self.vehicle else None
        return StrapPlan(
            self.placement, self.columns, self.units, securing, self._inputs if securing else None
        )

    @cached_property
    def stops(self) -> list[StopReport]:
        """From where the vehicle stands. There are none unless the inputs are known."""
        if self._inputs is None:
            return []
        found = visits(*self._inputs, self.placement)
        return list(
            stop_reports(
                found, self.placement, self.columns, self.stop_names, self.straps, self.units
            )
        )

    @cached_property
    def is_a_round(self) -> bool:
        """Whether one loading sequence by the rear door would not tell the whole work."""
        manifest, doors = self.request.manifest, [self.vehicle and self.vehicle.access]
        doors += [stop.access for stop in manifest.stops or ()]
        has_a_side = any(set(each) != {"rear"} for each in doors if each)
        is_collected = any(item.pickup for item in manifest.items)
        return bool(manifest.at or has_a_side or is_collected) and bool(self.stops)

    @property
    def later_stops(self) -> list[StopReport]:
        """Those to show after the loading sequence of a load of drops."""
        return self.stops[1:] if self.placement.legs[1:] and self.shows_its_sequence else []

    @property
    def has_target(self) -> bool:
        """An agent may hold a target that the caller knows nothing of."""
        held = (self.placement.revs or {}).get("target") is not None
        if target := self.request.target:
            return (target.at or 0) == (self.request.manifest.at or 0)
        return held or self.placement.status == "off_target"

    @cached_property
    def verdict(self) -> tuple[str, str]:
        """The status in capitals, and what it means for this load."""
        return verdict(self.placement, self.units, self.request.manifest.items)

    @property
    def faults(self) -> list[str]:
        return [sentences.of_the_plan(each, self.units) for each in self.placement.violations]

    @property
    def warnings(self) -> list[str]:
        said = [self.straps.rests_on_mats, self.straps.before_loading]
        for notice in filter(None, map(self._not_said_further_on, self.placement.warnings)):
            when = self.straps.when_to_lash if notice.code == "cannot_strap" else ""
            said.append(when + sentences.warning(notice, self.units))
        return [*filter(None, said), *self.more_warnings]

    def _not_said_further_on(self, notice: Notice) -> Notice | None:
        """Straps see to open sides and uneven rows, and each stop says what it leaves open."""
        details = notice.details or []
        if notice.code == "side_void" and self.straps.on_leaving:
            return None
        if notice.code == "side_void" and self.stops:
            details = [detail for detail in details if detail.stop is None]
        if notice.code == "straps_assume" and self.straps.on_leaving:
            details = [detail for detail in details if detail.cause != "uneven"]
        if details == (notice.details or []):
            return notice
        shortened = notice.model_copy(update={"details": details, "count": len(details)})
        return shortened if details else None

    @property
    def securing(self) -> str | None:
        return _SECURING if self.is_stacked and not self.straps.on_leaving else None

    @property
    def is_stacked(self) -> bool:
        return is_stacked(self.placement)

    @property
    def figures(self) -> list[tuple[str, str]]:
        return headline_figures(self.placement, self.units, self.has_target, self.straps.to_carry)

    @property
    def changes(self) -> list[str]:
        return changes(self.placement)

    @property
    def choices(self) -> list[Instruction]:
        """Any one of them is enough."""
        return instructions(self.placement.remedies, self.units, self.request, self.permits)

    @property
    def gap_to_leave(self) -> str:
        gap_m = self.placement.gap_m
        if from_m(gap_m) <= VOID:
            gap = self.units.length(gap_m)
            return f"Stand the cargo {gap} back, and pack that gap with boards or a pallet on edge."
        is_strapped = self.placement.legs and self.placement.legs[0].straps
        return f"Leave {self.units.length_up(gap_m)} free{'' if is_strapped else ', and block it'}."

    @property
    def slider(self) -> str | None:
        return slider_position(self.vehicle, self.units)

    @property
    def slide_to_spare(self) -> str | None:
        """Where an ok plan is near a limit, and another hole would leave every axle clear."""
        placement, vehicle = self.placement, self.vehicle
        is_near = any(notice.code == "near_limit" for notice in placement.warnings)
        if not (is_near and placement.status == "ok" and vehicle and self._inputs):
            return None
        problem, plan = self._inputs
        moments = problem.load.moments(plan.layout.starts, plan.layout.lengths)
        action = slide_to_clear(vehicle, [*map(Cargo, problem.load.leg_weights, moments)][::-1])
        return slide_for_room(action, self.units, vehicle) if action else None

    @cached_property
    def columns(self) -> list[NumberedColumn]:
        return columns_of(self.placement, self.items)

    @cached_property
    def lines(self) -> list[SequenceLine]:
        return lines_of(self.columns)

    @property
    def shows_its_sequence(self) -> bool:
        """Not beside that of a part load: of two sequences, a loader could follow the wrong one."""
        return not (self.part and must_leave(self.placement))

    def gauges(self, leg: Leg) -> list[Gauge]:
        faults = [each for each in self.placement.violations if each.stop == leg.stop]
        return gauges_of(self.vehicle, leg, None, faults)

    @cached_property
    def part(self) -> "PlanReport | None":
        """The plan for what goes, if cargo is left behind and some goes."""
        if self.part_load is None or not self.part_load.placement.items:
            return None
        placement = Placement.model_validate(worded_placement(self.part_load.placement))
        return PlanReport(placement, self.units, self.part_load.request)

    @property
    def part_verdict(self) -> tuple[str, str] | None:
        return self.part_load and part_load_verdict(self.part_load, self.units)
