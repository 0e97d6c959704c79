"""A vehicle as the scale found it, and what would make that legal on every leg.

A scale cannot say which item is heavier than its papers. So each group's difference from the plan
stays on that group, however the cargo is stowed again.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor

from loadtrim_protocol import Vehicle
from loadtrim_protocol.facts import Action, Cure

from ..ordering.budget import Budget
from ..planning.verdict.violations import cure_for
from ..vehicle.limits import Limit, limits_of
from ..vehicle.rig import rig_of
from ..vehicle.rules import ON_THE_WHOLE
from ..vehicle.scale import Cargo
from ..vehicle.statics import CARGO, Linear, axle_loads
from .leave import leave
from .papers import NO_CARGO, Papers
from .readings import WeighedLeg
from .restow import restow
from .slide import slide
from .steering import Steered


class Weighed:
    def __init__(self, papers: Papers, legs: Sequence[WeighedLeg]) -> None:
        scale, leaving = papers.scale, legs[0].readings
        self._papers, self._vehicle, self._complete = papers, scale.vehicle, leaving.complete
        found = leaving.cargo(scale)
        # The cargo on each leg by the papers or, with no plan, by the scale.
        self._legs = [leg.planned or found or NO_CARGO for leg in legs]
        cargo = self._legs[0]
        paper = axle_loads(self._vehicle) or [CARGO + Linear(constant=Fraction(scale.empty))]
        extra = [
            0 if load is None else load - Fraction(group.numerator(*cargo), group.denominator)
            for load, group in zip(leaving.groups, scale.groups, strict=True)
        ]
        self._loads = [
            each + Linear(constant=Fraction(more)) for each, more in zip(paper, extra, strict=True)
        ]

        def as_found(limit: Limit) -> Limit:
            """The two kinds of limit that the groups' loads do not bring up to date."""
            if leaving.gross and limit.name in ON_THE_WHOLE:
                # A gross reading above the groups' sum counts for the gross, though on no group.
                unplaced = leaving.gross - scale.empty - cargo.weight - floor(sum(extra))
                return limit._replace(over=limit.over.plus(max(0, unplaced)))
            if found and limit.of_the_cg and scale.shows_the_cg(found):
                shift = limit.over.numerator(
                    found.weight - cargo.weight, found.moment - cargo.moment
                )
                return limit._replace(over=limit.over._replace(constant=shift))
            return limit

        limits = list(map(as_found, limits_of(self._vehicle, self._loads)))
        self._rig = replace(
            scale.rig,
            weight_limits=tuple(limit for limit in limits if not limit.over.per_moment),
            balance_limits=tuple(limit for limit in limits if limit.over.per_moment),
        )
        self._known = self._complete or legs[0].planned is not None

    def cure(self, leg: int) -> Cure | None:
        """What that leg's cargo as a whole must do, if the readings tell."""
        weight, moment = self._legs[leg]
        if not self._known or weight <= 0:
            return None
        cure = cure_for(self._rig, weight, moment)
        return cure if cure.shift_m or cure.take_off_kg else None

    def remedies(self, steps: int) -> list[Action]:
        papers, budget = self._papers, Budget(steps)
        found = self._slide(budget)
        if papers.placed:
            trials = Steered(papers, self._rig, budget)
            # Each gets one part in `share` of what is left, as for a placement's remedies.
            for kind, share in ((restow, 2), (leave, 1)):
                trials.afresh(budget.part(budget.left // share))
                found += kind(trials)
        return found

    def _slide(self, budget: Budget) -> list[Action]:
        too_heavy = any(
            limit.name in ON_THE_WHOLE and limit.excess(max(self._legs).weight, 0) > 0
            for limit in self._rig.weight_limits
        )
        violations = self._papers.placement.violations if self._papers.placement else []
        stands_off = any(each.limit == "max_gap_m" for each in violations)
        if too_heavy or stands_off or not (self._vehicle.slider and self._complete):
            return []

        def keeping_legal_on_paper(legs: Sequence[Cargo]) -> list[Action]:
            def works(after: Vehicle) -> bool:
                limits = rig_of(after).balance_limits
                return all(limit.excess(*leg) <= 0 for leg in legs for limit in limits)

            return list(slide(self._vehicle, self._loads, self._legs, works, budget))

        planned = list(self._papers.legs.values())
        found = keeping_legal_on_paper(planned)
        # A plan that the slide makes illegal on paper would change, unless it is all aboard. The
        # scale then overrules the papers, but only on the first leg.
        if (
            not found
            and planned
            and all(item.start_m is not None for item in self._papers.manifest.items)
        ):
            return keeping_legal_on_paper(planned[1:])
        return found
