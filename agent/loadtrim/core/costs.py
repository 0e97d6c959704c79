"""What each piece of a search's work costs, in the steps of a `Budget`.

A step is about a microsecond on a server core. These are estimates of that, from the sizes that the
work depends on. They need not be exact, but one that is far too low lets the worst requests run
long, which `make bench ONLY=worst` shows. Changing one changes where searches stop, and so can
change an answer.

Work in numpy is paid for by its arrays instead, with `Budget.spend_on`.
"""


# Ordering a line

TAIL_LOOKUP = 6


def branching(kinds: int, branches: int) -> int:
    return 4 + kinds * 2 // 3 + branches


def finished_order(segments: int) -> int:
    return 4 + segments // 50


def tail_segments(kinds: int) -> int:
    return kinds // 20


def relaxed_chain(legs: int, looked_ahead: int) -> int:
    return 5 + legs * (2 + looked_ahead)


def narrowing_the_gaps(legs: int) -> int:
    return 3 + 2 * legs


def admissible_band(legs: int) -> int:
    return 10 + 2 * legs


def bubble_order(segments: int) -> int:
    return 10 + segments // 4


def beam_round(legs: int, orders: int) -> int:
    return 20 * legs + (1 + legs) * orders


def shaking(segments: int) -> int:
    return 10 + segments // 6


# Rating and balancing


def rating(legs: int) -> int:
    return 8 + 2 * legs


def legal_gaps(legs: int) -> int:
    return 1 + legs


def worst_excess(limits: int) -> int:
    return 2 + limits // 3


def heavy_amidships(items: int) -> int:
    return 3 + items // 2


def curve(blocks: int, overflows_int64: bool) -> int:
    return blocks**2 // (8 if overflows_int64 else 60)


def line(items: int, legs: int) -> int:
    return 4 * items + 40 * legs


def goal(legs: int) -> int:
    return 6 * legs


def sets_to_slide(items: int) -> int:
    return 40 + 3 * items**2


def miss_after_a_slide(items: int, legs: int) -> int:
    return 4 + items // 2 + 2 * legs


def finding_the_holders(items: int) -> int:
    return 20 + 7 * items


def weighing_trades(pairs: int) -> int:
    return 60 + 12 * pairs


def making_a_trade(items: int) -> int:
    return 15 + items


def pairs_to_swap(kinds: int) -> int:
    return 40 + 10 * kinds


def lanes_in_order(items: int) -> int:
    return 60 + items**2 // 50


# Laying out the floor

PATH_SEEN_BEFORE = 2


def centring(items: int) -> int:
    return 40 + 22 * items


def levelling(stances: int, items: int) -> int:
    return stances * (3 + items // 2)


def knowing_a_layout(items: int) -> int:
    return 20 + 3 * items


def first_look(items: int) -> int:
    return 10 + items // 2


def merit(items: int) -> int:
    return 10 + 3 * items


def closing_up(items: int) -> int:
    return 20 + 10 * items


def counting_the_loose(comparisons: int) -> int:
    return 3 + comparisons // 5


def starting_lanes(items: int) -> int:
    return 40 + 8 * items


def growing_lanes(kinds: int, choices: int, strips: int) -> int:
    return 8 + kinds // 3 + choices * (5 + strips)


def shortest_patterns(shapes: int, items: int) -> int:
    return shapes + 2 * items


def row_moments(items: int) -> int:
    return 8 + 2 * items


def extending_a_path(shapes: int) -> int:
    return 6 + 4 * shapes


def row_shapes(ways: int, abreast: int) -> int:
    return 8 + ways * (20 + 6 * abreast)


def filling_a_row(kinds: int) -> int:
    return 10 + kinds


def row_against_row(items: int, faces: int) -> int:
    return 1 + items * (1 + faces)


def bounds(items: int, legs: int) -> int:
    return 20 + 3 * items * legs


# Stacking

COLUMN_THAT_REFUSES = 2


def filling_a_column(offered: int, runs: int) -> int:
    return 3 + offered + runs // 20


def growing_a_column(tries: int) -> int:
    return 3 + 6 * tries


def dealing(bases: int, uppers: int) -> int:
    return 2 + bases + 2 * uppers


def finding_a_larger_top(sizes: int) -> int:
    return 2 * sizes


def ladder(items: int) -> int:
    return 10 + 4 * items


def lowering_columns(items: int) -> int:
    return 3 * items


def load_of_columns(items: int) -> int:
    return 40 + 4 * items


# Whole plans, and remedies


def judging(items: int, arrangements: int) -> int:
    return items**2 * arrangements // 30


def strapping_a_leg(units: int) -> int:
    return 25 * units


def starting_a_trial(items: int) -> int:
    return 100 + 12 * items


def planning_again(items: int) -> int:
    return 2000 + 100 * items


def changed_load(items: int) -> int:
    return 60 + 8 * items


def way_to_the_door(items: int) -> int:
    return 1 + items // 5


def limits_in_a_hole(limits: int) -> int:
    return 60 * limits


# Rounds


def starting_a_round(items: int) -> int:
    return 150 + 3 * items


def cargo_of_a_leg(items: int) -> int:
    return 3 + items // 2


def starting_a_wave(items: int) -> int:
    return 200 + 15 * items


def taking_stock(items: int) -> int:
    return 10 + 2 * items


def stowing(placed: int, lanes: int, aboard_with_it: int) -> int:
    return 8 + placed // 12 + aboard_with_it // 4 + lanes * (6 + aboard_with_it // 5)


def pairs_of_places(items: int) -> int:
    return 5 + items + items**2 // 20


def appraisal(items: int, legs: int, doors: int) -> int:
    return 200 + 3 * items + 4 * legs + items * (items + 2 * legs) * (4 + doors) // 150


# Splitting an order


def estimating(items: int) -> int:
    return 400 + 8 * items


def adding_up(items: int) -> int:
    return 15 + items // 3


def topping_up(figures: int) -> int:
    return 30 + figures // 30


def weighing_swaps(pairs: int, kinds_of_room: int) -> int:
    return 30 + pairs * kinds_of_room // 300


def two_lanes(items: int, sizes: int) -> int:
    return 15 + items + 12 * sizes


def offering_lots(lots: int) -> int:
    return 100 + lots


def sorting_lots(lots: int) -> int:
    return 150 + 6 * lots


TRYING_A_TRADE = 20


def comparing_deals(items: int) -> int:
    return 150 + items


def a_choice_to_leave(items: int) -> int:
    return 30 + items // 2


def listing_choices(choices: int) -> int:
    return 3 * choices
