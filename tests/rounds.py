"""Seeded rounds, and a slow second opinion on their placements that shares no product code."""

from itertools import combinations
from typing import NamedTuple

from . import reference
from .loads import item
from .reference import MICRON, VOID, q

SIDES = ["rear", "left", "right"]
PLACE = ("start_m", "left_m", "turned", "on")


def a_round(random, on_deck, stops, sizes=((1.2, 0.8),), returns=0.4, heaviest=700, **more):
    """A full deck leaves the depot. At each stop, a share of the freed places is taken again."""
    items = []

    def add(pickup):
        length, width = random.choice(sizes)
        weight, stop = random.randint(100, heaviest), random.randint(pickup + 1, stops)
        fields = {"pickup": pickup, "stop": stop} | ({"width_m": width} if width else {})
        items.append(item(f"p{len(items)}", length, weight, **fields, **(more if width else {})))

    for _ in range(on_deck):
        add(0)
    for stop in range(1, stops):
        aboard = sum(each["stop"] > stop for each in items)
        for _ in range(round(returns * (on_deck - aboard))):
            add(stop)
    return items


def arrived(manifest, placement, at):
    """The manifest on reaching that stop, with all the earlier work done as planned."""
    places = {
        placed.id: placed.model_dump(include=set(PLACE), exclude_none=True)
        for placed in placement.items
    }
    for each in manifest["items"]:
        if "width_m" in each:  # even where the deck has none
            places[each["id"]].setdefault("left_m", 0)
    items = [
        each | (places[each["id"]] if each.get("pickup", 0) < at else {})
        for each in manifest["items"]
        if each.get("stop", 1) >= at
    ]
    return manifest | {"items": items, "at": at}


class Box(NamedTuple):
    id: str
    pickup: int
    stop: int
    is_aboard: bool
    start: object
    end: object
    left: object
    right: object

    def is_on_leg(self, stop):
        return self.pickup < stop <= self.stop


def shares_a_lane(a, b):
    return a.left < b.right and b.left < a.right


def is_abreast(a, b):
    return a.start < b.end and b.start < a.end


def clash(a, b):
    return a.pickup < b.stop and b.pickup < a.stop and shares_a_lane(a, b) and is_abreast(a, b)


def is_free(box, others, door):
    return door == "top" or not any(
        {
            "rear": shares_a_lane(box, other) and other.start > box.start,
            "left": is_abreast(box, other) and other.left < box.left,
            "right": is_abreast(box, other) and other.left > box.left,
        }[door]
        for other in others
    )


def doors_at(request, stop):
    named = request["manifest"].get("stops", [])
    own = named[stop - 1].get("access") if 0 < stop <= len(named) else None
    return own or request.get("vehicle", {}).get("access", ["rear"])


def can_be_worked(boxes, stop, at, doors, aside):
    """Whether all that leaves can leave, and all that comes can come, with those set aside."""
    through = _through(boxes, stop, at)
    staying = [box for box in through if box not in aside]
    leaving = [box for box in boxes if box.stop == stop]
    coming = [box for box in boxes if box.pickup == stop and not box.is_aboard]
    for going in ([*leaving, *aside], [*coming, *aside]):
        while free := [b for b in going if any(is_free(b, staying + going, d) for d in doors)]:
            going = [box for box in going if box not in free]
        if going:
            return False
    return True


def fewest_aside(boxes, stop, at, doors):
    through = _through(boxes, stop, at)
    return next(
        count
        for count in range(len(through) + 1)
        if any(can_be_worked(boxes, stop, at, doors, s) for s in combinations(through, count))
    )


def _through(boxes, stop, at):
    return [b for b in boxes if b.stop > stop and (b.pickup < stop or (b.is_aboard and stop >= at))]


def floor_of(request, placement):
    vehicle, boxes = request.get("vehicle", {}), []
    stowed = reference.as_stowed(request, placement.items)
    for each, placed in zip(stowed, placement.items, strict=True):
        has_width = "width_m" in each and "deck_width_m" in vehicle
        left = q(placed.left_m) if has_width else 0
        right = left + q(each["width_m"]) if has_width else q(vehicle.get("deck_width_m", 1))
        assert q(placed.end_m) == q(placed.start_m) + q(each["length_m"])
        assert 0 <= placed.start_m < placed.end_m <= vehicle.get("deck_length_m", 10**7)
        assert 0 <= left < right <= q(vehicle.get("deck_width_m", 1))
        assert all(each[key] == getattr(placed, key) for key in PLACE if key in each)
        stay = each.get("pickup", 0), each.get("stop", 1), "start_m" in each
        if placed.on is None:
            boxes.append(Box(placed.id, *stay, q(placed.start_m), q(placed.end_m), left, right))
    return boxes


def legs_of(boxes, at):
    calls = sorted({stop for box in boxes for stop in (box.pickup, box.stop) if stop > at})
    return [stop for stop in calls if any(box.is_on_leg(stop) for box in boxes)]


def bare_floor(boxes):
    reach = bare = 0
    for box in sorted(boxes, key=lambda box: box.start):
        reach, bare = max(reach, box.end), bare + max(0, box.start - reach)
    return bare


def set_aside(placement):
    return sum(len(each.set_aside or ()) for each in (placement, *placement.legs))


def check(request, placement):
    """Assert that the round can be driven and worked so, and that its verdict is true."""
    manifest, vehicle = request["manifest"], request.get("vehicle", {})
    at, target = manifest.get("at", 0), request.get("target")
    by_id = {each["id"]: each for each in manifest["items"]}
    assert sorted(placed.id for placed in placement.items) == sorted(by_id)
    pickups = [by_id[placed.id].get("pickup", 0) for placed in placement.items]
    assert pickups == sorted(pickups)
    boxes = floor_of(request, placement)
    assert not any(clash(a, b) for a, b in combinations(boxes, 2))
    assert [leg.stop for leg in placement.legs] == legs_of(boxes, at)

    aside = {leg.stop: leg.set_aside for leg in placement.legs} | {at: placement.set_aside}
    for stop in {at, *(s for box in boxes for s in (box.pickup, box.stop) if s > at)}:
        moved, doors = (
            [b for b in boxes if b.id in (aside.get(stop) or ())],
            doors_at(request, stop),
        )
        assert set(moved) <= set(_through(boxes, stop, at))
        assert can_be_worked(boxes, stop, at, doors, moved)
        present = [box for box in _through(boxes, stop, at) if box not in moved]
        for box in (box for box in boxes if box.pickup == stop and not box.is_aboard):
            assert any(is_free(box, present, door) for door in doors)
            present.append(box)

    is_legal, is_loose = True, False
    for leg in placement.legs:
        places = [
            p
            for p in placement.items
            if by_id[p.id].get("pickup", 0) < leg.stop <= by_id[p.id].get("stop", 1)
        ]
        items = [each | {"stop": 1} for each in reference.as_stowed(request, places)]
        starts = [q(placed.start_m) for placed in places]
        weight, cg = sum(q(each["weight_kg"]) for each in items), reference.cg_of(items, starts)
        assert (q(leg.weight_kg), abs(q(leg.cg_m) - cg) <= MICRON) == (weight, True)
        reference.check_stacks(vehicle, reference.as_stowed(request, places), places)
        is_legal &= max(reference.excesses(vehicle, items, starts), default=0) <= 0
        carried = [box for box in boxes if box.is_on_leg(leg.stop)]
        is_legal &= bare_floor(carried) <= q(vehicle.get("max_gap_m", 10**7)) + VOID
        is_loose |= "deck_width_m" in vehicle and bool(reference.loose_among(request, places))
    status = "ok" if is_legal else "over_limit"
    if (
        is_legal
        and target
        and target.get("at", 0) == at
        and any(b.is_on_leg(at + 1) for b in boxes)
    ):
        off = abs(q(placement.cg_m) - q(target["cg_m"])) - q(target.get("tolerance_m", 0.001))
        status = placement.status if abs(off) <= MICRON else "off_target" if off > 0 else "ok"
    assert placement.status == status
    if "deck_width_m" in vehicle:
        assert is_loose == any(warning.code == "void" for warning in placement.warnings)
