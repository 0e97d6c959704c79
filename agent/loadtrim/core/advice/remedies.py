"""The ways out for a refused load, easiest first. Only those that passed a trial are given."""

from loadtrim_protocol import Manifest, Target, Vehicle
from loadtrim_protocol.facts import Action

from ..ordering.budget import Budget
from ..planning.planner import longest_trial, try_out
from ..planning.problem.load import Load
from ..planning.problem.planned import Planned
from ..vehicle.presets import resolved
from ..vehicle.rig import rig_of
from ..vehicle.statics import axle_loads
from .leave import leave
from .papers import legs_of
from .permit import stack, turn
from .restow import restow
from .slide import slide
from .trials import Trials

REFUSALS = ("does_not_fit", "over_limit")
REMEDY_STEPS = 700_000  # for all kinds together; a little less than the plan itself may take


def remedies(
    manifest: Manifest,
    target: Target | None,
    vehicle: Vehicle | None,
    placement: Planned,
    steps: int = REMEDY_STEPS,
) -> list[Action]:
    """For a placement with one of the `REFUSALS`."""
    budget = Budget(steps)
    found = _slide(manifest, target, resolved(vehicle), placement, budget) if vehicle else []
    trials = Trials(manifest, target, rig_of(vehicle), budget)
    # Each gets one part in `share` of what is left. Leaving cargo always helps, and has the rest.
    for kind, share in ((turn, 5), (stack, 4), (restow, 2), (leave, 1)):
        trials.afresh(budget.part(budget.left // share))
        found += kind(trials)
    return found


def _slide(
    manifest: Manifest,
    target: Target | None,
    vehicle: Vehicle,
    placement: Planned,
    budget: Budget,
) -> list[Action]:
    stands_off = any(each.limit == "max_gap_m" for each in placement.violations)
    if vehicle.slider is None or not placement.legs or stands_off:
        return []

    def works(after: Vehicle) -> bool:
        allowance = budget.part(longest_trial(len(manifest.items)))
        return bool(try_out(Load(manifest), target, rig_of(after), allowance))

    legs = list(legs_of(manifest, placement.items).values())
    return list(slide(vehicle, axle_loads(vehicle), legs, works, budget))
