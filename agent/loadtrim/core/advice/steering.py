"""Steering the planner, which knows only the papers, to a plan that the scale allows.

The one lever is the target. It binds the first leg alone, so for one stop it is simply the range of
CGs that the true loads allow. With more stops, the later legs depend on which plan is chosen within
that range. So the plans that a user can get are made here in full, and the range is narrowed until
every leg of each is legal.
"""

from collections.abc import Iterator, Sequence
from math import floor

from loadtrim_protocol import Manifest, Target

from ..ordering.band import Band
from ..ordering.budget import REQUEST_STEPS, BlownError, Budget, Fuse
from ..planning.planner import History, place
from ..planning.problem.load import Load
from ..planning.problem.planned import Placed, Planned
from ..planning.problem.statement import CLEAR
from ..units import METRE, ceil_div, from_m
from ..vehicle.rig import Leeway, Rig
from .papers import Papers, legs_of
from .trials import Aim, Change, Trials

# Loads are rounded to the gram, so a CG keeps this far inside the window that they give.
_ROUNDING = METRE // 10_000
_MILLIMETRE = METRE // 1000
# So many ranges are tried for one change. Each is cut twice as boldly as the one before it.
_MOST_RANGES = 6
# A full plan may go on for a quarter of a request's steps after it is ok, and one range needs four
# such plans. So they have a request's budget of their own, for as long as that can pay for one
# more.
_STEPS_A_FULL_PLAN = REQUEST_STEPS // 4


class Steered(Trials):
    def __init__(self, papers: Papers, weighed: Rig, budget: Budget) -> None:
        """`weighed` has the limits as they bind the true loads."""
        super().__init__(papers.manifest, None, papers.scale.rig, budget)
        self.limits, self._papers = weighed, papers
        self._for_full_plans = Budget(REQUEST_STEPS)
        self._aims: dict[tuple[Change, int], Aim] = {}

    def as_asked(self, change: Change) -> Planned | None:
        return self.legal(change)

    def legal(self, change: Change) -> Planned | None:
        if len(change.left_behind) == len(self.items):
            return self._tried(change, None)
        ok, target = self._aim(change, spare=0)
        return self._tried(change, target) if ok else None

    def target_for(self, change: Change) -> Aim:
        """The one that leaves the most room."""
        if len(change.left_behind) == len(self.items):
            # If the steps have run out, it is not known that anything so drastic is needed.
            maxima = (each for each in self.limits.balance_limits if each.name == "max_kg")
            is_over_empty = any(limit.excess(0, 0) > 0 for limit in maxima)
            return Aim(ok=not (self.budget.spent or is_over_empty))
        aims = (self._aim(change, spare) for spare in (CLEAR, CLEAR // 2, CLEAR // 4, 0))
        return next((aim for aim in aims if aim.ok), Aim(ok=False))

    def _aim(self, change: Change, spare: int) -> Aim:
        """For an ok plan with `spare` thousandths of each limit unused on every leg."""
        if (change, spare) not in self._aims:
            manifest = self.changed(change)
            load = Load(manifest)
            try:
                if load.stops and load.leaves_laden:
                    target = self._narrowed(change, load.leg_weights[-1], spare)
                    aim = Aim(ok=target is not None, target=target)
                else:  # no target steers a vehicle that leaves empty
                    trial = self._tried(change, None)
                    aim = Aim(
                        ok=trial is not None and not self._at_fault(manifest, None, trial, spare)
                    )
            except BlownError:
                aim = Aim(ok=False)
            self._aims[change, spare] = aim
        return self._aims[change, spare]

    def _narrowed(self, change: Change, weight: int, spare: int) -> Target | None:
        """`weight` is that on leaving. Raises BlownError."""
        manifest = self.changed(change)
        true, paper = self.limits.window(weight, Leeway(spare)), self.rig.window(weight)
        if true is None or paper is None:
            return None
        front, rear = max(true[0] + _ROUNDING, paper[0]), min(true[1] - _ROUNDING, paper[1])
        for attempt in range(_MOST_RANGES):
            target = _target_within(front, rear, manifest.at or None)
            if target is None or not (trial := self._tried(change, target)):
                return None
            if len(trial.legs) == 1 or not (
                fault := self._at_fault(manifest, target, trial, spare)
            ):
                return target
            cg, shifts = fault
            if shifts.low > shifts.high:  # no shift of the whole load suits all legs at once
                return None
            if shifts.low > 0:
                front = cg + _cut(shifts.low, rear - cg, attempt)
            else:
                rear = cg - _cut(-shifts.high, cg - front, attempt)
        return None

    def _at_fault(
        self, manifest: Manifest, target: Target | None, trial: Planned, spare: int
    ) -> tuple[int, Band] | None:
        """Of a plan that a user may get and that is not truly legal: its CG and legal shifts."""
        for plan in self._plans(manifest, target, trial):
            if (shifts := self._legal_shifts(manifest, plan, target, spare)).miss(0):
                return from_m(plan.cg_m or 0), shifts
        return None

    def _plans(
        self, manifest: Manifest, target: Target | None, trial: Planned
    ) -> Iterator[Planned]:
        """The trial's plan, and then those that a user may get. Raises BlownError.

        Which one that is depends on the plan that it is made from: a request may bring none, and an
        agent may get the changed cargo together with the target or ahead of it.
        """

        def planned(aim: Target | None, earlier: Sequence[Placed]) -> Planned:
            has_enough = self._for_full_plans.left >= _STEPS_A_FULL_PLAN
            fuse = Fuse(self._for_full_plans if has_enough else self.budget)
            return place(Load(manifest), aim, self.rig, History(earlier), budget=fuse)

        yield trial
        yield planned(target, ())
        yield planned(target, self._papers.placed)
        between = planned(self._papers.target, self._papers.placed).items
        if between != self._papers.placed:
            yield planned(target, between)

    def _legal_shifts(
        self, manifest: Manifest, plan: Planned, target: Target | None, spare: int
    ) -> Band:
        """How far rearward the whole load could move, for the later legs to be truly legal."""
        shifts, none = Band(-self.rig.deck_length, self.rig.deck_length), Band(1, -1)
        if plan.status != "ok":
            return none
        legs = list(legs_of(manifest, plan.items).values())
        for weight, moment in legs[1:] if target else legs:
            if self.limits.overweight(weight):
                return none
            low, high = self.limits.moments(weight, Leeway(spare))
            shifts = shifts.clipped(
                ceil_div(low - moment, weight) + _ROUNDING, (high - moment) // weight - _ROUNDING
            )
        return shifts


def _cut(needed: int, available: int, attempt: int) -> int:
    """How far past a plan's CG the next range begins.

    The planner may reach a new CG by moving only the first stop's cargo, which helps no later leg.
    So a range that was not enough is followed by a bolder one, up to half of what is left.
    """
    return max(needed, min(needed << attempt, available // 2))


def _target_within(front: int, rear: int, at: int | None) -> Target | None:
    """In whole millimetres, unless the range is too narrow for that."""
    unit = _MILLIMETRE if rear - front > 20 * _MILLIMETRE else 1
    middle = round((front + rear) / 2 / unit) * unit
    within = floor(min(middle - front, rear - middle) / unit) * unit
    return Target(cg_m=middle / METRE, tolerance_m=within / METRE, at=at) if within >= 0 else None
