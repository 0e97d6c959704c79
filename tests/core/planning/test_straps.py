"""Straps: the published answers, what blocks a row, and that a worse case never needs fewer."""

from math import cos, radians, sin, tan
from random import Random

import pytest

from loadtrim import solve
from loadtrim.core.planning.securing.rows import Bundle
from loadtrim.core.planning.securing.straps import (
    FORWARD,
    REARWARD,
    SIDEWAYS,
    Gear,
    sliding,
    spring_lashings,
    tipping,
)
from loadtrim.core.planning.securing.units import Unit
from loadtrim_protocol import ProtocolError, Securing

from ...loads import item, loaded, mixed_floor, preset, request
from ...plans import placement_for
from ...rounds import a_round

DECK = {"deck_length_m": 13.6, "deck_width_m": 2.5, "deck_height_m": 3, "cg_max_m": 13.6}
STRONG = {"front_dan": 50_000, "side_dan": 50_000, "rear_dan": 50_000}


def placed(items, vehicle=DECK, **securing):
    return placement_for(request(items, vehicle=vehicle | {"securing": securing}))


def counts(placement, leg=0):
    return [(row.start_m, row.count, row.against) for row in placement.legs[leg].straps]


def details(placement, code):
    return [
        each for warning in placement.warnings if warning.code == code for each in warning.details
    ]


def block(kg, degrees, height_m=0.5, length_m=3, start_m=2, **more):
    """It stands on the centre line, and is as wide as gives its straps that angle."""
    aside = round(height_m / tan(radians(degrees)), 6)
    size = {"width_m": round(2.5 - 2 * aside, 6), "height_m": height_m}
    return item("block", length_m, kg, start_m=start_m, left_m=aside, **size, **more)


def row(number, kg, start_m=None, height_m=1.0, **more):
    start_m = number if start_m is None else start_m
    place = {"width_m": 1.2, "height_m": height_m, "start_m": start_m}
    return [
        item(f"{side}{number}", 1, kg, left_m=y, **place, **more)
        for side, y in (("l", 0.05), ("r", 1.25))
    ]


def most_held_by(straps, asked):
    """In tonnes, by bisection over the weight."""
    held, too_much = 100, 40_000
    while too_much - held > 1:
        kg = (held + too_much) // 2
        fits = sum(each.count for each in asked(kg).legs[0].straps) <= straps
        held, too_much = (kg, too_much) if fits else (held, kg)
    return held / 1000


# From the EU's and the IRU's guidelines: what two straps hold at a friction of 0.45.
@pytest.mark.parametrize(
    ("stf", "degrees", "forward", "sideways"),
    [(500, 55, 1.7, 13.7), (500, 74, 2.0, 16.0), (400, 55, 1.4, 10.9)],
)
def test_two_straps_hold_what_the_guidelines_say(stf, degrees, forward, sideways):
    gear = {"friction": 0.45, "stf_dan": stf}
    assert most_held_by(2, lambda kg: placed([block(kg, degrees)], **gear)) == pytest.approx(
        forward, abs=0.05
    )
    # In a plan, the rule against wandering would ask for more at such weights.
    low = bundle(degrees, height_m=0.5, base_m=2)
    assert 2 / sliding(low, SIDEWAYS, 0.45, 0, gear_of(**gear)) == pytest.approx(sideways, abs=0.05)


def bundle(degrees, height_m, base_m):
    """Of one tonne."""
    height, base, sine = round(height_m * 1e6), round(base_m * 1e6), sin(radians(degrees))
    unit = Unit(0, base, 0, base, height, height, 981, 0.45, base, base, range(1))
    return Bundle([unit], 981, sine, sine)


def gear_of(**fields):
    return Gear.of(Securing(**fields))


@pytest.mark.parametrize(("lc", "tonnes"), [(20_000, 8.9), (2000, 8.1)])
def test_two_straps_keep_from_tipping_what_the_guidelines_say(lc, tonnes):
    tall = bundle(74, height_m=2.4, base_m=1)
    assert 2 / tipping(tall, SIDEWAYS, 0, 0, gear_of(stf_dan=500, lc_dan=lc)) == pytest.approx(
        tonnes, abs=0.05
    )


@pytest.mark.parametrize(
    ("friction", "tonnes"), [(0.15, 7.8), (0.2, 8.4), (0.3, 10.1), (0.45, 14.5), (0.6, 25.4)]
)
def test_a_front_wall_holds_what_the_guidelines_say(friction, tonnes):
    def asked(kg):
        whole_deck = block(kg, 90, length_m=13.6, start_m=0)
        return placed([whole_deck], **STRONG | {"front_dan": 5000, "friction": friction})

    assert 0 <= most_held_by(0, asked) - tonnes < 0.1


def test_the_manuals_example():
    placement = placed([*row(0, 900), *row(1, 900)], front_dan=1500, friction=0.3)
    assert counts(placement) == [(0, 2, "sliding_rearward"), (1, 2, "sliding_forward")]
    assert placement.legs[0].straps_on_mats == 2


def test_a_vehicle_with_no_securing_gets_no_straps():
    (leg,) = placement_for(request(row(0, 900), vehicle=DECK)).legs
    assert (leg.straps, leg.straps_on_mats) == (None, None)


@pytest.mark.parametrize(
    ("second", "is_blocked"),
    [
        (row(1, 900, start_m=1.15), True),
        (row(1, 900, start_m=1.151), False),  # the voids add up
        (row(1, 1001, start_m=1.1), False),  # the first row is too light
    ],
)
def test_a_row_shares_the_wall_only_while_it_is_held(second, is_blocked):
    placement = placed([*row(0, 200, start_m=0.1), *second], **STRONG)
    assert (counts(placement)[1][2] != "sliding_forward") == is_blocked


def test_a_drop_takes_away_the_blocking_of_what_stood_behind_it():
    items = [*row(0, 900, stop=1), *row(1, 900, stop=2)]
    placement = placed(items, DECK | {"access": ["left"]}, **STRONG)
    assert (counts(placement, 0)[1], counts(placement, 1)) == (
        (1, 2, "sliding_rearward"),
        [(1, 5, "sliding_forward")],
    )


def test_the_top_of_a_stack_is_not_blocked_by_a_lower_row():
    def against(ahead_m):
        lower = row(1, 400, stack={})
        upper = [each | {"id": f"{each['id']}-up", "on": each["id"]} for each in lower]
        return counts(placed([*row(0, 900, height_m=ahead_m), *lower, *upper], **STRONG))[1][2]

    assert (against(1.0), against(1.5)) == ("sliding_forward", "sliding_rearward")


def test_uneven_rows_and_missing_sizes_ask_for_more_and_say_so():
    left, right = row(0, 700, start_m=2)
    (level,) = counts(placed([left, right]))
    for cause, changed in {
        "uneven": [left, right | {"height_m": 0.6}],
        "no_height": [left, {key: value for key, value in right.items() if key != "height_m"}],
        "no_width": [item("both", 1, 1400, height_m=1, start_m=2)],
    }.items():
        placement = placed(changed)
        assert counts(placement)[0][1] > level[1]
        assert [each.cause for each in details(placement, "straps_assume")] == [cause]


def test_staggered_lanes_get_a_strap_over_every_pallet():
    lanes = [
        item(f"a{n}", 1.2, 50, width_m=1.2, height_m=1, start_m=1.2 * n, left_m=0.05)
        for n in range(5)
    ]
    lanes += [
        item(f"b{n}", 1.2, 50, width_m=1.2, height_m=1, start_m=0.6 + 1.2 * n, left_m=1.25)
        for n in range(5)
    ]
    ((_, count, _),) = counts(placed(lanes, friction=0.6))
    assert count >= 10


def test_where_straps_cannot_do_it_the_force_is_given():
    (press,) = details(placed([block(9000, 80, height_m=2)]), "cannot_strap")
    # 9,000 x 0.981 x (0.8 - 0.3), and (0.5 - 0.3). Blocking only the first would not do.
    assert press.lash_dan == {"forward": 4415, "rearward": 1766, "sideways": 1766}
    assert details(placed([block(300, 29)]), "cannot_strap")
    assert not details(placed([block(300, 31)]), "cannot_strap")


def standing(name, kg, length_m, width_m, height_m, start_m=0, left_m=0.0, **more):
    place = {"start_m": start_m, "left_m": left_m}
    return item(name, length_m, kg, width_m=width_m, height_m=height_m, **place, **more)


@pytest.mark.parametrize(
    ("ahead_m", "front_dan", "tips"), [(2.4, 50_000, False), (0.1, 50_000, True), (2.4, 400, True)]
)
def test_only_a_high_face_and_a_wall_with_strength_left_keep_a_cabinet_upright(
    ahead_m, front_dan, tips
):
    items = [standing("ahead", 2000, 2, 2.5, ahead_m), standing("cabinet", 500, 0.9, 2.5, 2.4, 2)]
    deck = DECK | {"deck_length_m": 2.9, "cg_max_m": 2.9}
    placement = placed(items, deck, **STRONG | {"front_dan": front_dan, "friction": 0.6})
    assert ("tipping_forward" in [against for _, _, against in counts(placement)]) == tips


def test_a_plate_beside_a_cabinet_does_not_keep_it_upright():
    items = [standing("plate", 100, 2, 2, 0.1), standing("cabinet", 2000, 2, 0.5, 2.4, 0, 2)]
    # Five are for the cabinet, and one keeps the plate from wandering.
    assert counts(placed(items, **STRONG, friction=0.6)) == [(0, 6, "tipping_sideways")]


def test_a_short_piece_beside_a_long_one_has_its_own_straps_and_its_own_share_of_wall():
    press = standing("press", 4000, 1, 2.1, 1)
    behind = [standing(f"box{n}", 800, 1, 2.1, 1, n) for n in range(1, 6)]
    items = [press, *behind, standing("pipe", 50, 6, 0.4, 1, 0, 2.1)]
    deck = DECK | {"deck_length_m": 6, "cg_max_m": 6}
    (whole,) = placed(items, deck, **STRONG | {"side_dan": 2400}).legs[0].straps
    # The press pushes sideways with 785 daN, and its metre of wall takes 400 at most.
    assert [(part.start_m, part.end_m, part.count) for part in whole.parts] == [(0, 1, 3)]
    assert (whole.start_m, whole.end_m, whole.count) == (0, 6, 3)


def test_measured_places_that_seem_to_overlap_are_still_rows():
    def each_row(step_m):
        items = [each for n in range(4) for each in row(n, 600, start_m=n * step_m)]
        placement = placed(items, DECK | {"position_error_m": 0.02}, front_dan=1500)
        return [(count, against) for _, count, against in counts(placement)]

    assert each_row(0.99) == each_row(1)


def test_a_strap_leaves_a_stack_at_the_edge_of_its_top_piece():
    def is_too_flat(width_m):
        top = standing("top", 100, 1, width_m, 0.2, 0, 1.25 - width_m / 2, stack={}, on="base")
        base = standing("base", 100, 1, 2.4, 1, 0, 0.05, stack={})
        return bool(details(placed([base, top]), "cannot_strap"))

    assert (is_too_flat(2.3), is_too_flat(0.6)) == (False, True)


def test_an_item_tips_over_the_edge_that_is_nearer_to_its_cg():
    def count(**more):
        lathe = standing("lathe", 2000, 2, 2.4, 2.4, 2, **more)
        return counts(placed([lathe], friction=0.6))[0][1:]

    assert (count(), count(cg_m=0.2)) == ((2, "sliding_forward"), (3, "tipping_forward"))


def test_a_flat_strap_against_wandering_is_warned_of():
    (plate,) = details(
        placed([block(1000, 7, 0.05, start_m=0)], **STRONG, friction=0.6), "cannot_strap"
    )
    assert plate.lash_dan == {"rearward": 0, "sideways": 0}


@pytest.mark.parametrize("seed", range(60))
def test_more_weight_less_friction_or_a_weaker_wall_never_needs_fewer(seed):
    random = Random(seed)
    items = mixed_floor(random, random.randint(3, 16), stops=3)
    for each in items:
        if random.random() < 0.9:
            each["height_m"] = random.choice((0.6, 1.1, 1.1, 2.2))
    if seed % 3 == 0:  # with stacks
        items = [i | {"stack": {}} if {"width_m", "height_m"} <= i.keys() else i for i in items]
    vehicle = DECK | {
        "deck_length_m": 7 if seed % 3 == 0 else 20,
        "cg_max_m": 7 if seed % 3 == 0 else 20,
    }
    if not (plan := placed(items, vehicle)).items:
        return
    items = loaded(items, plan, len(items))
    gear = {name: random.choice((0, 800, 5000, 13_000)) for name in STRONG} | {
        "friction": random.uniform(0.2, 0.6)
    }

    def is_no_fewer(after, before):
        for now, was in zip(after.legs, before.legs, strict=True):
            by_start = {each.start_m: each.count for each in now.straps}
            assert all(by_start[each.start_m] >= each.count for each in was.straps)
            assert now.straps_on_mats >= was.straps_on_mats

    before = placed(items, vehicle, **gear)
    for name, value in gear.items():
        is_no_fewer(placed(items, vehicle, **gear | {name: value * random.uniform(0.3, 1)}), before)
    is_no_fewer(
        placed([i | {"weight_kg": i["weight_kg"] * 2} for i in items], vehicle, **gear), before
    )
    for number in random.sample(range(len(items)), 3):
        for change in ({"friction": 0.15}, {"weight_kg": items[number]["weight_kg"] * 1.3}):
            changed = [*items[:number], items[number] | change, *items[number + 1 :]]
            # An item that becomes heavy enough to hold the next makes it another arrangement.
            if (
                "friction" in change
                or max(i["weight_kg"] for i in changed) <= 5 * min(i["weight_kg"] for i in items)
                or number == _rearmost(items)
            ):
                is_no_fewer(placed(changed, vehicle, **gear), before)


def _rearmost(items):
    return max(range(len(items)), key=lambda number: items[number]["start_m"])


def test_every_leg_of_a_round_has_straps_over_all_that_it_carries():
    items = [each | {"height_m": 1.2} for each in a_round(Random(2), 20, 4)]
    placement = placed(items, preset("eu-curtain-sider"), front_dan=5000)
    stays = {each["id"]: range(each["pickup"] + 1, each["stop"] + 1) for each in items}
    for leg in placement.legs:
        for each in (each for each in placement.items if leg.stop in stays[each.id]):
            assert any(s.start_m <= each.start_m < each.end_m <= s.end_m for s in leg.straps)


@pytest.mark.parametrize(
    ("securing", "says"),
    [
        ({"friction": 0}, "securing.friction should be greater"),
        ({"friction": 30}, "securing.friction should be less"),
        ({"front_dan": 135_000}, "securing.front_dan should be less"),
        ({"stf_dan": 2000, "lc_dan": 400}, "securing.stf_dan is not below lc_dan"),
        ({"front_kn": 50}, "convert the figure to decanewtons and give it as front_dan"),
    ],
)
def test_a_figure_out_of_range_is_refused_by_field(securing, says):
    with pytest.raises(ProtocolError, match=says):
        solve(request(row(0, 900), vehicle=DECK | {"securing": securing}))


def test_what_the_top_pieces_are_smaller_by_adds_up():
    def count(top_m):
        items = []
        for n in range(3):
            items.append(standing(f"base{n}", 400, 1, 2.5, 1, n, stack={}))
            items.append(standing(f"top{n}", 400, top_m, 2.5, 1, n, stack={}, on=f"base{n}"))
        return len(counts(placed(items, DECK | {"deck_length_m": 3, "cg_max_m": 3}, **STRONG)))

    assert (count(0.95), count(0.9)) == (0, 3)


def test_thin_panels_abreast_stay_one_row_whatever_the_error():
    panels = [standing(f"p{n}", 300, 0.1, 1.2, 0.1, 1, 1.25 * n) for n in range(2)]
    assert len(counts(placed(panels, DECK | {"position_error_m": 0.05}))) == 1


@pytest.mark.parametrize("friction", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("height_m", [0.3, 2.9])
def test_spring_lashings_take_the_force_at_the_worst_angles_allowed(friction, height_m):
    machine = standing("machine", 20_000, 1, 1, height_m, 2, 0.75)
    (lashed,) = placed([machine], friction=friction).legs[0].straps
    gear = Gear.of(Securing(friction=friction))
    for way in (FORWARD, REARWARD):
        count = spring_lashings(19_620, lashed.lash_dan[way.name], way, gear)
        pull_dan = count * 2 * 2000 * cos(radians(45)) * cos(radians(30))
        assert pull_dan >= max(lashed.lash_dan[way.name], 19_620 * (way.g - friction / 2))
