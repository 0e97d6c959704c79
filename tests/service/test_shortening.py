"""Neither remedies nor `displaced` make a placement too large."""

import msgpack

from loadtrim import solve
from loadtrim.service import requests, shortening
from loadtrim.service.requests import answer

from ..loads import item, request
from .test_dispatcher import Truck, message

ITEMS = [item(f"{n:03}" + "車" * 61, 0.01, 1) for n in range(900)]


def assert_says_that_all_are_displaced(placement):
    assert len(placement["items"]) == 900
    assert "displaced" not in placement
    assert [w["code"] for w in placement["warnings"] if "has 900" in w["message"]] == ["shortened"]


def test_a_list_of_displaced_items_with_no_room_is_counted_instead():
    truck, deck = Truck(), {"deck_length_m": 20}
    truck.send("vehicle", deck)
    truck.send("manifest", {"items": ITEMS})
    truck.send("target", {"cg_m": 4.5})
    assert truck.send("target", {"cg_m": 10}) == []
    assert_says_that_all_are_displaced(msgpack.unpackb(truck.state.placement))
    assert truck.send("edit", {"remove": ["z"]}) == ["unknown_item"]
    assert_says_that_all_are_displaced(msgpack.unpackb(truck.state.placement))
    truck.burst(message("target", {"cg_m": 10.01}))
    assert "shortened" not in [notice.code for notice in truck.placement.warnings]


def test_a_response_sheds_remedies_and_then_displaced_down_to_the_last_byte(monkeypatch):
    items, deck = [item(f"{n}" * 64, 0.5, 100) for n in range(8)], {"deck_length_m": 9}
    before = solve(request(items, 2, deck))
    asked = msgpack.packb(request(items, 6, deck | {"max_payload_kg": 350}, before))
    payload, stages = answer(asked, "topic")[0], []
    whole = msgpack.unpackb(payload)["placement"]
    while placement := msgpack.unpackb(payload).get("placement"):
        assert (placement["status"], placement["items"]) == ("over_limit", whole["items"])
        warned = "shortened" in [warning["code"] for warning in placement["warnings"]]
        stages.append((bool(placement.get("remedies")), placement.get("displaced"), warned))
        for module in (requests, shortening):
            monkeypatch.setattr(module, "MAX_PAYLOAD_BYTES", len(payload) - 1)
        payload, error, _ = answer(asked, "topic")
    ids = whole["displaced"]
    assert len(ids) == 8
    assert stages == [
        (True, ids, False),
        (False, ids, True),
        (False, None, True),
        (False, None, False),
    ]
    assert error.code == "too_large"
