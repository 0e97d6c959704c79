"""The slider and the bridge formula."""

import pytest

from loadtrim import solve
from loadtrim.core.vehicle.bridge import pounds_allowed
from loadtrim_protocol import ProtocolError

from ...loads import item, preset, request
from ...reference import check

POUND, FOOT, INCH = 0.45359237, 0.3048, 0.0254
VAN = preset("us-53ft-van")


@pytest.mark.parametrize(
    ("axles", "feet", "pounds"),
    [
        (2, 9, 39_000),
        (3, 9, 42_500),
        (3, 32, 60_000),
        (4, 23, 57_500),
        (4, 35, 65_500),
        (5, 50, 79_000),
        (5, 51, 80_000),
        (7, 24, 74_000),
    ],
)
def test_the_highway_administrations_table(axles, feet, pounds):
    assert pounds_allowed(axles, feet) == pounds


def two_tandems(feet, pounds, spacing_m=4 * FOOT):
    """So far from the first axle to the last, with the load shared evenly."""
    apart = round(feet * FOOT - spacing_m, 6)
    group = {"empty_kg": 0, "count": 2, "spacing_m": spacing_m}
    axles = [{"id": "front", "x_m": 0} | group, {"id": "rear", "x_m": apart} | group]
    load = item("a", apart, int(pounds * POUND), start_m=0)
    return solve(
        request([load], vehicle={"deck_length_m": 15, "axles": axles, "bridge_formula": True})
    )


@pytest.mark.parametrize(
    ("feet", "pounds", "legal"),
    [
        (35, 65_500, True),
        (35, 65_510, False),
        (35.99, 66_000, False),
        (36, 68_000, True),
        (36, 68_010, False),
    ],
)
def test_two_tandems_may_carry_68000_lb_from_36_ft(feet, pounds, legal):
    placement = two_tandems(feet, pounds)
    assert [v.limit for v in placement.violations] == ["bridge_formula"] * (not legal)
    assert legal or "axles 1 to 4" in placement.violations[0].message


def test_a_spread_pair_is_no_tandem():
    assert two_tandems(36, 68_000, spacing_m=97 * INCH).status == "over_limit"


@pytest.mark.parametrize(("inches", "pounds"), [(4, 261), (6, 392)])
def test_a_hole_moves_what_drivers_reckon(inches, pounds):
    vehicle = VAN | {"slider": VAN["slider"] | {"step_m": inches * INCH, "own_kg": 2300 * POUND}}
    load = item("a", 1, 24_000 * POUND, cg_m=0, start_m=VAN["axles"][2]["x_m"])
    before, after = (
        solve(request([load], vehicle=vehicle | {"slider_holes": holes})).legs[0].axles_kg
        for holes in (0, 1)
    )
    assert (before["trailer"] - after["trailer"]) / POUND == pytest.approx(pounds, abs=1)
    assert sum(before.values()) == pytest.approx(sum(after.values()), abs=0.003)


@pytest.mark.parametrize("holes", [-12, -5, 0, 4])
def test_plans_are_legal_wherever_the_slider_stands(holes):
    items = [item(f"p{n}", 1.2192, 800, width_m=1.016) for n in range(20)]
    asked = request(items, vehicle=VAN | {"slider_holes": holes})
    check(asked, placement := solve(asked))
    assert placement.status == "ok"


def test_the_hole_that_the_preset_names_for_california_is_the_last_within_40_ft():
    trailer, step = VAN["axles"][2], VAN["slider"]["step_m"]
    rearmost = trailer["x_m"] + trailer["spacing_m"] / 2 - VAN["kingpin_x_m"]
    assert rearmost - 5 * step <= 40 * FOOT < rearmost - 4 * step


def test_other_axles_inherit_neither_slider_nor_formula():
    axles = [{key: axle[key] for key in ("id", "x_m", "empty_kg")} for axle in VAN["axles"]]
    placement = solve(
        request(
            [item("a", 1, 20_000, start_m=0)], vehicle={"preset": "us-53ft-van", "axles": axles}
        )
    )
    assert "bridge_formula" not in [v.limit for v in placement.violations]
    assert "slide" not in [remedy.action for remedy in placement.remedies]


@pytest.mark.parametrize(
    ("vehicle", "field"),
    [
        (VAN | {"slider_holes": 5}, "slider_holes"),
        (preset("eu-semi-trailer", slider_holes=1), "slider_holes"),
        (preset("rigid-18t", slider=VAN["slider"]), "slider"),
        (VAN | {"slider": VAN["slider"] | {"step_m": 5}, "slider_holes": -3}, "slider_holes"),
        (VAN | {"slider": VAN["slider"] | {"own_kg": 9000}}, "slider.own_kg"),
        (preset("container-20ft", bridge_formula=True), "bridge_formula"),
    ],
)
def test_a_senseless_slider_is_refused_by_field(vehicle, field):
    with pytest.raises(ProtocolError) as refusal:
        solve(request([], vehicle=vehicle))
    assert refusal.value.error.field == f"vehicle.{field}"
