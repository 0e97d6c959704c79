"""The summary and the check follow the load as it is now. At the desk, on real SQLite."""

import pytest

from ..loads import item
from .test_summary import manifest, van, weighing  # noqa: F401
from .test_weighings import truck  # noqa: F401

ROUND = [
    item("a", 4, 5000, stop=2),
    item("b", 4, 4000, stop=1),
    item("c", 4, 3000, pickup=1, stop=2),
]


@pytest.fixture
def loaded(request):
    desk = request.getfixturevalue("van")
    desk.after(*manifest(ROUND))
    desk.after("edit", {"loaded": ["a", "b"]})
    return desk


def counts(desk):
    summary = desk.retained["summary"]
    return [summary[key] for key in ("reason", "at", "aboard", "to_unload", "to_load", "cargo_kg")]


def weigh(desk, trailer_kg=0):
    """As the papers expect, with so much more on the trailer."""
    desk.after("weighing", {"gross_kg": 20_000})
    due = desk.retained["check"]["expected_kg"]
    desk.after(*weighing(**due | {"trailer": due["trailer"] + trailer_kg}))
    return desk.retained["check"]


def test_the_counts_are_of_this_stop(loaded):
    assert counts(loaded) == ["ok", 0, 2, 0, 0, 9000]
    for edit, expected in [
        ({"at": 1}, ["loading", 1, 2, 1, 1, 8000]),
        ({"remove": ["b"]}, ["loading", 1, 1, 0, 1, 8000]),
        ({"loaded": ["c"]}, ["ok", 1, 2, 0, 0, 8000]),
        ({"at": 2}, ["loading", 2, 2, 2, 0, 0]),
        ({"remove": ["a", "c"]}, ["ok", 2, 0, 0, 0, 0]),
    ]:
        loaded.after("edit", edit)
        assert counts(loaded) == expected


def test_a_weighing_is_judged_against_what_is_aboard_now(loaded):
    loaded.after("edit", {"at": 1})
    check = weigh(loaded, trailer_kg=100)
    assert (check["status"], round(check["cargo_kg"])) == ("ok", 9100)
    assert counts(loaded)[-1] == pytest.approx(8100, abs=0.01)


def test_an_empty_truck_is_weighed_as_empty_before_a_milk_run(loaded):
    loaded.after(*manifest(ROUND[2:]))
    assert counts(loaded) == ["ok", 0, 0, 0, 0, 0]
    check = weigh(loaded)
    assert (check["status"], round(check["cargo_kg"]), check["warnings"]) == ("ok", 0, [])
    assert check["departure_kg"] == check["measured_kg"]


def test_a_light_weighing_does_not_overrule_the_papers_of_a_later_pickup(loaded):
    loaded.after("edit", {"upsert": [item("c", 8, 17_000, pickup=1, stop=2)]})
    assert loaded.retained["placement"]["status"] == "over_limit"
    weigh(loaded, trailer_kg=-2000)
    assert loaded.retained["summary"]["reason"] == "over_limit"


def test_to_drive_on_with_undelivered_cargo_is_refused_and_no_go(loaded):
    loaded.after("edit", {"at": 2, "loaded": ["c"]})
    assert 'past the stop of "b"' in loaded.retained["error"]["message"]
    assert counts(loaded) == ["in_doubt", 0, 2, 0, 0, 9000]


def test_a_plan_that_is_not_ok_holds_too_while_the_trip_goes_on(loaded):
    more = [item(f"d{n}", 1.3, 4000 + 99 * n, pickup=2, stop=3) for n in range(6)]
    loaded.after("edit", {"upsert": more})
    plan = loaded.retained["placement"]
    assert plan["status"] == "over_limit"
    for edit in ({"at": 1}, {"remove": ["b"], "loaded": ["c"]}, {"at": 2, "remove": ["a", "c"]}):
        loaded.after("edit", edit)
        assert all(placed in plan["items"] for placed in loaded.retained["placement"]["items"])


def test_an_empty_truck_at_its_first_pickup_is_still_loading(loaded):
    loaded.after(*manifest(ROUND[2:], at=1))
    assert counts(loaded) == ["loading", 1, 0, 0, 1, 3000]
    assert (round(weigh(loaded)["cargo_kg"]), loaded.retained["check"]["warnings"]) == (0, [])
