import random
from collections import Counter

import pytest

import loadtrim
from loadtrim.cli.demo_scale import simulated_weighing
from loadtrim.core.advice.ticket.by_hand import Move, Unload, by_hand
from loadtrim.core.advice.ticket.sliding import with_the_fifth_wheel
from loadtrim.core.advice.ticket.truck import Truck
from loadtrim.reading.ticket import reading
from loadtrim.report.check import check_report
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import PlacedItem, Vehicle

from ..loads import preset as preset_fields


@pytest.mark.parametrize(
    ("text", "kg"),
    [
        ("5060", 5060),
        ("5,060", 5060),
        ("5 060 KG", 5060),
        ("5060,5", 5060.5),
        ("5,060t", 5060),
        ("5.06t", 5060),
        ("10,000lbs", 4535.9237),
    ],
)
def test_a_typed_reading(text, kg):
    assert reading(text).kg == kg


def test_the_simulated_scale_follows_the_lever_rule():
    # 2.85 m behind the front axle is half-way along the 5.7 m wheelbase.
    aboard = [PlacedItem(id="a", start_m=1.05, end_m=3.05)]
    weighing = simulated_weighing(Vehicle(preset="rigid-18t"), aboard, {"a": 2000, "dock": 900})
    assert (weighing.axles_kg, weighing.gross_kg) == ({"front": 5700, "rear": 4800}, 10_500)


@pytest.mark.parametrize(
    ("preset", "deck_m", "payload_kg", "units"),
    [
        ("us-53ft-van", 16, 20_400, UNITS["us"]),
        ("eu-semi-trailer", 13.6, 24_900, METRIC),
        ("rigid-18t", 7.3, 9_500, METRIC),
    ],
)
def test_work_by_hand_gives_the_promised_loads_and_a_legal_truck(preset, deck_m, payload_kg, units):
    rng, vehicle, kinds = random.Random(13), Vehicle(preset=preset), Counter()

    def weigh(*masses):
        aboard = [PlacedItem(id=str(n), start_m=x, end_m=x) for n, (_, x) in enumerate(masses)]
        true_kg = {str(n): kg for n, (kg, _) in enumerate(masses)}
        return simulated_weighing(vehicle, aboard, true_kg)

    for _ in range(16):
        cargo = payload_kg * rng.uniform(0.85, 1.08), deck_m * rng.uniform(0.3, 0.62)
        check = loadtrim.check({"vehicle": vehicle, "weighing": weigh(cargo)})
        if check.status != "over_limit":
            continue
        way = by_hand(Truck.of(check, vehicle), units.marks, max(v.by_kg for v in check.violations))
        kinds[type(way)] += 1
        if way is None:
            assert check_report(check, units).choices
            continue
        if isinstance(way, Move):
            after = weigh(cargo, (-way.weight_kg, 0.0), (way.weight_kg, way.by_m))
        else:
            after = weigh(cargo, (-way.weight_kg, way.at_m))
        assert after.axles_kg == pytest.approx(way.axles_kg, abs=10)
        promised = {"vehicle": vehicle, "weighing": {"axles_kg": way.axles_kg}}
        assert loadtrim.check(promised).status != "over_limit"
    assert kinds[Move]
    assert kinds[Unload]


def test_a_check_alone_is_put_into_words():
    weighing = {"axles_kg": {"front": 5500, "rear": 11_900}}
    said = check_report(
        loadtrim.check({"vehicle": {"preset": "rigid-18t"}, "weighing": weighing}), METRIC
    )
    assert (said.go, said.faults) == (False, ['Axle "rear" is 400 kg over its limit.'])
    assert said.choices[0].what.startswith("The cargo's CG must move")
    assert [row.name for row in said.gauges] == ["front", "rear", "gross"]


@pytest.mark.parametrize("bobtail_lb", [19_000, 21_000, 23_000])
def test_a_slide_of_the_fifth_wheel_works_whatever_the_tractor_weighs_alone(bobtail_lb):
    """The empty van puts 25,000 lb on the tractor's axles, so 2,000 to 6,000 on its kingpin."""
    rng, van, slides, pound = random.Random(5), preset_fields("us-53ft-van"), 0, 0.45359237
    for _ in range(12):
        pounds = (
            rng.uniform(10_900, 12_500),
            rng.uniform(32_000, 35_000),
            rng.uniform(31_500, 33_900),
        )
        before = dict(
            zip(("steer", "drive", "trailer"), (lb * pound for lb in pounds), strict=True)
        )
        check = loadtrim.check({"vehicle": van, "weighing": {"axles_kg": before}})
        truck = Truck.of(check, Vehicle(**van))
        if not check.violations or not (slide := with_the_fifth_wheel(truck, UNITS["us"].marks)):
            continue
        slides += 1
        # The lever rule, about the kingpin for the trailer and about each axle for the tractor.
        own, (steer, drive, trailer) = van["slider"]["own_kg"], van["axles"]
        lever = trailer["x_m"] - van["kingpin_x_m"]
        rear = own + (before["trailer"] - own) * lever / (lever + slide.holes * 0.1524)
        kingpin = before["steer"] + before["drive"] - bobtail_lb * pound
        ahead, wheelbase = drive["x_m"] - van["kingpin_x_m"], drive["x_m"] - steer["x_m"]
        moment = (kingpin + before["trailer"] - rear) * (ahead - slide.fifth_wheel_m)
        front = before["steer"] + (moment - kingpin * ahead) / wheelbase
        after = {"steer": front, "drive": sum(before.values()) - front - rear, "trailer": rear}
        assert after == pytest.approx(slide.truck.possible[0], abs=70)
        slid = van | {"slider_holes": slide.holes}
        assert loadtrim.check({"vehicle": slid, "weighing": {"axles_kg": after}}).violations == []
    assert slides >= 4


@pytest.mark.parametrize(
    ("hole", "pounds"), [(-16, (12_400, 33_000, 33_000)), (-16, (12_500, 32_500, 34_500))]
)
def test_the_next_ticket_is_legal_though_it_does_not_know_where_the_fifth_wheel_is(hole, pounds):
    """Sliding it back lengthens the bridge formula's spans, on which advice must not rely."""
    van = preset_fields("us-53ft-van") | {"slider_holes": hole}
    before = {
        n: lb * 0.45359237 for n, lb in zip(("steer", "drive", "trailer"), pounds, strict=True)
    }
    check = loadtrim.check({"vehicle": van, "weighing": {"axles_kg": before}})
    slide = with_the_fifth_wheel(Truck.of(check, Vehicle(**van)), UNITS["us"].marks)
    assert (
        slide is None
        or not loadtrim.check(
            {
                "vehicle": van | {"slider_holes": hole + slide.holes},
                "weighing": {"axles_kg": slide.truck.possible[0]},
            }
        ).violations
    )
