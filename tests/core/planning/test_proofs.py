"""`proven`, held against every arrangement of small loads that may turn."""

from collections import Counter
from functools import cache
from random import Random

import pytest

from loadtrim.core.ordering.budget import Budget
from loadtrim.core.planning.planner import History, place
from loadtrim.core.planning.problem.load import Load
from loadtrim.core.vehicle.rig import rig_of
from loadtrim.report.wire import worded_placement
from loadtrim_protocol import Placement, Request

from ...loads import item, request
from ...plans import placement_for
from ...reference import MICRON, check, q
from .enumeration import outcomes

FAULTS = ("off_target", "over_limit", "does_not_fit")
RANKS = {status: rank for rank, status in enumerate(("ok", *FAULTS))}
SEEDS = range(240)


def small_load(random):
    length, width = random.randint(4, 8), random.randint(2, 4)
    items = []
    for number in range(random.randint(2, 4)):
        size = random.randint(1, 4) / 2, random.randint(1, min(3, width)) / 2
        weight, stop = random.choice([100, 300, 1000]), random.choice([1, 1, 2, 3])
        piece = item(f"p{number}", size[0], weight, width_m=size[1], stop=stop)
        if (draw := random.random()) < 0.65:
            piece["turnable"] = True
        elif draw < 0.85:
            piece["cg_m"] = size[0] * random.choice([0, 0.25, 0.75, 1])
        items.append(piece)
    if random.random() < 0.35:
        _put_aboard(random, items[0], length, width)
    deck, weight = length / 2, sum(piece["weight_kg"] for piece in items)
    vehicle = {"deck_length_m": deck, "deck_width_m": width / 2}
    if random.random() < 0.6:
        vehicle["max_gap_m"] = random.choice([0, 0, 0.5])
    if (draw := random.random()) < 0.4:
        low = round(deck * random.uniform(0.05, 0.7), 2)
        vehicle |= {"cg_min_m": low, "cg_max_m": round(low + deck * random.uniform(0.05, 0.3), 2)}
    elif draw < 0.6:
        vehicle["axles"] = [
            {"id": name, "x_m": x, "empty_kg": 500, "max_kg": 500 + round(weight * share)}
            for name, x in (("front", 0), ("rear", deck))
            for share in [random.uniform(0.3, 0.9)]
        ]
    aimed = draw >= 0.6 or random.random() < 0.4
    aim = round(deck * random.uniform(0.05, 0.95), 2) if aimed else None
    return request(items, aim, vehicle, tolerance_m=random.choice([0, 0.001, 0.1]))


def _put_aboard(random, piece, length, width):
    along, across = round(piece["length_m"] * 2), round(piece["width_m"] * 2)
    if "cg_m" not in piece and along <= width and random.random() < 0.5:
        piece["turned"], along, across = True, across, along
    piece["start_m"] = min(length - along, random.choice([0, 0, 1, 2])) / 2
    piece["left_m"] = random.randint(0, width - across) / 2


@cache
def enumerated(seed):
    """A request, the best status on the grid, and there the least deviation if it is legal."""
    asked = small_load(Random(seed))
    found = outcomes(asked["manifest"]["items"], asked["vehicle"])
    legal = [outcome.cg for outcome in found if outcome.legal]
    if not legal:
        return asked, "over_limit" if found else "does_not_fit", None
    if not (target := asked.get("target")):
        return asked, "ok", None
    deviation = min(abs(cg - q(target["cg_m"])) for cg in legal)
    return asked, "ok" if deviation <= q(target["tolerance_m"]) else "off_target", deviation


def beaten(placement, status, deviation):
    if status == placement.status == "off_target":
        return deviation <= q(placement.deviation_m) - MICRON
    return RANKS[status] < RANKS[placement.status]


def within(asked, steps):
    parsed = Request.model_validate(asked)
    load, rig = Load(parsed.manifest), rig_of(parsed.vehicle)
    fields = place(
        load, parsed.target, rig, History(asked.get("previous", ())), budget=Budget(steps)
    )
    return Placement.model_validate(worded_placement(fields))


@pytest.mark.parametrize("steps", [0, 3000])
def test_no_arrangement_beats_a_proven_answer(steps):
    """A good search would hide a false bound, so it is cut short, and some answers are poor."""
    met, poor = Counter(), set()
    for seed in SEEDS:
        asked, *best = enumerated(seed)
        placement = within(asked, steps)
        if placement.items:
            check(asked, placement)
        met[placement.status, placement.proven] += 1
        if beaten(placement, *best):
            assert not placement.proven, asked
            poor.add(placement.status)
    assert min(met[status, proven] for status in FAULTS for proven in (True, False)) >= 3, met
    assert steps or poor == set(FAULTS)


def test_the_whole_search_finds_the_best_status_on_the_grid():
    for seed in SEEDS[:20]:
        asked, status, deviation = enumerated(seed)
        placement = placement_for(asked)
        assert RANKS[placement.status] <= RANKS[status], asked
        assert not (placement.proven and beaten(placement, status, deviation)), asked


def test_a_proof_that_overlooked_turning_would_be_caught():
    caught = set()
    for seed in SEEDS:
        asked, *best = enumerated(seed)
        locked = [piece | {"turnable": False} for piece in asked["manifest"]["items"]]
        placement = within(asked | {"manifest": {"items": locked}}, 0)
        if placement.proven and beaten(placement, *best):
            caught.add(placement.status)
    assert caught == set(FAULTS)


def test_a_previous_plan_lends_no_false_proof():
    """The plan in hand is of the same cargo before it had leave to turn."""
    proofs = 0
    for seed in SEEDS[:120]:
        asked, *best = enumerated(seed)
        locked = [piece | {"turnable": False} for piece in asked["manifest"]["items"]]
        plan = within(asked | {"manifest": {"items": locked}}, 0)
        earlier = [placed.model_dump(exclude_none=True) for placed in plan.items]
        placement = within(asked | {"previous": earlier}, 2000)
        if placement.proven and placement.status != "ok":
            assert not beaten(placement, *best), asked
            proofs += bool(earlier)
    assert proofs >= 20
