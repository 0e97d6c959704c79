"""Leaving cargo behind. `splitting.leaving` chooses what; this sees to cargo aboard and targets.

Cargo aboard can be left only if it comes off first, with all that stands between it and the door.
"""

from collections.abc import Iterator

from loadtrim_protocol.facts import Action

from ..splitting.estimate import Estimate, Lot
from ..splitting.leaving import Leaving
from ..splitting.order import Order, Pieces
from ..units import KILOGRAM
from .restow import Unloading
from .trials import Change, Trials, new_target

# The search for what to leave gets so many quarters of the steps. The rest is for the new target.
_QUARTERS_TO_CHOOSE = 3


def leave(trials: Trials) -> Iterator[Action]:
    """With cargo aboard there can be two: the least to take off, and the least to leave."""
    unloading, order = Unloading(trials), Order(trials.manifest)
    dock = frozenset(index for index, item in enumerate(trials.items) if item.start_m is None)
    everything = frozenset(unloading.order)
    off = unloading.least(lambda these: trials.legal(Change(these, dock | these)), trials)
    first = _to_leave(trials, off, dock, searches=1 if off == everything else 2)
    found, loss = [first], order.loss(first.left_behind)
    is_the_least = sum(loss) == loss[-1] == 1
    if off != everything and not is_the_least:
        second = _to_leave(trials, everything, dock)
        if not first.left_behind or order.loss(second.left_behind) < loss:
            found.append(second)

    def with_least_off(change: Change) -> Change:
        left_behind = change.left_behind

        def works(these: frozenset[int]) -> object:
            return left_behind <= dock | these and trials.legal(Change(these, left_behind))

        return change._replace(off=min(change.off, unloading.least(works, trials), key=len))

    # Cargo that is loaded again can balance the rest, so less may need to come off after all.
    found = [with_least_off(change) for change in found if change.left_behind]
    if len(found) == 2 and len(found[1].off) <= len(found[0].off):
        del found[0]
    for change in found:
        off, left_behind = change.off, change.left_behind
        ok, target = trials.target_for(change)
        if ok:
            ids, aboard = trials.ids(left_behind), unloading.ids(trials.items, off)
            yield Action(
                action="leave",
                items=ids,
                take_off=aboard or None,
                target=new_target(target),
                weight_kg=order.weight_of(left_behind) / KILOGRAM,
            )


def _to_leave(trials: Trials, off: Pieces, dock: Pieces, searches: int = 1) -> Change:
    """Of the pieces on the `dock` and those that come `off`. It leaves none if that cannot help.

    So many `searches` are still to come, this one included, and they share the steps.
    """
    budget, able = trials.budget, dock | off
    share = budget.part(budget.left * _QUARTERS_TO_CHOOSE // 4 // searches)
    order = Order(trials.changed(Change(off)))
    estimate = Estimate(order.load, trials.limits, share)

    def is_ok(going: Pieces) -> bool:
        return bool(trials.legal(Change(off, able - going)))

    def goes_whole(lot: Lot) -> bool:
        if len(lot) == len(able) or not estimate.may_take(lot):
            return False
        return estimate.surely_takes(lot) or is_ok(frozenset(lot))

    trials.afresh(share, is_hasty=True)
    lots = order.lots(able, order.to_be_parted(able, goes_whole))
    aboard = frozenset(order.load.aboard)
    left = Leaving(order, estimate, lots, is_ok, share, aboard).least()
    trials.afresh(budget)
    return Change(off, left or frozenset())
