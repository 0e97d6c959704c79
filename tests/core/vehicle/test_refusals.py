"""Vehicles whose figures contradict each other."""

import pytest

from loadtrim import solve
from loadtrim_protocol import ProtocolError

from ...loads import axle

DECK = {"deck_length_m": 10, "deck_width_m": 2}


@pytest.mark.parametrize(
    ("vehicle", "field"),
    [
        ({}, "deck_length_m"),
        ({"preset": "../eu-semi-trailer"}, "preset"),
        (DECK | {"axles": [axle("a", 0)]}, "axles"),
        (DECK | {"axles": [axle("a", 5), axle("b", 1)]}, "axles[1].x_m"),
        (DECK | {"axles": [axle("a", 0), axle("a", 5)]}, "axles[1].id"),
        (DECK | {"axles": [axle("a", 0), axle("b", 3), axle("c", 9)]}, "kingpin_x_m"),
        (DECK | {"axles": [axle("a", 0, max_kg=900), axle("b", 3)]}, "axles[0].max_kg"),
        (DECK | {"kingpin_x_m": 1}, "kingpin_x_m"),
        (DECK | {"max_gross_kg": 9000}, "tare_kg"),
        (DECK | {"cg_min_m": 5, "cg_max_m": 4}, "cg_max_m"),
        ({"preset": "eu-semi-trailer", "kingpin_x_m": 11}, "kingpin_x_m"),
        ({"preset": "rigid-18t", "tare_kg": 8000}, "tare_kg"),
        ({"preset": "rigid-18t", "max_gross_kg": 18}, "max_gross_kg"),
    ],
)
def test_a_senseless_vehicle_is_refused_by_field(vehicle, field):
    with pytest.raises(ProtocolError) as refusal:
        solve({"manifest": {"items": []}, "vehicle": vehicle})
    assert (refusal.value.error.code, refusal.value.error.field) == ("invalid", f"vehicle.{field}")
    assert str(refusal.value).startswith(f"vehicle.{field} ")
