"""A remedy that is carried out gives a request that is ok."""

import pytest

from loadtrim import solve
from loadtrim.core.advice.carry_out import carried_out, left_behind
from loadtrim_protocol import Remedy, Request

from ...loads import item, request

BOX = {"deck_length_m": 2.1, "deck_width_m": 1.3, "deck_height_m": 2, "cg_min_m": 0.1}
CRATES = [item(f"c{n}", 1.2, 90, width_m=1.0, height_m=0.9) for n in (1, 2)]
VAN = {"preset": "us-53ft-van", "slider_holes": -1}


@pytest.mark.parametrize(
    ("asked", "actions"),
    [
        (request(CRATES, vehicle=BOX), {"turn", "stack", "leave"}),
        (request([item("a", 1, start_m=0)], 9, BOX | {"cg_min_m": 1}), {"restow"}),
        (request([item("coil", 2, 16_000, start_m=4.5)], vehicle=VAN), {"slide", "restow"}),
    ],
)
def test_each_remedy_gives_ok(asked, actions):
    remedies = solve(asked).remedies
    assert actions <= {remedy.action for remedy in remedies}
    for remedy in remedies:
        after = carried_out(Request(**asked), remedy)
        assert solve(after.model_dump(exclude_none=True)).status == "ok"


def test_what_is_left_has_no_place_aboard():
    asked = Request(**request([item("a", start_m=0), item("b")]))
    leave = Remedy(action="leave", message="", items=["a"], take_off=["a"])
    assert [(each.id, each.start_m) for each in left_behind(asked, leave)] == [("a", None)]
    assert [each.id for each in carried_out(asked, leave).manifest.items] == ["b"]


@pytest.mark.parametrize(
    ("fields", "why"), [({"action": "leave", "items": ["z"]}, '"z"'), ({"action": "fly"}, "fly")]
)
def test_another_request_s_remedy_is_refused(fields, why):
    with pytest.raises(ValueError, match=why):
        carried_out(Request(**request(CRATES)), Remedy(message="", **fields))
