"""Notes on sizes and weights that point to a wrong unit."""

import tomllib

import pytest

from loadtrim.core.vehicle import presets
from loadtrim.reading.requests.plausibility import unusual_figures

PALLET = {"id": "p", "length_m": 1.2, "width_m": 0.8, "height_m": 1.5, "weight_kg": 600}


def notes(vehicle=None, items=(PALLET,)):
    return unusual_figures({"manifest": {"items": list(items)}, "vehicle": vehicle})


@pytest.mark.parametrize("name", presets.names())
def test_a_preset_with_a_pallet_gets_no_note(name):
    assert notes(tomllib.loads(presets.source(name))) == []


@pytest.mark.parametrize(
    ("figures", "said"),
    [
        ({"deck_length_m": 48, "deck_width_m": 8.5}, "a deck 48 m long, or a deck 8.5 m wide."),
        ({"deck_height_m": 9}, "a load space 9 m high"),
        ({"max_gross_kg": 80_000}, "a gross weight of 80,000 kg"),
        ({"max_payload_kg": 24}, "a payload of 24 kg"),
        ({"axles": [{"id": "a", "x_m": -180, "empty_kg": 0}]}, "-180 m from the front wall."),
        ({"axles": [{"id": "a", "x_m": 1, "empty_kg": 0, "max_kg": 34_000}]}, "carry 34,000 kg"),
    ],
)
def test_a_vehicle_in_the_wrong_unit_gets_one_note(figures, said):
    (note,) = notes({"preset": "us-53ft-van"} | figures)
    assert note.startswith("No road vehicle has")
    assert said in note


@pytest.mark.parametrize(
    ("figures", "said"),
    [
        ({"length_m": 120, "width_m": 80}, "measures 120 x 80 x 1.5 m (and 2 more), which is larg"),
        ({"weight_kg": 0.6}, "far lighter than an empty pallet"),
        ({"weight_kg": 600_000}, "more than a road vehicle carries"),
        ({"length_m": 0.12, "width_m": 0.08, "height_m": 0.15}, "denser than any metal"),
    ],
)
def test_cargo_in_the_wrong_unit_gets_one_note(figures, said):
    (note,) = notes(items=[PALLET | figures | {"id": name} for name in "abc"])
    assert note.startswith('"a" ')
    assert said in note


def test_a_steel_coil_and_a_parcel_get_no_note():
    coil = PALLET | {"id": "coil", "length_m": 1.8, "width_m": 1.4, "weight_kg": 24_000}
    assert notes(items=[coil, {"id": "parcel", "length_m": 0.2, "weight_kg": 0.1}]) == []


def test_an_invalid_request_is_left_to_its_refusal():
    assert notes({"deck_length_m": 48, "deck_width_m": "wide"}) == []
