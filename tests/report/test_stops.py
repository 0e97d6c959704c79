"""The trip stop by stop: each step can be done as it is told, and users' text stays text."""

from random import Random

import pytest

from loadtrim.core.planning.problem.published import read_back
from loadtrim.core.planning.visits import visits
from loadtrim.core.vehicle.rig import rig_of
from loadtrim_protocol import Request

from .. import rounds
from ..commands import run
from ..core.planning.test_rounds import any_round, trip
from ..loads import item
from ..plans import placement_for


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_driver_who_follows_the_jobs_never_meets_anything_in_the_way(seed):
    fields = any_round(Random(seed))
    placement, request = placement_for(fields), Request(**fields)
    if not placement.items:
        return
    boxes, deck, loaded = {b.id: b for b in rounds.floor_of(fields, placement)}, [], []
    for visit in visits(
        *read_back(request.manifest, rig_of(request.vehicle), placement), placement
    ):
        for deed, name, door in visit.jobs:
            box, goes_on = boxes[name], deed in ("load", "put back")
            assert door in rounds.doors_at(fields, visit.stop)
            assert rounds.is_free(box, deck, door)
            assert (box in deck) != goes_on
            deck = [*deck, box] if goes_on else [each for each in deck if each != box]
            loaded += [name] * (deed == "load")
        assert set(deck) == {box for box in boxes.values() if box.is_on_leg(visit.stop + 1)}
    assert loaded == list(boxes)


def test_the_terminal_and_the_sheet_tell_each_stop(tmp_path):
    items = [item("one", 3.6, stop=1, start_m=0), item("<two>", 3.6, stop=2, start_m=3.6)]
    items.append(item("back", 3, pickup=2, stop=3))
    stops = [{"name": "<b>Metz"}, {"name": "Dijon", "access": ["right"]}]
    result = run("solve", "a.json", "--sheet", "a.html", a_json=trip(items, stops=stops))
    told = [
        "Stop 1: <b>Metz",
        "Set aside 1 by the rear: <two> (no. 2).",
        "Unload 1 by the rear: one (no. 1).",
        "Put back 1 by the rear: <two> (no. 2).",
        "Block the free floor: 3.600 m ahead of no. 2.",
        "Stop 2: Dijon",
        "Unload 1 from the right side: <two> (no. 2).",
        "Load 1 from the right side:",
        "It leaves empty.",
    ]
    assert [line for line in result.output.splitlines() if line in told] == told
    sheet = (tmp_path / "a.html").read_text()
    assert "Stop 1: &lt;b&gt;Metz" in sheet
    assert "<two>" not in sheet
    assert sheet.count('aria-label="Top view"') == 4


def test_the_last_stop_has_a_sheet_too(tmp_path):
    result = run("solve", "a.json", "--sheet", "a.html", a_json=trip([item("a", start_m=0)], at=1))
    assert "It leaves empty, once this cargo is off." in result.output
    assert "Unload 1 by the rear" in (tmp_path / "a.html").read_text()
