from dataclasses import replace

import pytest

from loadtrim.cab import pages
from loadtrim.cab.directions import directions
from loadtrim.cab.fleet import Sight
from loadtrim.cab.load import NumberedPiece, VehicleView
from loadtrim.cab.pages import gauges_on_leaving
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import PlacedItem, State

from .harness import pallets
from .loads import SEQ, load_of

HOSTILE = '<script>"x'
STACKED = pallets(24, kg=300, height_m=1, stack={}, turnable=True, label=HOSTILE)
BEAM = [{"id": HOSTILE, "length_m": 2, "weight_kg": 900, "cg_m": 0.5}]
LOADS = {
    "NO TRIP": VehicleView(State(revs={}, seq=0), None, None),
    "NO CARGO": load_of([]),
    "WAITING": load_of(BEAM, vehicle=None),
    "NO LIMITS CHECKED": load_of(BEAM, vehicle=None, target={"cg_m": 0.5}),
    "DOES NOT FIT": load_of(pallets(24, kg=100, label=HOSTILE)),
    "OVER LIMIT": load_of(pallets(10, kg=1050)),
    "PLAN OK": load_of(STACKED, {"preset": "container-20ft", "deck_height_m": 3.1}),
    "WEIGHED: OK": load_of(BEAM, more_kg={}),
    "LOADING": load_of([BEAM[0] | {"start_m": 2}, *pallets(1)], more_kg={}),
    "WEIGHED: OVER LIMIT": load_of(pallets(8), more_kg={"rear": 2500}),
    "WEIGHED: NEAR LIMIT": load_of(pallets(8), more_kg={"rear": 1450}),
    "WEIGH AGAIN": load_of(pallets(8), more_kg={"rear": 2500}, check_seq=SEQ - 1),
}


@pytest.mark.parametrize("headline", LOADS)
@pytest.mark.parametrize("units", UNITS.values(), ids=UNITS)
def test_the_page_and_the_sheet_show_the_same_verdict_and_text_stays_text(headline, units):
    page = pages.vehicle_html("t1", Sight(LOADS[headline], None), units)
    sheet = pages.sheet_html("t1", LOADS[headline], units)
    assert f"<h2>{headline}</h2>" in page
    assert f"<h1>{headline}</h1>" in sheet
    assert "<script>" not in page + sheet


@pytest.mark.parametrize(
    ("place", "units", "said"),
    [
        (
            {"start_m": 0, "end_m": 1.2, "left_m": 0},
            METRIC,
            [
                "Against the front wall",
                "Against the left wall",
                "1.20 m along the deck, 0.80 m across",
                "On the floor",
            ],
        ),
        (
            {"start_m": 2, "end_m": 2.8, "left_m": 1, "turned": True},
            METRIC,
            [
                "2.00 m from the front wall",
                "0.20 m from the right wall",
                "Turned: 0.80 m along the deck, 1.20 m across",
                "On the floor",
            ],
        ),
        (
            {"start_m": 3.65, "end_m": 4.85, "left_m": 0.8, "on": "p0"},
            UNITS["us"],
            [
                "12 ft 0 in from the front wall",
                "In the middle",
                "3 ft 11 in along the deck, 2 ft 7 in across",
                "On top of p0",
            ],
        ),
    ],
)
def test_directions(place, units, said):
    load = load_of(pallets(1), {"preset": "rigid-18t", "deck_width_m": 2.4})
    piece = NumberedPiece(1, load.items["p1"], PlacedItem(id="p1", **place))
    assert list(directions(load, piece, units)[:4]) == said


@pytest.mark.parametrize(
    ("start_m", "left_m", "touched"),
    [
        (3.2, 0.4, ("p1", None)),
        (2, 0.8, (None, "p1")),
        (3.2, 0.8, (None, None)),
        (0.8, 0, (None, None)),
    ],
)
def test_directions_name_the_piece_aboard_that_it_touches(start_m, left_m, touched):
    first, second = pallets(2)
    load = load_of([first | {"start_m": 2, "left_m": 0}, second])
    place = PlacedItem(id="p2", start_m=start_m, end_m=start_m + 1.2, left_m=left_m)
    assert directions(load, NumberedPiece(2, load.items["p2"], place), METRIC)[-2:] == touched


def test_a_tractor_over_its_limit_has_a_gauge_but_no_field_on_the_ticket():
    semi = {"preset": "eu-semi-trailer", "max_tractor_kg": 14_000}
    load = load_of(pallets(10), semi, more_kg={"drive": 3000, "trailer": -3000})
    steer, drive, _, tractor, _ = gauges = gauges_on_leaving(load)
    assert [gauge.name for gauge in gauges if gauge.broken] == ["tractor"]
    assert tractor.planned_kg == steer.planned_kg + drive.planned_kg
    assert tractor.measured_kg == pytest.approx(tractor.planned_kg + 3000)
    assert tractor.limit_kg == 14_000
    page = pages.vehicle_html("t1", Sight(load, None), METRIC)
    assert "<bdi>tractor</bdi> <mark>" in page
    assert "reading:drive" in page
    assert "reading:tractor" not in page
    assert "tractor" not in [gauge.name for gauge in gauges_on_leaving(load_of(pallets(4)))]


def test_advice_by_the_papers_is_marked_where_it_would_undo_the_scales_slide():
    def page(load):
        return pages.vehicle_html("t1", Sight(load, None), METRIC)

    van, items = {"preset": "us-53ft-van"}, pallets(20, kg=950)
    places = {piece.item.id: piece.place for piece in load_of(items, van).pieces}
    items = [item | places[item["id"]].model_dump(include={"start_m", "left_m"}) for item in items]
    weighed = load_of(items, van, more_kg={"drive": 2000, "trailer": -2000})
    slid = load_of(items, van | {"slider_holes": weighed.check.remedies[0].holes})
    after = replace(slid, check=weighed.check.model_copy(update={"seq": SEQ - 1}))
    assert "<h2>OVER LIMIT</h2>" in page(after)
    assert "advice is by the papers" in page(after)
    assert "advice is by the papers" not in page(weighed) + page(slid)


def test_the_page_shows_the_agents_verdict_whatever_the_plan_and_the_check_say():
    load = LOADS["WEIGHED: OK"]
    for summary, headline in [
        (None, "NO VERDICT"),
        (load.state.summary.model_copy(update={"go": False, "reason": "strike"}), "NO GO"),
        (LOADS["WEIGH AGAIN"].state.summary, "WEIGH AGAIN"),
    ]:
        other = replace(load, state=load.state.model_copy(update={"summary": summary}))
        page = pages.vehicle_html("t1", Sight(other, None), METRIC)
        assert (f"<h2>{headline}</h2>" in page, "lamp go" in page) == (True, False)


def test_papers_that_the_scale_has_overruled_are_a_warning_with_no_remedy():
    beam = {"id": "a", "length_m": 2, "weight_kg": 4100, "start_m": 0.4}
    page = pages.vehicle_html("t1", Sight(load_of([beam], more_kg={"front": -400}), None), METRIC)
    assert "<h2>WEIGHED: OK</h2>" in page
    assert "the scale finds it legal" in page
    assert "What to do" not in page
