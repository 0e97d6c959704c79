"""The presets' limits, and what an override inherits."""

import pytest

from loadtrim import solve
from loadtrim.core.units import from_kg
from loadtrim.core.vehicle import presets
from loadtrim_protocol import Vehicle

from ... import loads


def preset(name, **overrides):
    return presets.resolved(Vehicle(preset=name, **overrides))


@pytest.mark.parametrize("name", presets.names())
def test_cargo_fits_up_to_the_door_and_no_higher(name):
    def status(height_m):
        items = [{"id": "case", "length_m": 2, "weight_kg": 500, "height_m": height_m}]
        return solve({"manifest": {"items": items}, "vehicle": {"preset": name}}).status

    door = preset(name).deck_height_m
    assert 2.1 < door < 2.8
    assert (status(door), status(door + 0.01)) == ("ok", "does_not_fit")


@pytest.mark.parametrize("name", ["container-20ft", "container-40ft", "container-40ft-high-cube"])
def test_a_container_bears_its_payload_over_its_length(name):
    box = preset(name)
    assert 0 <= box.max_floor_kg_m - (box.max_gross_kg - box.tare_kg) / box.deck_length_m < 1


def test_the_tractor_is_held_to_18_t_though_both_its_axles_are_legal():
    # 8,100 kg over the kingpin: 6,951 kg on the steer axle and 11,205 kg on the drive axle.
    items = [{"id": "press", "length_m": 3.34, "weight_kg": 8100, "start_m": 0}]
    placement = solve({"manifest": {"items": items}, "vehicle": {"preset": "eu-semi-trailer"}})
    assert [(v.limit, v.by_kg) for v in placement.violations] == [("max_tractor_kg", 156)]


def test_other_axles_do_not_inherit_the_tractors_limit():
    axles = [
        {"id": "steer", "x_m": -2, "empty_kg": 8000},
        {"id": "tandem", "x_m": 2, "empty_kg": 10_500},
        {"id": "trailer", "x_m": 9, "empty_kg": 5000},
    ]
    own = preset("eu-semi-trailer", axles=axles)
    assert (own.max_tractor_kg, own.kingpin_x_m, own.max_gross_kg) == (None, 1.67, 40_000)
    assert preset("eu-semi-trailer", axles=axles, max_tractor_kg=26_000).max_tractor_kg == 26_000
    assert preset("eu-semi-trailer", max_gross_kg=44_000).max_tractor_kg == 18_000


@pytest.mark.parametrize(
    ("name", "limits_lb"),
    [
        ("us-53ft-van", [80_000, 12_000, 34_000, 34_000]),
        ("us-53ft-reefer", [80_000, 12_000, 34_000, 34_000]),
        ("us-26ft-box", [26_000, 10_000, 17_500]),
    ],
)
def test_a_weight_exactly_at_a_us_limit_is_within_the_presets(name, limits_lb):
    van = preset(name)
    limits = [van.max_gross_kg, *(axle.max_kg for axle in van.axles)]
    for kilograms, pounds in zip(limits, limits_lb, strict=True):
        assert from_kg(pounds * 0.45359237) <= from_kg(kilograms) < from_kg(pounds * 0.4535925)


@pytest.mark.parametrize("name", presets.names())
def test_a_preset_is_its_file_and_says_what_replaces_it(name):
    items = [loads.item("a", 2, 400), loads.item("b", 2, 300)]
    placement = solve(loads.request(items, vehicle={"preset": name}))
    assert placement.status == "ok"
    assert placement == solve(loads.request(items, vehicle=loads.preset(name)))
    assert "plate and an empty weighing replace them" in presets.source(name)


@pytest.mark.parametrize("name", presets.names())
def test_a_preset_carries_nine_tenths_of_its_payload_spread_over_most_of_its_deck(name):
    vehicle = preset(name)
    payload_kg = vehicle.max_gross_kg - (vehicle.tare_kg or sum(a.empty_kg for a in vehicle.axles))
    length_m = round(0.085 * vehicle.deck_length_m, 2)
    items = [loads.item(f"row-{n}", length_m, round(0.09 * payload_kg)) for n in range(10)]
    assert solve(loads.request(items, vehicle={"preset": name})).status == "ok"
