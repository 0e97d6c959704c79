from dataclasses import replace

import pytest

from loadtrim.cab import taps, trips
from loadtrim.cab.orders import RefusedError, UnconfirmedError
from loadtrim.report.instructions import slider_position
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import Vehicle

from .harness import pallets
from .loads import SEQ, load_of

SEEN = {"seq": str(SEQ)}
YES = SEEN | {"confirmed": "yes"}
VAN = {"preset": "us-53ft-van"}
LIST = trips.Upload(
    "a.csv",
    b"Item,Length (m),Width (m),Weight (kg),Destination\na,1.2,0.8,500,Lyon\nb,1,1,40,Metz\n",
)


def test_an_equal_pallet_takes_the_place_of_the_one_that_is_due():
    load = load_of(pallets(4))
    due, other = load.pieces[0], load.pieces[-1]
    [(_, edit)] = taps.loaded(load, SEEN | {"item": other.item.id}, METRIC).messages
    [item] = edit.upsert
    assert (edit.rev, edit.base_rev, item.id) == (4, 3, other.item.id)
    assert (item.start_m, item.left_m) == (due.place.start_m, due.place.left_m)


def test_loading_on_over_a_limit_is_asked_about():
    load = load_of(pallets(10, kg=1050))
    with pytest.raises(UnconfirmedError, match="breaks a limit"):
        taps.loaded(load, SEEN | {"item": load.next_piece.item.id}, METRIC)


def test_a_stack_is_undone_from_the_top():
    low, high = pallets(2, height_m=1, stack={}, start_m=3, left_m=0.8)
    load = load_of([high | {"on": "p1"}, low])
    with pytest.raises(RefusedError, match="Take off p2 first"):
        taps.undo(load, SEEN | {"item": "p1"}, METRIC)
    [item] = taps.undo(load, SEEN | {"item": "p2"}, METRIC).messages[0].content.upsert
    assert (item.start_m, item.left_m, item.on) == (None, None, None)


@pytest.mark.parametrize("tap", taps.TAPS.values())
def test_no_tap_from_an_older_plan_acts(tap):
    load = load_of([pallets(1)[0] | {"start_m": 3, "left_m": 0.8}, pallets(2)[1]])
    fields = {"item": "p1" if tap is taps.undo else "p2", "weight": "900", "reading:gross": "9000"}
    with pytest.raises(RefusedError, match="changed just now"):
        tap(load, YES | fields | {"seq": str(SEQ - 1)}, METRIC)


def test_a_bare_figure_is_in_the_pages_unit_and_an_unlikely_one_is_asked_about():
    load, ticket = (
        load_of(pallets(4), VAN),
        SEEN | {"reading:drive": "33,000", "reading:steer": " "},
    )
    [(_, weighing)] = taps.ticket(load, ticket, UNITS["us"]).messages
    assert weighing.axles_kg == {"drive": pytest.approx(14_968.5, abs=0.1)}
    with pytest.raises(UnconfirmedError, match="in pounds"):
        taps.ticket(load, ticket, METRIC)
    with pytest.raises(UnconfirmedError, match="2,205 kg, not 1,000 kg"):
        taps.weight(load, SEEN | {"item": "p1", "weight": "2205"}, METRIC)
    with pytest.raises(RefusedError, match='"heavy" is not a weight'):
        taps.weight(load, SEEN | {"item": "p1", "weight": "heavy"}, METRIC)


def test_a_slide_is_one_tap_and_only_while_its_check_is_current():
    load = load_of(pallets(20, kg=900), VAN, more_kg={"drive": 1300, "trailer": -1300})
    key, slide = next(iter(load.remedies.items()))
    [(channel, vehicle)] = taps.remedy(load, SEEN | {"remedy": key}, METRIC).messages
    assert (channel, vehicle.rev, vehicle.slider_holes) == ("vehicle", 2, slide.holes)
    older = replace(load, check=load.check.model_copy(update={"seq": SEQ - 1}))
    with pytest.raises(RefusedError, match="no longer holds"):
        taps.remedy(older, SEEN | {"remedy": key}, METRIC)


def test_a_trip_takes_the_readers_options_and_a_vehicle_file_and_drops_the_target():
    file = trips.Upload("v.toml", b'preset = "rigid-18t"\ndeck_length_ft = 20')
    trip = trips.read_trip({"route": "Metz\r\nLyon", "turn": "on"}, LIST, file)
    load = load_of(pallets(4), target={"cg_m": 3})
    with pytest.raises(UnconfirmedError, match="replaces the present load of 4 pieces") as asked:
        trips.start(trip, "t1", load, {}, METRIC)
    assert "Stop 1 is Metz." in asked.value.notes
    sent = dict(trips.start(trip, "t1", load, YES, METRIC).messages)
    assert (sent["vehicle"].deck_length_m, sent["target"]) == (6.096, None)
    assert [(item.stop, item.turnable) for item in sent["manifest"].items] == [(2, True), (1, True)]


@pytest.mark.parametrize(
    ("fields", "file", "said"),
    [
        ({"preset": "../x"}, None, "preset cannot be"),
        ({"columns": "mass=kg"}, None, "names no column"),
        ({"route": "Metz\nmetz"}, None, "stands twice"),
        ({}, trips.Upload("v.toml", b"deck_length_m = "), "v.toml: Invalid value"),
        ({}, trips.Upload("v.json", b'{"deck": 1}'), "v.json: deck is not a known field"),
        ({"preset": "rigid-18t"}, trips.Upload("v.toml", b""), "not both"),
    ],
)
def test_a_bad_option_is_named(fields, file, said):
    with pytest.raises(RefusedError, match=said):
        trips.read_trip(fields, LIST, file)


@pytest.mark.parametrize("fields", [{}, VAN], ids=["as last trip", "preset"])
def test_a_trip_says_where_it_takes_the_sliding_axles_to_stand(fields):
    load = load_of(pallets(4), VAN | {"slider_holes": -2})
    slid, unslid = (slider_position(each, METRIC) for each in (load.vehicle, Vehicle(**VAN)))
    with pytest.raises(UnconfirmedError) as asked:
        trips.start(trips.read_trip(fields, LIST, None), "t1", load, {}, METRIC)
    first, *rest = asked.value.notes
    assert first.startswith(unslid if fields else slid)
    assert any(slid in note for note in rest) == bool(fields)
