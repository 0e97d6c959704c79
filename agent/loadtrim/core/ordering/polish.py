"""Quick ways from a near order to a hit. They find most answers, and prove nothing."""

from random import Random
from typing import NamedTuple

import numpy as np

from .. import costs
from .band import Band
from .budget import Budget
from .curve import Curve
from .neighbours import all_orders, move_shifts, permutation_shifts, with_move

# Moves are looked for within so many neighbouring places, which bounds their table.
_STRETCH = 96
_MANY = 14  # segments, above which one move is a better first try than two windows
# Segments in a window. Two windows of 5 have 14,400 orders between them, and two of 6 half a
# million.
_FIRST_WINDOW, _LATER_WINDOW = 5, 6


class Ordered(NamedTuple):
    order: list[int]
    moment: int


def bubble(curve: Curve, band: Band) -> Ordered:
    """The paper's answer."""
    step = curve.step_for(band)
    return Ordered(curve.order_at(step), curve.moments.item(step))


def polish(curve: Curve, best: Ordered, band: Band, budget: Budget) -> Ordered:
    """An order at least as near as `best`: the first hit, or the nearest within the budget."""
    count, current = len(curve), best
    random = None  # the first round is plain. Most hits come from it, and seeding is slow
    while band.miss(best.moment) and not budget.spent:
        if count > _MANY or random:
            first = random.randint(0, max(0, count - _STRETCH)) if random else 0
            current = _best_move(curve, current, first, band, budget)
        if band.miss(current.moment):
            size = min(count // 2, _LATER_WINDOW if random else _FIRST_WINDOW)
            spare = count - 2 * size
            cuts = sorted(random.choices(range(spare + 1), k=2)) if random else [0, spare]
            current = _best_windows(curve, current, (cuts[0], cuts[1] + size), size, band, budget)
        if band.miss(current.moment) < band.miss(best.moment):
            best = current
        elif random:
            current = _shaken(curve, best, random, budget)
        if band.miss(best.moment):
            random = random or Random(budget.left)
    return best


def _best_move(curve: Curve, start: Ordered, first: int, band: Band, budget: Budget) -> Ordered:
    stretch = start.order[first : first + _STRETCH]
    shifts = move_shifts(curve.sizes.take(stretch, 1))
    budget.spend_on(shifts, 10)
    choice = int(abs(shifts - (band.middle - start.moment)).argmin())
    source, slot = divmod(choice, len(stretch) + 1)
    order = with_move(start.order, first + source, first + slot)
    return Ordered(order, start.moment + shifts.item(choice))


def _best_windows(
    curve: Curve, start: Ordered, firsts: tuple[int, int], size: int, band: Band, budget: Budget
) -> Ordered:
    """The best of all orders of two separate windows, met in the middle.

    Reordering a window leaves the rest where it is, so the two shifts simply add.
    """
    windows = [start.order[first : first + size] for first in firsts]
    front, rear = permutation_shifts(curve.sizes.take(windows, 1))
    budget.spend_on(front, 45)
    ranked = np.sort(rear)
    wanted = (band.middle - start.moment) - front
    # The nearest value is found by bisecting the midpoints between neighbours.
    nearest = ranked.take((ranked[:-1] + ranked[1:]).searchsorted(wanted + wanted))
    front_choice = int(abs(nearest - wanted).argmin())
    rear_choice = rear.tolist().index(nearest.item(front_choice))
    order = start.order.copy()
    for first, window, choice in zip(firsts, windows, (front_choice, rear_choice), strict=True):
        order[first : first + size] = [window[i] for i in all_orders(size)[choice].tolist()]
    return Ordered(order, start.moment + front.item(front_choice) + rear.item(rear_choice))


def _shaken(curve: Curve, start: Ordered, random: Random, budget: Budget) -> Ordered:
    order, count = start.order, len(curve)
    for _ in range(2):
        source = random.randrange(count)
        reach = range(max(0, source - _STRETCH // 2), min(count, source + _STRETCH // 2) + 1)
        order = with_move(order, source, random.choice(reach))
    budget.spend(costs.shaking(count))
    return Ordered(order, curve.moment_of(order))
