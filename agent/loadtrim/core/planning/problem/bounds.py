"""What holds for every arrangement of items side by side, however they are turned or stacked.

A search over some layouts says nothing about the others, so with widths only these bounds can make
a verdict `proven`. Each must therefore err on one side only: it may fail to rule out a load that is
impossible, but must never rule out one that is possible.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...ordering.band import Band
from ...ordering.segments import densest_first, moment_of
from ...units import ceil_div
from .statement import Problem, Score, Ways

# Each leg costs a pass over the items. Leaving legs out only loses proofs.
MAX_LEGS = 32
_FULLEST_LEGS = 6  # of a round, whose floor is counted. An emptier one seldom fails to fit
_MOST_FILES = 8  # of items abreast. For narrower items the bound by area is as good


def is_single_file(problem: Problem) -> bool:
    """Whether nothing can turn, and no item still to load fits beside any other."""
    if (deck := problem.deck_width) is None or not problem.free:
        return True
    if problem.load.turnable:
        return False
    widths = problem.blank().widths
    narrowest = min(problem.free, key=widths.__getitem__)
    return all(widths[narrowest] + w > deck for i, w in enumerate(widths) if i != narrowest)


def can_stack(problem: Problem) -> bool:
    """False only if no item still to load could stand on any other."""
    return bool(problem.load.stacks) and any(most > 1 for _, most in most_in_a_column(problem))


def cannot_fit(problem: Problem) -> bool:
    """A column takes no less floor than any of its items, so each counts for its share of one."""
    if problem.load.turnable and problem.deck_width is None:
        return False
    most = dict(most_in_a_column(problem))
    # Measured places may overlap each other and the walls, so those items prove nothing.
    unsure = problem.load.aboard if problem.rig.position_error else problem.load.on
    if unsure is problem.load.aboard and any(index in most for index in unsure):
        return False
    for carried in fullest_legs(problem):
        sizes = Counter((problem.ways[i], most.get(i, 1)) for i in carried if i not in unsure)
        shares: dict[Ways, Fraction | int] = {}
        for (ways, parts), count in sizes.items():
            shares[ways] = shares.get(ways, 0) + (Fraction(count, parts) if parts > 1 else count)
        if exceed_the_floor(problem, shares):
            return True
    return False


def fullest_legs(problem: Problem) -> list[Sequence[int]]:
    """The cargo of the legs that cover the most floor, the fullest first."""
    load = problem.load
    if load.is_nested:
        return [range(len(load))]
    areas = load.per_leg([length * width for (length, width), *_ in problem.ways])
    legs = sorted(range(len(areas)), key=lambda leg: -areas[leg])
    return [load.on_leg(leg) for leg in legs[:_FULLEST_LEGS]]


def exceed_the_floor(problem: Problem, counts: Mapping[Ways, Fraction | int]) -> bool:
    """Whether so many things of each size cannot all stand on the deck."""
    deck_length, deck_width = problem.rig.deck_length, problem.deck_width or 1
    area = sum(count * ways[0][0] * ways[0][1] for ways, count in counts.items())
    if area > deck_length * deck_width:
        return True
    sizes = sorted((min(ways)[0], ways, count) for ways, count in counts.items())
    if sizes and sizes[-1][0] > deck_length:
        return True
    # Of items wider than a (k + 1)th of the deck, at most k stand abreast. So they can be dealt
    # into k files, and an item that is wider than j such parts takes a place in j of them.
    for files in range(1, _MOST_FILES + 1):
        taken: Fraction | int = 0
        wide = []
        for shortest, ways, count in sizes:
            if length := min([a * ((b * (files + 1) - 1) // deck_width) for a, b in ways]):
                taken += count * length
                wide += [shortest] * int(count)
        if taken > files * deck_length or sum(wide[: ceil_div(len(wide), files)]) > deck_length:
            return True
    return False


def most_in_a_column(problem: Problem) -> Iterator[tuple[int, int]]:
    """For each item that may be stacked, a count that no column with it in can pass."""
    load, roof = problem.load, problem.rig.deck_height
    if not roof:
        return
    pools: dict[tuple[int, str | None], list[int]] = {}
    for index, rule in load.stacks.items():
        pools.setdefault((load.tiers[index], rule.group), []).append(index)
    for items in pools.values():
        uppers = [i for i in items if i not in load.aboard and not load.stacks[i].floor_only]
        strongest = max(load.stacks[index].bears for index in items)
        if any(load.weights[index] <= strongest for index in uppers):
            rises = {index: load.heights[index] - load.stacks[index].nest for index in items}
            least = min(rises.values())
            for index, rise in rises.items():
                count = min(load.stacks[index].most, len(items), 1 + (roof - rise) // least)
                yield index, max(1, count)


def cannot_improve(problem: Problem, score: Score) -> bool:
    """Whether no arrangement has a better status than this score or, off target, comes closer."""
    if problem.hopeless:
        return True
    least = least_deviation(problem)
    return least is None or (not score.excess and least >= score.deviation)


def least_deviation(problem: Problem) -> int | None:
    """No legal arrangement is less than this beyond the tolerance. None if there can be none."""
    load, rig = problem.load, problem.rig
    if load.turnable and problem.deck_width is None:
        return 0
    legs = range(problem.first_open_leg, len(load.stops))[-MAX_LEGS:]
    legal = [_reach(problem, leg).clipped(*rig.moments(load.leg_weights[leg])) for leg in legs]
    if any(low > high for low, high in legal):
        return None
    nearest = min(max((problem.aim or 0) * load.leg_weights[-1], legal[-1].low), legal[-1].high)
    return max(0, problem.deviation(nearest) - problem.tolerance)


def _reach(problem: Problem, leg: int) -> Band:
    """No arrangement gives this leg a moment outside the band."""
    load, ways = problem.load, problem.ways
    carried = [index for index in problem.free if leg in load.span(index)]
    weights = [load.weights[i] for i in carried]
    longest = [max(ways[i])[0] for i in carried]

    def halves(lengths: Sequence[int]) -> int:
        return sum(length * weight for length, weight in zip(lengths, weights, strict=True)) // 2

    # No layout lies further forward than the cargo poured like a liquid against the front wall, the
    # densest first, nor than each item touching that wall. From here on, moments are of the items'
    # middles.
    areas = [length * width for (length, width), *_ in (ways[i] for i in carried)]
    order = densest_first(areas, weights)
    poured = (moment_of(order, areas, weights) + halves(areas)) // (problem.deck_width or 1)
    from_wall = max(poured, halves([min(ways[i])[0] for i in carried]))
    # The load is one block, so it reaches no further than in single file, densest last.
    others = sum(max(ways[index])[0] for index in problem.free) - sum(longest)
    strung_out = moment_of(reversed(densest_first(longest, weights)), longest, weights)
    strung_out += halves(longest) + (problem.held + problem.max_gap + others) * sum(weights)
    from_door = problem.rig.deck_length * sum(weights) - from_wall
    base = load.moments(problem.blank().starts)[leg] - halves([load.lengths[i] for i in carried])
    # A round is not one block: any of its cargo may stand back as far as the door.
    return Band(
        base + from_wall, base + (from_door if problem.is_round else min(from_door, strung_out))
    )
