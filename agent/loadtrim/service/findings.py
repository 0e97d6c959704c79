"""What the scales have found of one vehicle, and for how long that counts. No I/O, and no clock.

Two things are kept. The *check* is the verdict on the last weighing, and speaks only for the inputs
that it was judged against. An *overload* outlasts any change of those inputs. It ends in one of two
ways: a later weighing of the same groups and items is legal, or none of the items that were weighed
is left.
"""

from collections.abc import Collection
from typing import NamedTuple

from loadtrim_protocol import Weighing
from loadtrim_protocol.codec import unpack_own

from ..core.advice.check import WHOLE_VEHICLE, Judged
from ..report.wire import Fields

# The warning on a check that does not itself show the overload which still holds. With it, the
# retained check always tells whether one does, and an agent that has lost its state can recall it.
STILL_OVERLOADED = "weigh_again"


class Loading(NamedTuple):
    """The items' weights in kilograms, by id.

    At the depot, if none is marked as aboard, all that are due there count."""

    at: int
    aboard: dict[str, float]
    to_unload: dict[str, float]  # at this stop; these are `aboard` too
    to_load: dict[str, float]  # at this stop
    to_collect: dict[str, float]  # at a later one
    left_behind: frozenset[str] = frozenset()  # they may be taken along again

    @property
    def ids(self) -> set[str]:
        return {*self.aboard, *self.to_load, *self.to_collect, *self.left_behind}


class Overload(NamedTuple):
    """`items` is None where the truck was weighed with no manifest, or where the overload was
    recalled from the broker. The next manifest is then taken to list them.
    """

    groups: frozenset[str]  # that were over a limit, or WHOLE_VEHICLE
    items: frozenset[str] | None  # the ids of those on the scale


class Findings(NamedTuple):
    check: bytes = b""  # as published; empty if there is none
    overload: Overload | None = None
    time: str = ""  # when either last changed

    @property
    def status(self) -> str | None:
        return unpack_own(self.check)["status"] if self.check else None


def warns(message: Fields, *codes: str) -> bool:
    """Whether a check or a placement has any of these warnings."""
    return any(warning["code"] in codes for warning in message["warnings"])


def shows_an_overload(check: Fields) -> bool:
    return check["status"] == "over_limit" or warns(check, "over_now", STILL_OVERLOADED)


def is_conclusive(check: Fields) -> bool:
    """Every group was weighed, and the readings can be believed."""
    return "cargo_kg" in check and not warns(check, "implausible")


def is_news(stored: Findings, latest: Findings) -> bool:
    """Whether the latest findings must be stored: for their verdict, or for their remedies."""
    if not stored.check or stored.overload != latest.overload:
        return True
    old, new = unpack_own(stored.check), unpack_own(latest.check)
    return _verdict(old) != _verdict(new) or (bool(new["remedies"]) and not old["remedies"])


def _verdict(check: Fields) -> tuple[object, ...]:
    """All of a check on which the summary's `reason` depends."""
    warned = (warns(check, code) for code in ("over_now", "plan_refused"))
    return check.get("seq"), check["status"], is_conclusive(check), *warned


def overload_after_weighing(
    held: Overload | None, weighing: Weighing, judged: Judged, cargo: Loading
) -> Overload | None:
    if not judged.overloaded:
        if held is None or not _is_weighed_again(held, weighing, judged):
            return held
        # The items that made it too heavy may be those that are on the dock just now.
        ashore = cargo.to_load | cargo.to_collect
        return None if ashore.keys().isdisjoint(held.items or ()) else held
    if held is None:
        return Overload(judged.overloaded, frozenset(cargo.aboard) or None)
    # It only grows, so that groups which take turns at their limits cause no writes. If its items
    # are not known, the manifest that is held may be an old one, and must not be taken for them.
    items = None if held.items is None else held.items.union(cargo.aboard)
    return Overload(held.groups | judged.overloaded, items)


def _is_weighed_again(overload: Overload, weighing: Weighing, judged: Judged) -> bool:
    if any(warning.code == "implausible" for warning in judged.warnings):
        return False
    weighed = {*judged.figures.measured_kg, *([] if weighing.gross_kg is None else [WHOLE_VEHICLE])}
    return judged.figures.cargo_kg is not None or overload.groups <= weighed


def overload_with_cargo(held: Overload, items: Collection[str], whole: bool) -> Overload | None:
    """Once the manifest lists these items; `whole` if it has been replaced rather than edited."""
    if held.items is None:
        return held._replace(items=frozenset(items)) if whole and items else held
    return None if held.items.isdisjoint(items) else held
