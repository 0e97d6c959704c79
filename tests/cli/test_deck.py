"""The terminal's picture shows each item where it stands."""

import pytest

from loadtrim.report.terminal.deck import deck_picture
from loadtrim_protocol import Item, Leg, PlacedItem, Placement, Vehicle

# Each place is a start, a length, a left edge and a width, on a deck 2.48 m wide.
SINGLE_AND_PAIR = [(0, 1, 0.64, 1.2), (1, 1, 0.04, 1.2), (1, 1, 1.24, 1.2)]
THREE_AND_TWO = [(0, 1, left, 0.8) for left in (0.04, 0.84, 1.64)] + [
    (1, 1, left, 0.8) for left in (0.44, 1.24)
]
STAGGERED = [(0, 1, 0.04, 1.2), (0, 1.5, 1.24, 1.2), (1, 1, 0.04, 1.2), (2, 1, 0.04, 1.2)]
ONE_LEG = [Leg(stop=1, weight_kg=1.0, cg_m=0.0)]


def picture(places, known=True):
    placed, items = [], {}
    for number, (start, length, left, width) in enumerate(places):
        placed.append(PlacedItem(id=str(number), start_m=start, end_m=start + length, left_m=left))
        items[str(number)] = Item(id=str(number), length_m=length, width_m=width, weight_kg=1)
    placement = Placement(status="ok", proven=True, items=placed, legs=ONE_LEG)
    lines = deck_picture(
        placement,
        items if known else {},
        Vehicle(deck_length_m=3, deck_width_m=2.48 if known else None),
        31,
    )
    assert ("estimated" in lines[-1]) is not known
    return [line.split("|")[1] for line in lines if "|" in line]


@pytest.mark.parametrize("known", [True, False], ids=["widths known", "widths unknown"])
@pytest.mark.parametrize(
    ("places", "drawn"),
    [
        (
            SINGLE_AND_PAIR,
            [
                "......[ 3  ]......",
                "[ 1  ][ 3  ]......",
                "[ 1  ][ 2  ]......",
                "......[ 2  ]......",
            ],
        ),
        (
            SINGLE_AND_PAIR[:1],
            [
                "..................",
                "[ 1  ]............",
                "[ 1  ]............",
                "..................",
            ],
        ),
        (
            THREE_AND_TWO,
            [
                "[ 3  ]............",
                "[ 3  ][ 5  ]......",
                "[ 2  ][ 5  ]......",
                "[ 2  ][ 4  ]......",
                "[ 1  ][ 4  ]......",
                "[ 1  ]............",
            ],
        ),
        (STAGGERED, ["[   2   ].........", "[ 1  ][ 3  ][ 4  ]"]),
    ],
)
def test_items_are_drawn_where_they_stand(places, drawn, known):
    assert picture(places, known) == drawn


def test_an_item_against_the_right_wall_is_drawn_there():
    assert picture([(0, 1, 1.68, 0.8)]) == ["[ 1  ]" + "." * 12, "." * 18, "." * 18]


def test_narrow_items_abreast_all_show():
    rows = picture([(0, 1, 0.24 + n / 4, 0.25) for n in range(8)])
    assert [row[2] for row in rows if row[0] == "["] == list("87654321")


def test_an_item_without_a_width_takes_the_whole_deck():
    assert picture([(0, 1, None, None)]) == ["[ 1  ]" + "." * 12]


@pytest.mark.parametrize("known", [True, False], ids=["solve", "watch"])
def test_a_turned_item_is_drawn_as_it_stands_and_marked(known):
    items = {name: Item(id=name, length_m=1.6, width_m=0.8, weight_kg=1) for name in "ab"}
    placed = [
        PlacedItem(id="a", start_m=0, end_m=1.6, left_m=0),
        PlacedItem(id="b", start_m=0, end_m=0.8, left_m=0.8, turned=True),
    ]
    placement = Placement(status="ok", proven=True, items=placed, legs=ONE_LEG)
    lines = deck_picture(
        placement, items if known else {}, Vehicle(deck_length_m=1.6, deck_width_m=2.4), 25
    )
    drawn = [line.split("|")[1] for line in lines if "|" in line]
    assert drawn == ["< 2  >......", "< 2  >......", "[    1     ]"]
    assert any("< > turned" in line for line in lines)
