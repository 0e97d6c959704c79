"""Vehicle files in feet, inches and pounds."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from pydantic import BaseModel

from loadtrim.cli import main
from loadtrim.reading.requests.documents import read_vehicle
from loadtrim.reading.requests.us_units import metric_fields
from loadtrim.reading.textfile import FileError

FRONT = {"id": "front", "x_in": -40, "empty_lb": 6500, "max_lb": 12_000}
REAR = {"id": "rear", "x_ft": 17.5, "empty_lb": 6500, "max_lb": 21_000}
TRUCK = {"deck_length_ft": 24, "deck_width_in": 98, "max_gross_lb": 25_000, "axles": [FRONT, REAR]}


def read(fields):
    Path("truck.json").write_text(json.dumps(fields))
    return read_vehicle("truck.json")


def test_lengths_and_weights_become_metric():
    fields = read(TRUCK | {"deck_height_m": 2.3, "max_floor_lb_ft": 1000, "max_gap_in": None})
    assert fields.pop("axles") == [
        {"id": "front", "x_m": -1.016, "empty_kg": 2948.35, "max_kg": 5443.109},
        {"id": "rear", "x_m": 5.334, "empty_kg": 2948.35, "max_kg": 9525.44},
    ]
    assert fields == {
        "deck_length_m": 7.3152,
        "deck_width_m": 2.4892,
        "deck_height_m": 2.3,
        "max_gross_kg": 11339.86,
        "max_floor_kg_m": 1488.164,
        "max_gap_m": None,
    }


def test_toml_overrides_a_preset_in_feet():
    Path("short.toml").write_text('preset = "us-53ft-van"\ndeck_length_ft = 47.5\n')
    assert read_vehicle("short.toml") == {"preset": "us-53ft-van", "deck_length_m": 14.478}


def test_the_spellings_follow_from_any_model():
    class Ramp(BaseModel):
        rise_m: float
        own_kg: float

    class Trailer(BaseModel):
        ramp: Ramp | None = None

    fields = metric_fields({"ramp": {"rise_in": 4, "own_lb": 100}}, Trailer, check=repr)
    assert fields == {"ramp": {"rise_m": 0.1016, "own_kg": 45.359}}


@pytest.mark.parametrize(("count", "each"), [(1, 12_000), (6, 2000), (8, 1500), (100, 120)])
@pytest.mark.parametrize("limit", [{}, {"max_gross_lb": None, "max_payload_lb": 12_000}])
def test_a_load_exactly_at_a_limit_is_legal_and_a_pound_more_is_not(count, each, limit):
    Path("list.csv").write_text(f"Item,Qty,Length (in),Weight each (lb)\nbar,{count},2,{each}\n")

    def status(empty_lb, payload_lb):
        axles = [FRONT | {"empty_lb": empty_lb}, REAR]
        payload = {"max_payload_lb": payload_lb} if limit else {}
        read(TRUCK | limit | payload | {"axles": axles})
        result = CliRunner().invoke(main, "solve list.csv --vehicle truck.json --json")
        return json.loads(result.stdout)["placement"]["status"]

    assert (status(6500, 12_000), status(6501, 11_999)) == ("ok", "over_limit")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"deck_length_m": 7.3}, "deck_length_m and deck_length_ft are the same field; keep one"),
        ({"axles": [FRONT | {"x_ft": -3}, REAR]}, "axles[0].x_ft and x_in are the same field"),
        (
            {"deck_length_ft": "24 x_m"},
            'deck_length_ft should be a valid number, not the text "24 x_m"',
        ),
        ({"deck_length_ft": True}, "deck_length_ft should be a valid number, not true"),
        ({"deck_length_ft": float("nan")}, "deck_length_ft should be a finite number"),
        ({"deck_length_ft": 10**400}, "deck_length_ft should be"),
        (
            {"deck_length_ft": 5000},
            "deck_length_ft should be less than or equal to 1000 m, not 5000 ft",
        ),
        (
            {"max_gross_lb": -0.01},
            "max_gross_lb should be greater than or equal to 0 kg, not -0.01 lb",
        ),
        ({"max_gross_lb": 9000}, "max_gross_lb is below the empty weight"),
        ({"axles": [REAR, FRONT]}, "axles[1].x_in is not behind"),
        ({"axles": [FRONT | {"max_lb": 5}, REAR]}, "axles[0].max_lb is below empty_lb or min_lb"),
        ({"axles": [{"id": "a", "x_ft": 0}, REAR]}, "axles[0].empty_lb is missing"),
        ({"axles": [FRONT, [REAR]]}, "axles[1] should be a map"),
        ({"axles": [FRONT, REAR] * 2}, "add up their empty_lb and their max_lb"),
        ({"deck_heigth_in": 90}, "did you mean deck_height_in?"),
        ({"max_payload_lbs": 90}, "did you mean max_payload_lb?"),
        ({"deck_height_cm": 230}, "convert the figure to metres and give it as deck_height_m"),
    ],
)
def test_a_fault_is_named_as_it_was_written(change, said):
    with pytest.raises(FileError) as refusal:
        read(TRUCK | change)
    assert said in str(refusal.value)
