"""A split as a report: all that the terminal and the sheet's overview say of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import ClassVar

from loadtrim_protocol import Item, Request, Split

from ..core.planning.problem.manifests import is_carried_to, with_items
from . import sentences
from .plan import PlanReport
from .sequence import counted, in_ranges, in_turn, without_empty_columns
from .units import Units


@dataclass(frozen=True)
class SplitReport:
    split: Split
    units: Units
    request: Request
    kind_names: Sequence[str] = ()  # as the user called them, if not by their presets
    more_warnings: Sequence[str] = ()  # about the file that the request was read from
    text_columns: ClassVar = ("vehicle", "straps", "stops")  # of the table; the others are figures

    def warning_of(self, more: Iterable[str]) -> "SplitReport":
        return replace(self, more_warnings=list(dict.fromkeys([*self.more_warnings, *more])))

    @cached_property
    def plans(self) -> list[PlanReport]:
        """Each with the request for just that load on its vehicle."""
        plans, fleet = [], self.request.fleet or []
        for load in self.split.loads:
            items = self._items(placed.id for placed in load.placement.items)
            manifest = with_items(self.request.manifest, items)
            request = Request(manifest=manifest, vehicle=fleet[load.kind].vehicle)
            plans.append(PlanReport(load.placement, self.units, request, self.more_warnings))
        return plans

    @cached_property
    def left(self) -> list[Item]:
        return self._items(self.split.left)

    @cached_property
    def names(self) -> list[str]:
        """Of each load's kind of vehicle."""
        fleet = enumerate(self.request.fleet or [], 1)
        kinds = self.kind_names or [kind.vehicle.preset or f"kind {n}" for n, kind in fleet]
        return [kinds[load.kind] for load in self.split.loads]

    @property
    def verdict(self) -> tuple[str, str]:
        """A headline, and what it means. Only an order that goes whole is OK."""
        count, used, least = len(self.request.manifest.items), len(self.plans), self.split.least
        if not used:
            return (
                ("NOTHING GOES", "No vehicle takes any of it.")
                if count
                else ("OK", "There is no cargo.")
            )
        carry = f"{counted(used, 'vehicle')} {'carry' if used > 1 else 'carries'}"
        share = f"{count - len(self.left)} of {count} pieces" if self.left else "the whole order"
        bound = f"Any split needs at least {least}." if least < used else "Fewer cannot do."
        said = [f"{carry} {share}{self._cost}.", *[bound] * (used > 1)]
        return "CARGO LEFT" if self.left else "OK", " ".join(said)

    @property
    def warnings(self) -> list[str]:
        said = [sentences.warning(notice, self.units) for notice in self.split.warnings]
        return [*said, *self.more_warnings]

    @property
    def left_in_full(self) -> str:
        """The warning names only the first few."""
        weight = self.units.weight(sum(item.weight_kg for item in self.left))
        return (
            f"Left, {counted(len(self.left), 'piece')} of {weight}: {in_ranges(self.split.left)}."
        )

    @cached_property
    def table(self) -> list[dict[str, str]]:
        """A row for each load, by header. A column that no row fills is left out."""
        has_stops = len({item.stop for item in self.request.manifest.items}) > 1
        rows = [
            {
                "#": str(number),
                "vehicle": name,
                "pieces": str(len(plan.items)),
                "weight": self.units.weight(sum(item.weight_kg for item in plan.items.values())),
                "floor used": _percent(_floor_used(plan)),
                "tightest axle": _tightest_axle(plan),
                "straps": plan.straps.to_carry or "",
                "warnings": str(len(plan.warnings) - len(self.more_warnings) or ""),
                "stops": _stops(plan) * has_stops,
            }
            for number, (name, plan) in enumerate(zip(self.names, self.plans, strict=True), 1)
        ]
        return without_empty_columns(rows)

    @property
    def _cost(self) -> str:
        fleet = self.request.fleet or []
        if all(kind.cost is None for kind in fleet):
            return ""
        costs = [fleet[load.kind].cost for load in self.split.loads]
        total = sum(1 if cost is None else cost for cost in costs)
        return f", at a cost of {total:,.2f}".removesuffix(".00")

    def _items(self, ids: Iterable[str]) -> list[Item]:
        wanted = set(ids)
        return [item for item in self.request.manifest.items if item.id in wanted]


def _floor_used(plan: PlanReport) -> float:
    """The share of the deck's area, on the fullest leg. An item with no width takes all of it."""
    vehicle, lengths = plan.vehicle, []
    assert vehicle is not None
    assert vehicle.deck_length_m is not None
    for placed in plan.placement.items:
        item = plan.items[placed.id]
        across = item.width_m / vehicle.deck_width_m if item.width_m and vehicle.deck_width_m else 1
        lengths.append((item, 0 if placed.on else item.length_m * across))
    legs = plan.placement.legs
    fullest = max(sum(m for item, m in lengths if is_carried_to(item, leg.stop)) for leg in legs)
    return fullest / vehicle.deck_length_m


def _tightest_axle(plan: PlanReport) -> str:
    """The group that comes nearest to its limit on any leg."""
    shares = [
        ((gauge.planned_kg or 0) / gauge.limit_kg, gauge.name)
        for leg in plan.placement.legs
        for gauge in plan.gauges(leg)
        if gauge.limit_kg and gauge.name in leg.axles_kg
    ]
    share, name = max(shares, default=(0, ""))
    return name and f"{name} {_percent(share)}"


def _stops(plan: PlanReport) -> str:
    stops = sorted({item.stop for item in plan.items.values()})
    if all(stop in plan.stop_names for stop in stops):
        return ", ".join(plan.stop_names[stop] for stop in stops)
    return in_turn(map(str, stops))


def _percent(share: float) -> str:
    """Rounded up, so that it never shows room which is not there."""
    return f"{ceil(round(100 * share, 3))}%"
