"""Judging a weighing against the plan. It changes nothing, and keeps nothing.

The readings are carried forward to every leg, and the worst leg decides. An overload therefore
shows part of the way through loading, when it is still cheap to mend.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from loadtrim_protocol import Weighing
from loadtrim_protocol.facts import Action, Breach, Caution, Cure

from ..planning.problem.planned import MAX_VIOLATIONS
from ..units import GRAM, KILOGRAM, METRE, ceil_div, round_div
from ..vehicle.limits import Limit
from ..vehicle.rules import ON_THE_WHOLE, Rule
from ..vehicle.scale import Scale
from . import doubts
from .papers import Papers
from .readings import Readings, WeighedLeg, on_every_leg, readings_of
from .weighed import Weighed

# Stands among the groups' ids for the vehicle as a whole. No id is empty, so none can clash.
WHOLE_VEHICLE = ""


Status = Literal["over_limit", "incomplete", "near_limit", "ok"]


class Figures(NamedTuple):
    """The protocol's `Check` says what each means."""

    measured_kg: dict[str, float]
    expected_kg: dict[str, float] | None
    departure_kg: dict[str, float]
    gross_kg: float | None
    cargo_kg: float | None
    cg_m: float | None


@dataclass
class Judged:
    """A check as the core gives it, with facts where the wire has words."""

    id: str | None  # the weighing's
    status: Status
    figures: Figures
    violations: list[Breach]
    warnings: list[Caution]
    remedies: list[Action]
    overloaded: frozenset[str]  # the groups that are over a limit, now or on any leg


class _Fault(NamedTuple):
    leg: int  # counted from 0, in driving order
    limit: Rule | Limit  # a Limit is one of the CG
    by: int  # grams, or for the CG a length


def judge(weighing: Weighing, papers: Papers, steps: int) -> Judged:
    """The search for remedies may take `steps`, and with none there are none.

    Raises ProtocolError, naming a field of the weighing or `vehicle`.
    """
    scale, now = papers.scale, readings_of(weighing, papers.scale)
    legs = on_every_leg(now, papers)
    faults = list(_faults(scale, legs))
    over_now = _over_only_now(scale, now, legs[0])
    unsure = [*doubts.implausible(weighing, papers, now), *doubts.plan_refused(papers, legs[0])]

    status: Status
    if faults:
        status = "over_limit"
    elif unsure or not now.complete:
        status = "incomplete"
    elif any(m.room <= weighing.error_share * m.figure for leg in legs for m in leg.margins):
        status = "near_limit"
    else:
        status = "ok"

    warnings = [*doubts.differs(weighing, papers, now), *unsure]
    if over_now:
        warnings.insert(0, Caution(code="over_now", breaches=list(map(_breach, over_now))))
    violations, remedies = [], []
    if faults:
        weighed = Weighed(papers, legs)
        violations = _violations(faults, legs, weighed)
        remedies = weighed.remedies(steps) if steps else []
    limits = [fault.limit for fault in (*faults, *over_now)]
    groups = frozenset(name for each in limits for name in _groups_under(each, scale))
    figures = _figures(papers, now, legs[0])
    return Judged(weighing.id, status, figures, violations, warnings, remedies, groups)


def _faults(scale: Scale, legs: Sequence[WeighedLeg]) -> Iterator[_Fault]:
    """Leg by leg, and on each the worst first."""
    of_the_cg = [limit for limit in scale.rig.balance_limits if limit.of_the_cg]
    for number, leg in enumerate(legs):
        broken = [margin for margin in leg.margins if margin.is_broken]
        for rule, room, _ in sorted(broken, key=lambda margin: margin.room):
            yield _Fault(number, rule, _grams(-room))
        if of_the_cg and (cargo := leg.readings.cargo(scale)) and scale.shows_the_cg(cargo):
            for limit in of_the_cg:
                if (by := limit.distance(*cargo)) > 0:
                    yield _Fault(number, limit, by)


def _over_only_now(scale: Scale, now: Readings, leaving: WeighedLeg) -> list[_Fault]:
    """The maxima that a part load breaks, and that the rest of the cargo will bring back within."""
    if now == leaving.readings:
        return []
    stays_broken = [margin.rule for margin in leaving.margins if margin.is_broken]
    return [
        _Fault(0, margin.rule, _grams(-margin.room))
        for margin in scale.margins(*now)
        if margin.is_broken and not margin.rule.is_minimum and margin.rule not in stays_broken
    ]


def _grams(excess: float) -> int:
    """Rounded up, so that no broken limit is broken by nothing."""
    return ceil_div(round(excess), GRAM) or 1


def _groups_under(limit: Rule | Limit, scale: Scale) -> list[str]:
    """The groups that must be weighed to tell whether this limit is kept."""
    if limit.name in ON_THE_WHOLE or not scale.rig.axles:
        return [WHOLE_VEHICLE]
    if isinstance(limit, Limit) or limit.of_gross:
        return list(scale.rig.axles)
    return [name for name, share in zip(scale.rig.axles, limit.shares, strict=True) if share]


def _figures(papers: Papers, now: Readings, leaving: WeighedLeg) -> Figures:
    scale = papers.scale

    def by_id(loads: Sequence[int | None]) -> dict[str, float]:
        pairs = zip(scale.rig.axles, loads, strict=False)
        return {name: round_div(load, GRAM) / 1000 for name, load in pairs if load is not None}

    expected, departure = None, by_id(leaving.readings.groups)
    if papers.aboard and leaving.planned:
        expected = by_id(scale.loads(papers.aboard))
        # Only what was weighed is judged, but the other groups are shown as planned.
        departure = by_id(scale.loads(leaving.planned)) | departure
    gross_kg = cargo_kg = cg_m = None
    if cargo := now.cargo(scale):
        gross_kg, cargo_kg = (scale.empty + cargo.weight) / KILOGRAM, cargo.weight / KILOGRAM
        if scale.shows_the_cg(cargo):
            cg_m = round_div(cargo.moment, cargo.weight) / METRE
    if now.gross is not None:
        gross_kg = now.gross / KILOGRAM
    return Figures(by_id(now.groups), expected, departure, gross_kg, cargo_kg, cg_m)


def _violations(faults: list[_Fault], legs: Sequence[WeighedLeg], weighed: Weighed) -> list[Breach]:
    """The worst so many, in driving order."""
    listed, cure = sorted(faults, key=lambda fault: -fault.by)[:MAX_VIOLATIONS], cache(weighed.cure)
    return [
        _breach(fault, legs[fault.leg].stop, cure(fault.leg)) for fault in faults if fault in listed
    ]


def _breach(fault: _Fault, stop: int | None = None, cure: Cure | None = None) -> Breach:
    leg, limit, by = fault
    of_the_cg = isinstance(limit, Limit)
    return Breach(
        limit=limit.name,
        axle=limit.axle,
        stop=stop,
        by_kg=None if of_the_cg else by / 1000,
        by_m=by / METRE if of_the_cg else None,
        run=list(limit.run) if limit.run else None,
        on_leaving=leg == 0,
        cure=cure,
    )
