"""The verdict in words claims no more than was checked."""

import pytest

from loadtrim.report.headline import verdict
from loadtrim.report.units import METRIC
from loadtrim_protocol import Placement

LEG = {"stop": 1, "weight_kg": 900, "cg_m": 2}
HEAVY = {"limit": "max_gross_kg", "by_kg": 40, "message": "Too heavy."}
LONG = {"limit": "deck_length_m", "by_m": 0.2, "message": "Too long."}
NO_AXLES = {"code": "axles_unchecked", "message": "No axles."}


def meaning(status, **fields):
    return verdict(Placement(status=status, proven=True, **fields), METRIC)[1]


@pytest.mark.parametrize("status", ["ok", "over_limit"])
def test_a_vehicle_without_axles_is_said_to_be_checked_only_for_fit_and_weight(status):
    said = meaning(status, legs=[LEG], warnings=[NO_AXLES])
    assert said.endswith("Fit and weight were checked, but no axle was.")
    assert "No vehicle" not in said


def test_a_waiting_load_that_breaks_a_limit_is_not_to_be_loaded():
    assert meaning("waiting", missing=["target"], violations=[HEAVY]).startswith("Do not load")
    assert meaning("waiting", missing=["target"]).startswith("Needs a target")


def test_a_load_that_is_too_long_and_too_heavy_is_told_both():
    assert meaning("does_not_fit", violations=[LONG]) == "Do not load."
    assert "also too heavy" in meaning("does_not_fit", violations=[LONG, HEAVY])
