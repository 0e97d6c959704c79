"""Lines of equal pieces lose no piece and no place."""

from random import Random

import pytest

from loadtrim import solve
from loadtrim.report.sequence import columns_of, lines_of
from loadtrim_protocol import Item, PlacedItem, Placement

from ..loads import item, request


def lines(places, known=True, **changes):
    """Each place is an id, a start, a left edge and what it stands on; `changes` are by id."""
    placed = [
        PlacedItem(id=name, start_m=x, end_m=x + 1, left_m=y, on=on, bottom_m=on and 1.0)
        for name, x, y, on in places
    ]
    items = {p.id: Item(**item(p.id, 1, 50, width_m=1) | changes.get(p.id, {})) for p in placed}
    columns = columns_of(Placement(status="ok", proven=True, items=placed), items if known else {})
    return [(line.numbers, line.ids, line.arrangement) for line in lines_of(columns)]


SQUARE = [("a1", 0, 0, None), ("a2", 0, 1, None), ("a3", 1, 0, None), ("a4", 1, 1, None)]
STACKS = [("a1", 0, 0, None), ("a3", 0, 0, "a1"), ("a2", 0, 1, None), ("a4", 0, 1, "a2")]


def test_a_block_of_equal_pieces_is_one_line():
    assert lines(SQUARE) == [("1-4", "a1 to a4", "2 rows, 2 across")]
    assert lines(STACKS) == [("1-2", "a1 to a4", "2 across, 2 high")]


@pytest.mark.parametrize("change", [{"weight_kg": 51}, {"stop": 2}, {"label": "x"}, {"start_m": 1}])
def test_a_piece_that_differs_has_its_own_line(change):
    assert lines(SQUARE, a4=change)[-1] == ("4", "a4", "")


def test_pieces_that_stand_apart_do_not_share_a_line():
    assert len(lines([("a1", 0, 0, None), ("a2", 0, 1.2, None)])) == 2
    assert len(lines([("a1", 0, 0, None), ("a2", 1.2, 0, None)])) == 2


def test_mixed_stacks_are_listed_from_the_floor_up():
    light = {"weight_kg": 5}
    assert lines(STACKS, a3=light, a4=light) == [
        ("1-2", "a1, a2", "2 across"),
        ("1-2", "a3, a4", "1 on each"),
    ]


def test_without_a_manifest_the_order_of_ids_is_kept():
    assert lines(STACKS, known=False) == [("1-2", "a1, a2; a3, a4", "2 across, 2 high")]
    assert len(lines([("a2", 0, 0, None), ("a1", 0, 1, None)], known=False)) == 2


@pytest.mark.parametrize("seed", range(6))
def test_every_place_can_be_worked_out_from_the_lines(seed):
    random, items = Random(seed), []
    for kind in "abc":
        length, width = random.choice([(1.2, 0.8), (0.8, 0.6), (1.0, 1.0)])
        fields = {"width_m": width, "height_m": 0.25, "stack": {}, "stop": random.randint(1, 2)}
        items += [item(f"{kind}{n}", length, 40, **fields) for n in range(random.randint(12, 15))]
    placement = solve(request(items, vehicle={"preset": "container-20ft"}))
    assert any(placed.on for placed in placement.items)
    found = []
    for line in lines_of(columns_of(placement, {each["id"]: Item(**each) for each in items})):
        first, width = line.first.placed, line.first.width_m
        found += [
            (
                first.id[0],
                round(first.start_m + row * (first.end_m - first.start_m), 3),
                round(first.left_m + lane * width, 3),
                layer * 0.25,
            )
            for row in range(len(line.rows))
            for lane in range(len(line.rows[0]))
            for layer in line.layers
        ]
    assert sorted(found) == sorted(
        (p.id[0], round(p.start_m, 3), round(p.left_m, 3), p.bottom_m or 0) for p in placement.items
    )
