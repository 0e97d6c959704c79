"""A truck that is known by its ticket alone, on which to try a change before it is advised."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from loadtrim_protocol import Check, Vehicle, Weighing

from ...units import KILOGRAM, METRE, from_kg, round_div
from ...vehicle.scale import Scale, scale_of
from ..check import judge
from ..papers import papers_of

# A limit with this share to spare is clear of a yard scale's error. More is not worth more work.
CLEAR_SHARE = 0.02

Loads = dict[str, float]  # in kilograms, by group


@dataclass(frozen=True)
class Truck:
    scale: Scale
    # The loads to expect come first. After a change whose effect is known only within bounds, those
    # bounds follow, and any advice must be legal for each.
    possible: Sequence[Loads]
    gross_kg: float
    cargo_kg: float
    cg_m: float
    # Other places in which the axles may end up, or be taken to stand. Advice must be legal in
    # each.
    other_scales: Sequence[Scale] = ()

    @classmethod
    def of(cls, check: Check, vehicle: Vehicle) -> "Truck | None":
        """None unless every group was weighed, and with cargo aboard."""
        scale = scale_of(vehicle)
        if set(scale.rig.axles) != set(check.measured_kg):
            return None
        if check.gross_kg is None or check.cargo_kg is None or check.cg_m is None:
            return None
        return cls(scale, [check.measured_kg], check.gross_kg, check.cargo_kg, check.cg_m)

    @property
    def deck_m(self) -> float:
        return self.scale.rig.deck_length / METRE

    def is_too_heavy(self) -> bool:
        """Then only taking cargo off can help."""
        unknown = [None] * len(self.scale.groups)
        return any(each.is_broken for each in self.scale.margins(unknown, from_kg(self.gross_kg)))

    def room(self, weight_kg: float, moment_kg_m: float) -> float:
        """The least share that a limit has to spare, once the cargo has gained so much."""
        vehicle = self.scale.vehicle
        cg = (self.cargo_kg * self.cg_m + moment_kg_m) / (self.cargo_kg + weight_kg)
        front, rear = vehicle.cg_min_m or 0, vehicle.cg_max_m or self.deck_m
        rooms = [(cg - front) / self.deck_m, (rear - cg) / self.deck_m]
        gross = from_kg(self.gross_kg + weight_kg)
        for before in self.possible:
            loads = changed_loads(self.scale, before, weight_kg, moment_kg_m)
            for margin in self.scale.margins(list(map(from_kg, loads.values())), gross):
                rule, room, figure = margin
                # That the gross is close to its limit says nothing of where cargo should stand.
                if margin.is_broken or rule.axle or len(set(rule.shares)) > 1:
                    rooms.append(room / (figure or self.scale.empty or 1))
        return min(rooms)

    def tried(self, weight_kg: float = 0, moment_kg_m: float = 0) -> Loads | None:
        """The loads to expect after that change, if a weighing could then break no limit."""
        after = [changed_loads(self.scale, each, weight_kg, moment_kg_m) for each in self.possible]
        gross_kg = max(0.0, self.gross_kg + weight_kg)
        for loads, scale in product(after, (self.scale, *self.other_scales)):
            if min(loads.values()) < 0:
                return None
            weighing = Weighing(axles_kg=loads, gross_kg=gross_kg)
            if judge(weighing, papers_of(scale.vehicle), steps=0).overloaded:
                return None
        return after[0]


def changed_loads(scale: Scale, before: Loads, weight_kg: float, moment_kg_m: float) -> Loads:
    """Each group's load once the cargo has gained this weight and this moment."""
    weight, moment = round(weight_kg * KILOGRAM), round(moment_kg_m * KILOGRAM * METRE)
    return {
        name: before[name]
        + round_div(group.numerator(weight, moment) - group.constant, group.denominator) / KILOGRAM
        for name, group in scale.rig.axles.items()
    }
