"""How much of the deck's length cargo takes, reckoned in a hundredth of the time of a plan."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import inf

from ..planning.problem.statement import Ways
from ..units import ceil_div

# Awkward sizes fill each other's gaps, but seldom cover more of the floor than this.
_BEST_COVER = 0.9
_MOST_IN_STEPS = 20  # pieces. More than that are small, or alike, and stand better in rows
_MOST_DIVIDES = 3  # places across the deck at which to part two lanes, besides the middle


@lru_cache(maxsize=4096)
def share_of(ways: Ways, deck: int) -> float:
    """The length that one piece takes at best: among its like, or beside other sizes."""
    (length, width), (other_length, other_width) = ways[0], ways[-1]
    by_area = length * width / deck / _BEST_COVER
    pieces_a_metre = max(
        lanes / length + (deck - lanes * width) // other_width / other_length
        for lanes in range(deck // width + 1)
    )
    return min(by_area, 1 / pieces_a_metre) if pieces_a_metre else by_area


def fit_within(sizes: Mapping[Ways, int], deck: int, room: int) -> float:
    """The length of a simple layout of so many of each size: the first that has room."""
    shortest = inf
    for length in _layouts(sizes, deck):
        if (shortest := min(shortest, length)) <= room:
            break
    return shortest


def _layouts(sizes: Mapping[Ways, int], deck: int) -> Iterator[float]:
    yield sum(_in_rows(ways, count, deck) for ways, count in sizes.items())
    yield _in_two_lanes(sizes, deck, deck // 2)
    commonest = sorted(sizes, key=lambda ways: -sizes[ways] * ways[0][0] * ways[0][1])
    narrowest = min(width for ways in sizes for _, width in ways)
    wide = (w for ways in commonest for _, w in ways if deck // 2 < w <= deck - narrowest)
    for divide in list(dict.fromkeys(wide))[:_MOST_DIVIDES]:
        yield _in_two_lanes(sizes, deck, divide)
    yield _in_steps(sizes, deck)


@lru_cache(maxsize=4096)
def _in_rows(ways: Ways, count: int, deck: int) -> int:
    """In rows of their own, some of which may be turned."""
    (length, abreast), (other, other_abreast) = (
        (along, max(1, deck // across)) for along, across in (ways[0], ways[-1])
    )
    return min(
        rows * length + ceil_div(max(0, count - rows * abreast), other_abreast) * other
        for rows in range(ceil_div(count, abreast) + 1)
    )


def _in_steps(sizes: Mapping[Ways, int], deck: int) -> float:
    """The widest pieces go first along the left wall, and the narrowest first along the right."""
    if sum(sizes.values()) > _MOST_IN_STEPS:
        return inf
    pieces = sorted((ways[0][1], ways[0][0]) for ways in sizes for _ in range(sizes[ways]))
    narrow = [(width, length) for width, length in pieces if width <= deck // 2]
    left, steps = 0, []  # each wide piece's width, and where it ends
    for width, length in reversed(pieces[len(narrow) :]):
        left += length
        steps.append((width, left))
    right = 0
    for width, length in narrow:
        right = max([right, *(end for wide, end in steps if wide + width > deck)])
        left, right = (left + length, right) if left < right else (left, right + length)
    return max(left, right)


def _in_two_lanes(sizes: Mapping[Ways, int], deck: int, divide: int) -> int:
    """Each size stands in full rows of its own, or else in two lanes that all sizes share."""
    in_rows, for_the_lanes = 0, []
    for ways, count in sizes.items():
        length, abreast = _best_row(ways, deck) or (0, 1)
        rows = _best_row(ways, divide), _best_row(ways, deck - divide)
        pieces_a_metre = sum(row[1] / row[0] for row in rows if row)
        if not pieces_a_metre:
            in_rows += length * ceil_div(count, abreast)
            continue
        if length and abreast / length > pieces_a_metre * 1.001:
            in_rows += length * (count // abreast)
            count %= abreast
        for_the_lanes.append((rows[1] is None, 1 / pieces_a_metre, count, rows[0], rows[1]))
    # What only the wider lane takes goes first, and then the longest, each where it ends soonest.
    left = right = 0
    for *_, count, on_the_left, on_the_right in sorted(for_the_lanes, key=_first_two, reverse=True):
        while count > 0:
            if on_the_right and not (
                on_the_left and left + on_the_left[0] <= right + on_the_right[0]
            ):
                right, count = right + on_the_right[0], count - on_the_right[1]
            elif on_the_left:
                left, count = left + on_the_left[0], count - on_the_left[1]
    return in_rows + max(left, right)


def _first_two(entry: tuple[object, ...]) -> tuple[object, ...]:
    return entry[:2]


@lru_cache(maxsize=4096)
def _best_row(ways: Ways, room: int) -> tuple[int, int] | None:
    """The length of the densest row in so much width, and how many stand abreast in it."""
    rows = [(length, room // width) for length, width in ways if width <= room]
    return min(rows, key=lambda row: (row[0] / row[1], row[0]), default=None)
