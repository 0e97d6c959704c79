"""The one verdict, and how long an overload is remembered. At the desk, on real SQLite."""

import json

import pytest

from loadtrim_protocol import Summary

from ..loads import axle, item
from .test_weighings import ITEMS, LEGAL, VAN, truck  # noqa: F401

# Only the drive axles are over.
OVER = {"axles_kg": {"steer": 5100, "drive": 15_600, "trailer": 12_000}}
NEAR = {"axles_kg": {"steer": 5100, "drive": 15_300, "trailer": 12_000}}
TONNES = {"axles_kg": {"steer": 5, "drive": 12, "trailer": 12}}
OTHERS = [item(name, 4, 5000) for name in "xyz"]
HEAVY = [item("a", 4, 12_000, start_m=0), item("b", 4, 3000, start_m=4)]


def manifest(items, **more):
    return "manifest", {"items": items, **more}


def weighing(**axles_kg):
    return "weighing", {"axles_kg": axles_kg}


@pytest.fixture
def van(request):
    """Planned, with three items of which none is marked as aboard."""
    return request.getfixturevalue("truck")


@pytest.mark.parametrize(
    ("messages", "reason"),
    [
        ([], "ok"),
        ([manifest([])], "ok"),
        ([("weighing", OVER)], "over_limit"),
        ([manifest(HEAVY)], "over_limit"),
        ([manifest(HEAVY), ("weighing", LEGAL)], "ok"),
        ([manifest(HEAVY), ("weighing", TONNES)], "over_limit"),
        ([manifest(HEAVY), weighing(drive=12_000)], "over_limit"),
        ([manifest(HEAVY), ("weighing", LEGAL), ("edit", {"rev": 9})], "over_limit"),
        ([manifest([item("a", 17)]), ("weighing", LEGAL)], "does_not_fit"),
        ([("target", {"nonsense": 1})], "in_doubt"),
        ([("weighing", TONNES)], "in_doubt"),
        ([weighing(drive=12_000)], "in_doubt"),
        ([("manifest", None)], "waiting"),
        ([("manifest", None), ("weighing", LEGAL)], "ok"),
        ([("target", {"cg_m": 15})], "off_target"),
        ([("edit", {"loaded": ["a"]})], "loading"),
        ([("edit", {"loaded": list("abc")})], "ok"),
        ([("weighing", NEAR)], "near_limit"),
        ([("target", {"cg_m": 6}), ("vehicle", None)], "unchecked"),
        ([("vehicle", {"deck_length_m": 13, "axles": [axle("f", 0), axle("r", 9)]})], "unchecked"),
    ],
)
def test_the_reason(van, messages, reason):
    for message in messages:
        van.after(*message)
    summary = Summary(**van.retained["summary"])
    assert (summary.reason, summary.go) == (reason, reason == "ok")
    assert summary.seq == van.retained["placement"]["seq"]
    van.after("get", None)
    assert van.retained["state"]["summary"] == van.retained["summary"]


def test_the_figures_are_the_plans_until_a_scale_has_spoken(van):
    van.after("edit", {"loaded": ["a", "b"]})
    planned, summary = van.retained["placement"]["legs"][0], van.retained["summary"]
    counts = {"at": 0, "aboard": 2, "to_unload": 0, "to_load": 1}
    assert summary.items() >= counts.items()
    assert (summary["cargo_kg"], summary["axles_kg"]) == (15_000, planned["axles_kg"])
    van.after(*weighing(steer=5200, drive=13_000, trailer=8000))
    summary = van.retained["summary"]
    assert (summary["weighed"], summary["axles_kg"]) == (
        True,
        van.retained["check"]["departure_kg"],
    )
    assert summary["cargo_kg"] == pytest.approx(26_200 - 15_875.733 + 5000)


@pytest.mark.parametrize("letter", ["a", "車", "\x01"])
def test_a_summary_is_under_a_kilobyte_whatever_the_groups_are_called(van, letter):
    names = [letter * 63 + str(n) for n in range(3)]
    axles = [axle(name, x_m, max_kg=20_000) for name, x_m in zip(names, (-2, 2, 11), strict=True)]
    assert van.after("vehicle", {"deck_length_m": 13, "kingpin_x_m": 1, "axles": axles}) == "ok"
    assert len(json.dumps(van.retained["summary"], ensure_ascii=False).encode()) < 1000


@pytest.mark.parametrize(
    ("messages", "reason"),
    [
        ([manifest(ITEMS, rev=2)], "weigh_again"),
        ([manifest(ITEMS[:1] + OTHERS[1:])], "weigh_again"),
        ([("edit", {"remove": ["a", "b"]})], "weigh_again"),
        ([("vehicle", None), ("vehicle", VAN | {"rev": 2})], "weigh_again"),
        ([("weighing", TONNES), ("edit", {"rev": 9})], "weigh_again"),
        ([weighing(drive=12), ("edit", {"rev": 9})], "weigh_again"),
        ([weighing(drive=6400), ("edit", {"rev": 9})], "weigh_again"),
        ([weighing(steer=5000, trailer=12_000)], "weigh_again"),
        ([("weighing", {"gross_kg": 30_000})], "weigh_again"),
        ([weighing(drive=12_000), ("edit", {"rev": 9})], "ok"),
        ([("weighing", LEGAL)], "ok"),
        ([("weighing", NEAR)], "near_limit"),
        ([manifest(OTHERS)], "ok"),
        ([("edit", {"remove": list("abc")})], "ok"),
        ([("manifest", None), ("vehicle", None)], None),
    ],
)
@pytest.mark.parametrize("way", ["in turn", "in one burst", "with crashes"])
def test_what_ends_an_overload(van, messages, reason, way):
    for message in [("weighing", OVER), *messages]:
        van.send(*message)
        if way != "in one burst":
            van.answers()
        if way == "with crashes":
            van.kill(reopen=True)
    van.answers()
    assert (van.retained["summary"] or {}).get("reason") == reason
    # For clients that read no summary, and for an agent that has lost its state.
    check = van.retained["check"] or {"status": None, "warnings": []}
    shown = check["status"], *(warning["code"] for warning in check["warnings"])
    assert ("over_limit" in shown or "weigh_again" in shown) == (reason == "weigh_again")


def test_an_overload_with_no_manifest_is_taken_to_be_of_the_next_one(van):
    van.after("manifest", None)
    assert van.after("weighing", OVER) == "over_limit"
    assert van.after(*manifest([])) == "weigh_again"
    assert van.after(*manifest(ITEMS)) == "weigh_again"
    assert van.after(*manifest(OTHERS)) == "ok"


def test_a_gross_weight_that_was_over_is_ended_by_one_that_is_not(van):
    assert van.after("weighing", {"gross_kg": 37_000}) == "over_limit"
    assert van.after(*weighing(drive=12_000, trailer=12_000)) == "weigh_again"
    assert van.after("weighing", {"gross_kg": 31_000}) == "in_doubt"


def test_a_part_load_that_was_over_does_not_go_by_dropping_the_rest(van):
    van.after("vehicle", {"preset": "rigid-18t"})
    van.after("target", {"cg_m": 3.05, "tolerance_m": 3})
    front = item("front", 2, 3200, start_m=0.4)
    van.after(*manifest([front, item("foam", 3.5, 10, stop=1), item("rear", 1.4, 1500)]))
    van.after("target", {"cg_m": 3.05, "tolerance_m": 0.05})
    assert van.after(*weighing(front=7150, rear=5035)) == "loading"
    assert van.retained["check"]["warnings"][0]["code"] == "over_now"
    van.after("target", None)
    assert van.after("edit", {"remove": ["foam", "rear"]}) == "weigh_again"


def test_a_weighing_for_a_vehicle_that_the_agent_has_lost_takes_its_old_go_away(van):
    van.empty()
    van.retained["summary"] = {"reason": "ok"}
    assert van.after("weighing", OVER) is None


def test_a_legal_part_load_does_not_end_the_overload_of_the_whole(van):
    van.after("weighing", OVER)
    van.after("edit", {"loaded": ["a"]})
    assert van.after(*weighing(steer=5100, drive=10_500, trailer=5200)) == "loading"
    assert van.after("edit", {"loaded": ["b", "c"]}) == "weigh_again"
    assert van.after("weighing", LEGAL) == "ok"


def test_an_empty_van_on_the_scale_does_not_end_the_overload_of_a_load_with_no_plan(van):
    van.after("vehicle", {"deck_length_m": 7, "tare_kg": 2300, "max_gross_kg": 3500})
    assert van.after(*manifest([item(f"p{n}", 1, 200) for n in range(5)])) == "waiting"
    assert van.after("weighing", {"gross_kg": 3900}) == "over_limit"
    assert van.after("weighing", {"gross_kg": 2300}) == "weigh_again"
    assert van.after("weighing", {"gross_kg": 3300}) == "ok"
