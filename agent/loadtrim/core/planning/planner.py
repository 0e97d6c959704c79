"""The one door into planning: the command line, requests and vehicles all come through here.

A load goes down the steps once: state the problem, keep the previous placement if it stands, stack,
lay out, balance, and judge the result afresh.
"""

from collections.abc import Sequence

from loadtrim_protocol import Target

from ..ordering.budget import BlownError, Budget, Fuse
from ..vehicle.rig import NO_VEHICLE, Rig
from .balance.paper import plan_line
from .balance.single_file import line_up
from .keeping import Unchanged
from .layout.search import Search
from .problem import bounds
from .problem.answer import Fields, Misfit, Plan
from .problem.load import Load
from .problem.measured import as_meant
from .problem.previous import Previous
from .problem.statement import Problem
from .stacking.search import stack_and_lay_out
from .verdict import report
from .verdict.floor import Floor, misfits


def place(
    load: Load | None,
    target: Target | None,
    rig: Rig,
    earlier: Sequence[Fields] = (),
    *,
    only_loaded: bool = False,
    unaimed: bool = False,
    budget: Budget | None = None,
    try_afresh: bool = True,
) -> Fields:
    """Plan a load, changing the `earlier` placement as little as the priorities allow.

    `only_loaded` says that nothing has changed since then but items coming aboard. If they came
    where it put them, it then stays even if it is not ok.

    Remedies are tried with no earlier placement, and must work with one too. So a search from
    that which is not ok is followed by a short one without it, unless `try_afresh` is false.

    With no target, a vehicle that has only a deck and a payload gives nothing to aim for. The
    answer is then `waiting`, with whatever does not fit or is too heavy; or, if `unaimed`, a plan.
    """
    missing = ["manifest"] if load is None else []
    if not target and not rig.balance_limits:
        missing.append("target")
    if load is None or (missing and rig is NO_VEHICLE):
        return report.bare("waiting", False, missing=missing)
    if load:
        previous = Previous.of(load, earlier)
        problem = _problem(load, target, rig, previous)
        if problem.load is not load:
            previous = Previous.of(problem.load, earlier)
        being_loaded = only_loaded and previous is not None and bool(previous.came_aboard())
        plan = _plan(problem, previous, being_loaded, budget or Budget())
        fields = _verdict(problem, plan, previous)
        settled = fields["status"] == "ok" or (fields["proven"] and problem.load is load)
        if previous and try_afresh and not (settled or being_loaded or _is_paper_problem(problem)):
            fields = _afresh(load, target, rig, previous) or fields
    else:
        fields = report.bare("ok", True, weight_kg=0.0)
    if missing and not unaimed:
        return report.bare("waiting", False, missing=missing, violations=fields["violations"])
    if missing and fields["items"]:
        fields["warnings"].append({"code": "axles_unchecked"})
    return fields


def try_out(load: Load, target: Target | None, rig: Rig, allowance: Budget) -> Fields | None:
    """An ok placement, if `place` with no earlier one would have one within the allowance."""
    if not load:
        return report.bare("ok", True)
    allowance.spend(100 + 12 * len(load))
    problem = _problem(load, target, rig, None, hurried=True)
    if problem.hopeless or bounds.cannot_fit(problem):
        return None
    try:
        fields = _verdict(problem, _plan(problem, None, False, Fuse(allowance)), None)
    except BlownError:
        return None
    return fields if fields["status"] == "ok" else None


def longest_trial(count: int) -> int:
    """The most steps that `try_out` may be allowed for so many items."""
    return 60_000 + 150 * count


def _problem(
    load: Load, target: Target | None, rig: Rig, previous: Previous | None, hurried: bool = False
) -> Problem:
    meant = as_meant(load, rig.position_error, previous) if rig.position_error else load
    return Problem(meant, rig, target, hurried)


def _plan(
    problem: Problem, previous: Previous | None, being_loaded: bool, budget: Budget
) -> Plan | list[Misfit]:
    load = problem.load
    if problem.target and _is_paper_problem(problem):
        return plan_line(load, problem.target, previous, budget)
    # The checks compare every item with every other.
    budget.spend(len(load) ** 2 * (1 + (previous is not None)) // 30)
    if wrong := misfits(problem):
        return wrong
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
    elif bounds.is_single_file(problem):
        found = line_up(problem, previous, budget)
    else:
        found = Search(problem, previous, budget).finish()
    if unchanged:
        return unchanged.unless_beaten(found, being_loaded)
    return found if isinstance(found, Plan) else [found]


def _verdict(problem: Problem, plan: Plan | list[Misfit], previous: Previous | None) -> Fields:
    if isinstance(plan, list):
        return report.no_fit(problem, plan)
    if _is_paper_problem(problem):
        return report.placement(problem, plan, previous)
    floor = Floor(problem, plan.layout, plan.on)
    # A fault in a search must never reach a loader as a plan.
    if not floor.keeps_the_rules() or floor.gap() != plan.gap:
        raise RuntimeError("the planner made an arrangement that breaks its own rules")
    return report.placement(
        problem, plan._replace(proven=plan.proven or problem.hopeless), previous, floor
    )


def _afresh(load: Load, target: Target | None, rig: Rig, previous: Previous) -> Fields | None:
    """The placement that a request with no previous one gets, if a trial shows it to be ok."""
    if not try_out(load, target, rig, Budget(longest_trial(len(load)))):
        return None
    problem = _problem(load, target, rig, None)
    return _verdict(problem, _plan(problem, None, False, Budget()), previous)


def _is_paper_problem(problem: Problem) -> bool:
    """As in the paper: no vehicle, one stop, and nothing aboard."""
    return problem.rig is NO_VEHICLE and len(problem.load.stops) == 1 and not problem.load.aboard
