"""The straps of a whole placement, and the two ways of needing fewer: packing, and mats."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from loadtrim_protocol import Leg, Placement, Securing

from ..core.planning.problem.answer import Plan
from ..core.planning.problem.statement import Problem
from ..core.planning.securing.legs import needs_none_once_packed, straps_on_mats
from ..core.planning.securing.straps import MATS, Gear
from ..core.units import METRE
from .sequence import NumberedColumn
from .strapping import Strapping, StrapWords
from .straps import is_lashed, stretches, total
from .units import Units

_PACKABLE_M = 0.5  # three pallets on edge, or a dunnage bag


@dataclass(frozen=True)
class StrapPlan:
    placement: Placement
    columns: Sequence[NumberedColumn]
    units: Units
    securing: Securing | None  # None where the vehicle is not known
    inputs: tuple[Problem, Plan] | None  # the placement read back, where the manifest is known too

    @cached_property
    def on_leaving(self) -> Strapping | None:
        return self._words.before(next(iter(self.placement.legs), None))

    @cached_property
    def on_mats_on_leaving(self) -> Strapping | None:
        return self._words.on_mats.before(next(iter(self._on_mats), None))

    def at_a_stop(
        self, stop: int, to: int, moved: Sequence[NumberedColumn]
    ) -> tuple[Strapping | None, Strapping | None]:
        """The work before the leg `to` that stop: on the bare deck, and on mats if that differs."""
        bare, mats = self._by_stop
        on_deck = self._words.before(bare.get(to), bare.get(stop), moved)
        on_mats = self._words.on_mats.before(mats.get(to), mats.get(stop), moved)
        return on_deck, on_mats if on_deck and on_mats and on_mats.said != on_deck.said else None

    @property
    def to_carry(self) -> str | None:
        """The headline figure, with each way of needing fewer."""
        if not self.on_leaving:
            return None
        on_deck = self._most_on(self.placement.legs)
        if self._free_at_the_doors_m is not None:
            return f"none if packed to the doors; else {on_deck}"
        return (
            f"on mats {self._most_on(self._on_mats)}; else {on_deck}" if self._on_mats else on_deck
        )

    def _most_on(self, legs: Sequence[Leg]) -> str:
        count, advised = max(map(total, legs)), max(map(self._words.advised, legs))
        said = f"{count}{f' + {advised} advised' * bool(advised)}"
        if any(map(is_lashed, legs)):
            return f"{said} + lashings" if count else "lashings only"
        return said

    @property
    def before_loading(self) -> str | None:
        """What must be known before the first piece goes in."""
        if self._free_at_the_doors_m is not None:
            return (
                f"Pack the last {self.units.length_up(self._free_at_the_doors_m)} up to the doors, "
                "as wide and as high as the cargo, and the walls hold it all. You then need no "
                "strap or lashing."
            )
        if self._on_mats:
            return (
                "If you have anti-slip mats, lay them under everything as you load, and between "
                "layers. Then follow the straps that are given for mats."
            )
        return None

    @property
    def rests_on_mats(self) -> str | None:
        """No bare deck has the friction of mats, so counts that rest on it must say so."""
        if self.on_leaving and self._gear and self._gear.friction >= MATS:
            return "Lay anti-slip mats under everything: the straps are counted for that."
        return None

    @property
    def when_to_lash(self) -> str:
        """It goes before the `cannot_strap` warning, where there is a way to lash nothing."""
        if self._on_mats and not any(map(is_lashed, self._on_mats)):
            return "Without mats: "
        return "" if self._free_at_the_doors_m is None else "Without that packing: "

    @property
    def basis(self) -> str | None:
        """What the counts rest on, and how far to trust them."""
        estimate = "Straps are an estimate by EN 12195-1:2010, for the road only"
        if not self.on_leaving:
            return None
        if (gear := self._gear) is None:
            return f"{estimate}."
        force = self.units.force
        walls = {"front wall": gear.front_dan, "side walls": gear.side_dan, "rear": gear.rear_dan}
        holding = ", ".join(f"{name} {force(dan)}" for name, dan in walls.items() if dan)
        return (
            f"{estimate}: over the top, with STF {force(gear.stf_dan)} "
            f"and LC {force(gear.lc_dan)}, at a friction of {gear.friction:g}; "
            f"{holding or 'no wall holds anything'}."
        )

    @cached_property
    def _by_stop(self) -> list[dict[int, Leg]]:
        """The legs on the bare deck, and those on mats."""
        return [{leg.stop: leg for leg in legs} for legs in (self.placement.legs, self._on_mats)]

    @property
    def _gear(self) -> Gear | None:
        return Gear.of(self.securing) if self.securing else None

    @cached_property
    def _words(self) -> StrapWords:
        return StrapWords(self.columns, self._gear, self.units, mentions_mats=not self._on_mats)

    @cached_property
    def _free_at_the_doors_m(self) -> float | None:
        """For a load with one stop, the short way of free floor that is all it needs straps for."""
        legs = self.placement.legs
        if not (self.securing and self.inputs and len(legs) == 1 and legs[0].straps):
            return None
        problem, plan = self.inputs
        free_m = problem.rig.deck_length / METRE - max(each.end_m for each in self.placement.items)
        is_enough = free_m <= _PACKABLE_M and needs_none_once_packed(problem, plan, self.securing)
        return free_m if is_enough else None

    @cached_property
    def _on_mats(self) -> list[Leg]:
        """The legs as they would be strapped on anti-slip mats, if those would save much."""
        legs = self.placement.legs
        if not (self.securing and self.inputs and any(leg.straps for leg in legs)):
            return []
        problem, plan = self.inputs
        # It is too late to lay them under cargo that is aboard, and packing is less work.
        if problem.load.aboard or self._free_at_the_doors_m is not None:
            return []
        by_stop = straps_on_mats(problem, plan, self.securing)
        on_mats = [leg.model_copy(update={"straps": by_stop.get(leg.stop)}) for leg in legs]
        return on_mats if _saves_much(legs, on_mats) else []


def _saves_much(on_deck: Sequence[Leg], on_mats: Sequence[Leg]) -> bool:
    """Whether mats spare any row its lashing, or else save a third of the straps."""

    def lashed(legs: Sequence[Leg]) -> int:
        return sum(bool(straps.lash_dan) for leg in legs for straps in stretches(leg))

    straps, fewer = (max(map(total, legs)) for legs in (on_deck, on_mats))
    return lashed(on_mats) < lashed(on_deck) or (fewer < straps and 3 * fewer <= 2 * straps)
