"""Semi-trailer loads of loose pieces. Each is taken apart from a legal load, so one exists.

The mix follows the statistics of Renault's trucks in the ROADEF/EURO 2022 challenge: a few
footprints and products to a truck, most of them nesting and turnable, and many trucks
full by weight or by volume. Sizes are in millimetres until the request is written.
"""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..reference import excesses

LENGTH, WIDTH = 13_500, 2_440
FOOTPRINTS = {
    (1200, 1000): 38,
    (1205, 1010): 19,
    (1600, 1200): 10,
    (2400, 2200): 5,
    (780, 570): 4,
    (1900, 1200): 3,
    (1750, 1200): 3,
    (800, 600): 2,
}
ODD_FOOTPRINTS = 0.17
HEIGHTS = {300: 1, 480: 1, 750: 4, 930: 6, 975: 8, 1000: 3, 1190: 5, 1450: 6}


class Piece(NamedTuple):
    length: int
    width: int
    height: int
    weight: float  # in proportion to the others
    nest: int = 0
    most: int = 100
    turnable: bool = True


class Row(NamedTuple):
    stop: int
    along: int
    columns: list


def truck(random, roof=None):
    roof = roof or random.choices((2600, 2800, 2900, 3000), (4, 1, 6, 6))[0]
    stops = random.choices((1, 2, 3, 4), (60, 27, 10, 3))[0]
    sizes = {_footprint(random) for _ in range(random.choice((1, 1, 1, 2, 2, 3, 3, 4, 5, 7)))}
    families = [_products(random, size) for size in sorted(sizes)]
    random.shuffle(families)
    full = random.random() < 0.45
    used = LENGTH if full else random.uniform(0.55, 1) * LENGTH
    headroom = roof if full else random.uniform(0.5, 1) * roof
    runs = max(stops, len(families))
    ends = [*sorted(random.uniform(0, used) for _ in range(runs - 1)), used]
    rows, reach = [], 0
    for run, end in enumerate(ends):
        products = families[run % len(families)]
        along, across = _way_round(products[0])
        first = True
        while reach + along <= (LENGTH if first else end):
            columns = [_column(random, products, headroom) for _ in range(WIDTH // across)]
            rows.append(Row(stops - run * stops // runs, along, columns))
            reach, first = reach + along, False
    weight = 24_000 if random.random() < 0.28 else random.uniform(2_500, 23_000)
    return _taken_apart(random, rows, roof, weight)


def cartons(random, count, alike):
    """So many pieces for one stop, on about four fifths of the floor when stacked to the roof.

    Unlike pieces each have their own height and weight, and each row has its own footprint.
    """
    length, width, layers = {40: (1000, 1200, 2), 400: (600, 400, 4), 1000: (400, 300, 5)}[count]
    roof, rows = 2600, []

    def about(most, share):
        return most if alike else random.randint(round(most * share), most)

    while count:
        size, columns = (about(length, 0.85), about(width, 0.85)), []
        while count and len(columns) < WIDTH // width:
            columns.append(
                [Piece(*size, about(roof // layers, 0.7), about(1000, 0.2)) for _ in range(layers)]
            )
            count -= layers
        rows.append(Row(1, size[0], columns))
    return _taken_apart(random, rows, roof, 12_000, grouped=False)


def _footprint(random):
    if random.random() < ODD_FOOTPRINTS:
        return random.randrange(1150, 2400, 5), random.randrange(950, 1500, 5)
    return random.choices(list(FOOTPRINTS), FOOTPRINTS.values())[0]


def _products(random, size):
    """Of one footprint, in packaging of a few heights."""
    count = random.choice((1, 1, 2, 2, 3, 4, 6, 10))
    heights = random.choices(list(HEIGHTS), HEIGHTS.values(), k=1 + count // 2)
    nest = 45 if random.random() < 0.8 else 0
    most = random.randint(2, 6) if random.random() < 0.2 else 100
    turnable = random.random() < 0.84
    return [
        Piece(*size, high, size[0] * size[1] * high * random.uniform(1, 3), nest, most, turnable)
        for high in random.choices(heights, k=count)
    ]


def _way_round(piece):
    """Along and across, for the least deck a column."""
    ways = [(piece.length, piece.width), (piece.width, piece.length)][: 1 + piece.turnable]
    return min(ways, key=lambda way: way[0] / (WIDTH // way[1]))


def _column(random, products, headroom):
    column = [random.choice(products)]
    top = column[0].height
    while len(column) < column[0].most:
        fitting = [piece for piece in products if top + piece.height - piece.nest <= headroom]
        if not fitting:
            break
        column.append(random.choice(fitting))
        top += column[-1].height - column[-1].nest
    return column


def _taken_apart(random, rows, roof, weight, grouped=True):
    """As near that weight as the axles allow for these rows, behind one gap or none."""
    vehicle, placed, reach = _vehicle(roof), [], 0
    assert all(ahead.stop >= behind.stop for ahead, behind in pairwise(rows))
    for row in rows:
        placed += [(piece, row, reach) for column in row.columns for piece in column]
        reach += row.along
    assert reach <= LENGTH
    whole = sum(piece.weight for piece, _, _ in placed)
    while True:
        items = [
            _item(piece, row.stop, round(piece.weight * weight / whole, 2), grouped)
            for piece, row, _ in placed
        ]
        standing = [
            item | {"length_m": row.along / 1000}
            for item, (_, row, _) in zip(items, placed, strict=True)
        ]
        for gap in {(LENGTH - reach) * halves // 2 for halves in range(3)}:
            starts = [Fraction(gap + start, 1000) for _, _, start in placed]
            if max(excesses(vehicle, standing, starts)) <= 0:
                random.shuffle(items)
                named = [{"id": f"p{number}", **item} for number, item in enumerate(items)]
                return {"manifest": {"items": named}, "vehicle": vehicle}
        weight *= 0.97


def _item(piece, stop, weight, grouped):
    rule = {"max_count": piece.most, "max_above_kg": 100_000}
    rule |= {"group": f"{piece.length}x{piece.width}"} if grouped else {}
    rule |= {"nest_m": piece.nest / 1000} if piece.nest else {}
    return {
        "length_m": piece.length / 1000,
        "width_m": piece.width / 1000,
        "height_m": piece.height / 1000,
        "weight_kg": weight,
        "turnable": piece.turnable,
        "stop": stop,
        "stack": rule,
    }


def _vehicle(roof):
    """With only the limits that both solvers know: the payload, and the drive and trailer axles."""
    return {
        "deck_length_m": LENGTH / 1000,
        "deck_width_m": WIDTH / 1000,
        "deck_height_m": roof / 1000,
        "kingpin_x_m": 1.7,
        "max_payload_kg": 24_500,
        "axles": [
            {"id": "steer", "x_m": -1.65, "empty_kg": 5_950},
            {"id": "drive", "x_m": 2.15, "empty_kg": 4_100, "max_kg": 12_000},
            {"id": "trailer", "x_m": 9.3, "empty_kg": 5_050, "max_kg": 31_500},
        ],
    }
