"""Conversations with one vehicle, in memory and through the real codec."""

import json
from random import Random

import msgpack
import pytest

from loadtrim import solve
from loadtrim.core.ordering.curve import Curve
from loadtrim.core.ordering.tables import TABLES
from loadtrim.service import dispatcher, requests
from loadtrim.service.dispatcher import Dispatcher
from loadtrim.service.requests import answer
from loadtrim.service.searches import Searches
from loadtrim.service.state import Message, VehicleState
from loadtrim_protocol import Placement, Response, decode

from ..loads import cargo, item, loaded, preset, request

ITEMS = [item("a", 1, 100), item("b", 2, 900), item("c", 1.5, 400)]


def message(channel, fields=None, retained=False):
    return Message(channel, b"" if fields is None else msgpack.packb(fields), retained)


class Truck:
    def __init__(self):
        self.state = VehicleState()
        self._dispatcher = Dispatcher("msgpack", 2**20, "today", Searches(most_processes=0))

    def burst(self, *messages):
        turn = self._dispatcher.turn("t", self.state, messages, "now")
        self.state, self.published, self.left = turn.state, turn.publish, turn.left
        return [error.code for _, error in turn.errors]

    def send(self, *arguments, **options):
        return self.burst(message(*arguments, **options))

    @property
    def placement(self):
        return decode(self.state.placement, Placement)

    @property
    def ids(self):
        return {placed.id for placed in self.placement.items}

    @property
    def warned(self):
        return "input_refused" in [notice.code for notice in self.placement.warnings]


@pytest.fixture
def truck():
    truck = Truck()
    truck.send("manifest", {"rev": 5, "items": ITEMS})
    truck.send("target", {"rev": 1, "cg_m": 2.2, "tolerance_m": 1})
    return truck


def test_inputs_come_in_any_order_and_give_what_solve_gives():
    truck = Truck()
    truck.send("vehicle", {"deck_length_m": 9})
    assert truck.placement.missing == ["manifest", "target"]
    truck.send("target", {"rev": 4, "cg_m": 3})
    truck.send("manifest", {"items": ITEMS})
    stamp = {"revs": {"manifest": None, "target": 4, "vehicle": None}, "seq": 3, "time": "now"}
    assert truck.placement == solve(request(ITEMS, 3, {"deck_length_m": 9})).model_copy(
        update=stamp
    )


def test_a_target_reuses_the_curve_and_an_edit_reuses_the_table(truck):
    tables, curves = TABLES.built, Curve.built
    truck.send("target", {"cg_m": 1.5})
    assert (TABLES.built, Curve.built) == (tables, curves)
    truck.send("edit", {"upsert": [item("a", 1, 150)]})
    assert (TABLES.built, Curve.built) == (tables, curves + 1)


@pytest.mark.parametrize("rev", [{"rev": 9}, {}])
def test_a_repeat_solves_nothing_and_is_published_again(truck, monkeypatch, rev):
    for channel, fields in [
        ("manifest", {"items": ITEMS}),
        ("target", {"cg_m": 2}),
        ("edit", {"remove": ["a"]}),
    ]:
        fields |= {"rev": 10} if rev and channel == "edit" else rev
        truck.send(channel, fields)
        before = truck.state
        with monkeypatch.context() as patch:
            patch.setattr(dispatcher, "place", None)
            assert truck.burst(Message(channel, json.dumps(fields).encode())) == []
        assert (truck.state, truck.published) == (before, True)


@pytest.mark.parametrize(
    ("channel", "fields", "code"),
    [
        ("manifest", {"rev": 4, "items": []}, "stale_rev"),
        ("manifest", {"rev": 5, "items": []}, "rev_conflict"),
        ("edit", {"rev": 5, "remove": ["a"]}, "rev_conflict"),
        ("edit", {"rev": 7, "base_rev": 6, "remove": ["a"]}, "rev_gap"),
        ("edit", {"remove": ["a", "z"]}, "unknown_item"),
        ("edit", {"upsert": [item(str(n)) for n in range(998)]}, "too_large"),
        ("target", {"cg": 1}, "invalid"),
        ("vehicle", {"preset": "barge"}, "invalid"),
    ],
)
def test_a_refused_message_changes_only_the_warning(truck, channel, fields, code):
    before = truck.placement
    assert truck.send(channel, fields) == [code]
    assert (truck.placement.items, truck.placement.revs) == (before.items, before.revs)
    assert truck.warned == (code != "stale_rev")
    assert truck.placement.seq == before.seq + truck.warned


def test_the_warning_stays_until_that_input_is_accepted_whole(truck):
    truck.send("edit", {"remove": ["z"]})
    truck.send("target", {"cg_m": 2})
    truck.send("edit", {"rev": 6, "remove": ["a"]})
    assert truck.warned
    truck.send("manifest", {"rev": 5, "items": ITEMS})
    assert truck.warned
    truck.send("manifest", {"rev": 7, "items": ITEMS})
    assert not truck.warned


@pytest.mark.parametrize("rev", [{"rev": 6}, {}])
def test_a_retained_manifest_never_undoes_later_edits(truck, rev):
    truck.send("manifest", {"items": ITEMS, **rev})
    truck.send("edit", {"remove": ["a"]})
    assert truck.send("manifest", {"items": ITEMS, **rev}, retained=True) == []
    assert (truck.ids, truck.published) == ({"b", "c"}, False)


def test_without_revs_a_manifest_sent_again_undoes_edits_and_an_edit_applies_again(truck):
    for _ in range(2):
        truck.send("manifest", {"items": ITEMS})
        assert truck.ids == {"a", "b", "c"}
        truck.send("edit", {"remove": ["a"]})
        assert truck.ids == {"b", "c"}


def test_clearing_all_inputs_forgets_the_vehicle_but_not_its_seq(truck):
    truck.send("manifest")
    assert (truck.placement.status, truck.placement.revs["manifest"]) == ("waiting", None)
    assert truck.send("edit", {"remove": ["a"]}) == ["rev_gap"]
    seq = truck.placement.seq
    truck.send("target")
    assert (truck.state.placement, truck.published) == (b"", True)
    truck.send("manifest", {"rev": 1, "items": ITEMS})
    assert (truck.placement.seq, truck.warned) == (seq + 1, False)


def test_the_whole_list_sent_at_the_held_rev_counts_as_accepted(truck):
    truck.send("edit", {"rev": 6, "remove": ["a"]})
    assert truck.send("manifest", {"rev": 6, "items": ITEMS[1:]}) == []
    truck.send("edit", {"remove": ["b"]})
    truck.send("manifest", {"rev": 6, "items": ITEMS[1:]}, retained=True)
    assert truck.ids == {"c"}


def test_a_retained_edit_is_refused_and_can_be_cleared(truck):
    assert truck.send("edit", {"remove": ["a"]}, retained=True) == ["invalid"]
    assert (truck.send("edit"), truck.ids) == ([], {"a", "b", "c"})


def test_a_placement_too_large_to_publish_is_refused(truck):
    items = [item(f"{n:03}" + "車" * 61, 0.01, 1, stop=n + 1) for n in range(1000)]
    assert truck.send("manifest", {"items": items}) == ["too_large"]
    assert truck.ids == {"a", "b", "c"}
    assert answer(msgpack.packb(request(items, 1)), "topic")[1].code == "too_large"


def test_a_plan_that_is_not_ok_stays_while_it_is_loaded():
    """A second gap would come nearer, once the first item is aboard."""
    items = cargo(Random(0), 5, 6, 14_000, stops=2)
    truck = Truck()
    truck.burst(
        message("manifest", {"items": items}),
        message("vehicle", preset("eu-semi-trailer")),
        message("target", {"cg_m": 12}),
    )
    plan = truck.placement
    assert plan.status == "off_target"
    for count in range(1, 6):
        truck.send("edit", {"upsert": loaded(items, plan, count)})
        assert (truck.placement.items, truck.placement.moved) == (plan.items, [])


def test_a_response_keeps_the_encoding_and_the_id_of_its_request(monkeypatch):
    payload, *_ = answer(json.dumps({"id": "7", **request(ITEMS, 2)}).encode(), "topic")
    assert json.loads(payload)["id"] == "7"
    response = decode(answer(msgpack.packb({"id": "8"}), "topic")[0], Response)
    assert (response.id, response.error.field, response.error.topic) == ("8", "manifest", "topic")
    monkeypatch.setattr(requests, "respond", None)
    assert decode(answer(msgpack.packb({"id": "9"}), "topic")[0], Response).error.code == "internal"


def test_an_edit_may_ask_for_a_fresh_plan_and_may_list_what_was_left_behind():
    truck, vehicle = Truck(), {"preset": "rigid-18t"}
    items = [item(f"p{n}", 1.2, 300 + 40 * n, width_m=0.8) for n in range(9)]
    truck.send("vehicle", vehicle)
    truck.send("manifest", {"items": items})
    truck.send("target", {"cg_m": 4.5, "tolerance_m": 0.1})
    truck.send("target")
    fresh = solve(request(items, vehicle=vehicle)).items
    assert truck.placement.items != fresh
    truck.send("edit", {"afresh": True, "left_behind": [item("late")]})
    assert (truck.placement.items, truck.state.inputs.afresh) == (fresh, False)
    truck.send("edit", {"remove": ["p0"]})
    assert json.loads(truck.state.inputs.contents["manifest"])["left_behind"] == [item("late")]
