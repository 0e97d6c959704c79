"""Axle loads and legal windows, against published figures and the reference."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadtrim.core.units import KILOGRAM, METRE
from loadtrim.core.vehicle import presets
from loadtrim.core.vehicle.rig import rig_of
from loadtrim_protocol import Vehicle

from ...loads import axle, item, preset, request
from ...plans import placement_for
from ...reference import axle_loads, check, excesses, q

SEMI = preset("eu-semi-trailer")


def test_renaults_published_axle_loads():
    items = [item("a", 1.206, 168.95, start_m=0), item("b", 1.206, 168.95, start_m=1.206)]
    loads = placement_for(request(items, vehicle=SEMI)).legs[0].axles_kg
    # The preset's empty weights are rounded to the kilogram.
    assert (loads["drive"], loads["trailer"]) == pytest.approx((4421.3, 5031.1), abs=0.5)


@pytest.mark.parametrize(("weight", "window"), [(15_000, [5.26, 7.31]), (24_000, [6.77, 7.24])])
def test_the_semi_trailers_legal_window(weight, window):
    placement = placement_for(request([item("a", 2, weight)], vehicle=SEMI))
    assert placement.legs[0].window_m == pytest.approx(window, abs=0.006)
    assert placement.target_cg_m == pytest.approx(sum(window) / 2, abs=0.006)
    assert placement.deviation_m <= 0.05


def test_the_peterbilt_example():
    vehicle = {"deck_length_m": 8, "axles": [axle("front", 0, 0), axle("rear", 214 * 0.0254, 0)]}
    load = item("body", 1, 14_500 * 0.45359237, cg_m=0, start_m=156 * 0.0254)
    loads = placement_for(request([load], vehicle=vehicle)).legs[0].axles_kg
    assert [round(kg / 0.45359237, 1) for kg in loads.values()] == [3929.9, 10570.1]


@given(st.sampled_from(presets.names()), st.integers(1, 40_000), st.integers(0, 4800))
def test_axle_loads_sum_to_the_gross_weight_and_agree_with_the_window(name, weight, start_mm):
    vehicle, load = preset(name), item("a", 1, weight, start_m=start_mm / 1000)
    asked = request([load], vehicle=vehicle)
    placement = placement_for(asked)
    check(asked, placement)
    (leg,) = placement.legs
    expected = axle_loads(vehicle, q(weight), q(leg.cg_m))
    assert list(leg.axles_kg.values()) == pytest.approx([float(kg) for kg in expected], abs=0.001)
    if empty := sum(each["empty_kg"] for each in vehicle.get("axles", [])):
        assert sum(leg.axles_kg.values()) == pytest.approx(empty + weight, abs=0.002)
    inside = leg.window_m is not None and leg.window_m[0] <= leg.cg_m <= leg.window_m[1]
    assert inside == (placement.status == "ok")


@given(st.sampled_from(presets.names()), st.integers(0, 5800))
def test_the_load_distribution_curve_is_the_edge_of_what_is_legal(name, cg_mm):
    least, most = rig_of(Vehicle(preset=name)).payloads(cg_mm * METRE // 1000)

    def legal(weight):
        load = item("a", 1, q(weight) / KILOGRAM, cg_m=0)
        return max(excesses(preset(name), [load], [q(cg_mm) / 1000])) <= 0

    assert not legal(max(most, 0) + 1)
    assert most < max(least, 1) or legal(most)
