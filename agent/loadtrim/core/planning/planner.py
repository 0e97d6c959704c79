"""The one door into planning: the command line, requests and vehicles all come through here.

A load goes down the steps once: state the problem, keep the previous placement if it stands, stack,
lay out, balance, judge the result afresh, and count its straps.
"""

from collections.abc import Sequence
from typing import NamedTuple

from loadtrim_protocol import Target
from loadtrim_protocol.facts import Caution

from .. import costs
from ..ordering.budget import REQUEST_STEPS, BlownError, Budget, Fuse
from ..vehicle.rig import NO_VEHICLE, Rig
from .balance.paper import plan_line
from .balance.single_file import line_up
from .keeping import Unchanged
from .problem import bounds
from .problem.answer import Misfit, Plan
from .problem.load import Load
from .problem.measured import as_meant
from .problem.planned import Placed, Planned
from .problem.previous import Previous
from .problem.statement import Problem
from .rounds.search import search_for
from .securing.legs import add_straps
from .stacking.search import stack_and_lay_out
from .verdict import report
from .verdict.floor import Floor, misfits

# A trial gets about a fifteenth of a request's steps, and more for each item. Most ok plans are
# found in far fewer, and a remedy needs dozens of trials.
_TRIAL_STEPS, _TRIAL_STEPS_AN_ITEM = 60_000, 150
# Up to so many items, a load that is not ok gets the whole search that it would have had with no
# leave to turn or stack. A larger one would wait too long for that, and gets a trial.
_A_TRUCKFUL = 50


class History(NamedTuple):
    """The earlier placement of a load, which a new plan changes as little as it can."""

    items: Sequence[Placed] = ()
    # Nothing has changed since but that the trip has gone on: items were loaded or delivered, or
    # the vehicle has moved. If all went as planned, the placement stays even if it is not ok, since
    # the loader is half-way through it.
    only_progress: bool = False
    # Remedies are tried with no earlier placement, and must work with one too. So if the search
    # from this one is not ok, short searches follow: without it, and with fewer permits.
    may_start_afresh: bool = True


NO_HISTORY = History()


def place(
    load: Load | None,
    target: Target | None,
    rig: Rig,
    history: History = NO_HISTORY,
    *,
    unaimed: bool = False,
    budget: Budget | None = None,
) -> Planned:
    """Plan a load, and return its placement without remedies.

    With no target, a vehicle that has only a deck and a payload gives nothing to aim for. The
    answer is then `waiting`, with whatever does not fit or is too heavy; or, if `unaimed`, a plan.
    """
    missing = ["manifest"] if load is None else []
    if not target and not rig.balance_limits:
        missing.append("target")
    if load is None or (missing and rig is NO_VEHICLE):
        return Planned("waiting", False, missing=missing)
    if load:
        previous = Previous.of(load, history.items)
        problem = _problem(load, target, rig, previous)
        if problem.load is not load:
            previous = Previous.of(problem.load, history.items)
        being_loaded = False
        if history.only_progress and previous:
            being_loaded = problem.is_round or bool(previous.came_aboard())
        to_keep = previous and previous.with_swaps()
        plan = _plan(problem, to_keep, being_loaded, budget or Budget())
        planned = _verdict(problem, plan, previous)
        settled = planned.status == "ok" or (planned.proven and problem.load is load)
        if history.may_start_afresh and not (settled or being_loaded or _is_paper_problem(problem)):
            planned = _afresh(load, target, rig, previous) or planned
    else:
        planned = Planned("ok", True, weight_kg=0.0)
    if missing and not unaimed:
        return Planned("waiting", False, missing=missing, violations=planned.violations)
    if (
        planned.legs
        and rig is not NO_VEHICLE
        and not (rig.balance_limits or _in_force(target, load))
    ):
        planned.warnings.append(Caution(code="axles_unchecked"))
    return planned


def try_out(load: Load, target: Target | None, rig: Rig, allowance: Budget) -> Planned | None:
    """An ok placement, if `place` with no earlier one would have one within the allowance."""
    if not load:
        return Planned("ok", True)
    allowance.spend(costs.starting_a_trial(len(load)))
    problem = _problem(load, target, rig, None, hurried=True)
    if problem.hopeless or bounds.cannot_fit(problem):
        return None
    try:
        planned = _verdict(problem, _plan(problem, None, False, Fuse(allowance)), None)
    except BlownError:
        return None
    return planned if planned.status == "ok" else None


def longest_trial(count: int) -> int:
    """The most steps that `try_out` may be allowed for so many items."""
    return _TRIAL_STEPS + _TRIAL_STEPS_AN_ITEM * count


def _problem(
    load: Load, target: Target | None, rig: Rig, previous: Previous | None, hurried: bool = False
) -> Problem:
    meant = as_meant(load, rig.position_error, previous) if rig.position_error else load
    return Problem(meant, rig, _in_force(target, load), hurried)


def _in_force(target: Target | None, load: Load) -> Target | None:
    """A target holds only on leaving its own stop, and only if there is cargo to leave with."""
    return target if target and (target.at or 0) == load.route.at and load.leaves_laden else None


def _plan(
    problem: Problem, previous: Previous | None, being_loaded: bool, budget: Budget
) -> Plan | list[Misfit]:
    load = problem.load
    if problem.target and _is_paper_problem(problem):
        return plan_line(load, problem.target, previous, budget)
    budget.spend(costs.judging(len(load), arrangements=2 if previous else 1))
    if wrong := misfits(problem):
        return wrong
    if problem.is_round and not problem.free:
        return Plan(problem.blank(), 0, None, True, load.on)
    if not problem.loads:
        layout = problem.blank()
        moment = load.moments(layout.starts)[-1]
        return Plan(layout, 0, (moment, moment), True, load.on)
    unchanged = Unchanged.of(problem, previous, budget) if previous else None
    if unchanged and (kept := unchanged.if_ok()):
        return kept
    found: Plan | Misfit
    if load.on or bounds.can_stack(problem):
        found = stack_and_lay_out(problem, previous, budget)
    elif not problem.is_round and bounds.is_single_file(problem):
        found = line_up(problem, previous, budget)
    else:
        found = search_for(problem, previous, budget).finish()
    if unchanged:
        return unchanged.unless_beaten(found, being_loaded)
    return found if isinstance(found, Plan) else [found]


def _verdict(problem: Problem, plan: Plan | list[Misfit], previous: Previous | None) -> Planned:
    if isinstance(plan, list):
        return report.no_fit(problem, plan)
    if _is_paper_problem(problem):
        return report.placement(problem, plan, previous)
    floor = Floor(problem, plan.layout, plan.on)
    # A fault in a search must never reach a loader as a plan.
    if not floor.keeps_the_rules() or floor.gap() != plan.gap:
        raise RuntimeError("the planner made an arrangement that breaks its own rules")
    plan = plan._replace(proven=plan.proven or problem.hopeless)
    planned = report.placement(problem, plan, previous, floor)
    if problem.rig.securing and not problem.hurried:
        add_straps(planned, problem, plan, problem.rig.securing)
    return planned


def _afresh(
    load: Load, target: Target | None, rig: Rig, previous: Previous | None
) -> Planned | None:
    """The placement that a simpler request gets, if a trial shows it to be ok.

    That is one with no previous placement, or with less leave to turn and stack. More choice can
    lead a search astray, and must not cost an ok.
    """
    requests = [*([load] if previous else []), *load.with_fewer_permits()]
    for simpler in requests:
        has_no_permit = simpler is requests[-1] and simpler is not load
        is_whole = has_no_permit and len(load) <= _A_TRUCKFUL
        steps = 2 * REQUEST_STEPS if is_whole else longest_trial(len(load))  # it may overrun
        if try_out(simpler, target, rig, Budget(steps)):
            problem = _problem(simpler, target, rig, None)
            return _verdict(problem, _plan(problem, None, False, Budget()), previous)
    return None


def _is_paper_problem(problem: Problem) -> bool:
    """As in the paper: a target, no vehicle, one stop, and nothing aboard."""
    load = problem.load
    is_one_drop = len(load.stops) == 1 and not load.aboard and not problem.is_round
    return problem.rig is NO_VEHICLE and is_one_drop and problem.targeted
