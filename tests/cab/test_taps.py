from dataclasses import replace

import pytest

from loadtrim.cab import taps
from loadtrim.cab.orders import RefusedError, UnconfirmedError
from loadtrim.core.edits import edited
from loadtrim.report.units import METRIC, UNITS

from .harness import pallets
from .loads import SEQ, load_of

SEEN = {"seq": str(SEQ)}
YES = SEEN | {"confirmed": "yes"}
VAN = {"preset": "us-53ft-van"}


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


def test_a_ticket_in_tonnes_is_asked_about_and_then_taken_in_that_unit():
    load, ticket = load_of(pallets(4)), SEEN | {"reading:front": "6,5", "reading:rear": "6.0"}
    with pytest.raises(UnconfirmedError, match=r"in tonnes.*choose that unit"):
        taps.ticket(load, ticket, METRIC)
    for fields in (ticket | {"unit": "t"}, SEEN | {"reading:front": "6.5t", "reading:rear": "6t"}):
        [(_, weighing)] = taps.ticket(load, fields, METRIC).messages
        assert weighing.axles_kg == {"front": 6500, "rear": 6000}


def sent(order):
    [(_, edit)] = order.messages
    return edit


def unlike(count, **fields):
    return [each | {"weight_kg": 500 + 10 * n} for n, each in enumerate(pallets(count, **fields))]


def test_a_pallet_of_another_weight_takes_the_place_that_is_shown():
    load = load_of(unlike(6))
    due, other = load.pieces[0], load.pieces[-1]
    order = taps.loaded(load, SEEN | {"item": other.item.id}, METRIC)
    [item] = sent(order).upsert
    assert (item.start_m, item.left_m) == (due.place.start_m, due.place.left_m)
    assert f"in the place of {due.item.id}" in order.said


def test_a_piece_of_another_size_is_given_its_place_before_it_is_recorded():
    crate = {"id": "crate", "length_m": 2, "width_m": 1.1, "weight_kg": 300}
    load = load_of([*unlike(6), crate])
    other = "p1" if load.next_piece.item.id == "crate" else "crate"
    with pytest.raises(UnconfirmedError, match="goes in another place") as asked:
        taps.loaded(load, SEEN | {"item": other}, METRIC)
    assert "On the floor" in asked.value.notes
    assert sent(taps.loaded(load, YES | {"item": other}, METRIC)).upsert[0].start_m is not None


def test_a_piece_that_would_spoil_the_plan_is_refused_with_the_reason():
    far = [each | {"id": f"far{n}"} for n, each in enumerate(pallets(15, 300, stop=2))]
    load = load_of([*far, *pallets(3, 300)], {"preset": "rigid-18t"})
    with pytest.raises(RefusedError, match=r"p1 cannot go on yet\. \w.* Load far"):
        taps.loaded(load, SEEN | {"item": "p1"}, METRIC)


def test_skipping_offers_another_piece_or_says_that_there_is_none():
    load = load_of(unlike(4))
    fields = {"item": load.next_piece.item.id}
    with pytest.raises(UnconfirmedError, match=f"Load {load.pieces[1].item.id} "):
        taps.skip(load, SEEN | fields, METRIC)
    assert sent(taps.skip(load, YES | fields, METRIC)).upsert[0].id == load.pieces[1].item.id
    with pytest.raises(RefusedError, match="No piece can go on before p1"):
        taps.skip(load_of(pallets(1)), SEEN | {"item": "p1"}, METRIC)


def test_a_place_that_breaks_a_limit_is_recorded_only_after_a_question():
    load, there = load_of(pallets(1, 5000)), {"item": "p1", "start": "0", "left": "80 cm"}
    with pytest.raises(UnconfirmedError, match=r"over its limit.*stand there anyway"):
        taps.place(load, SEEN | there, METRIC)
    [item] = sent(taps.place(load, SEEN | there | {"start": "3,5"}, METRIC)).upsert
    assert (item.start_m, item.left_m) == (3.5, 0.8)


AT_A_STOP = [
    pallets(1, height_m=1, stack={}, start_m=3, left_m=0)[0] | {"id": "low"},
    pallets(1, height_m=1, stack={}, start_m=3, left_m=0, on="low")[0] | {"id": "high"},
    pallets(1, stop=2, start_m=1.8, left_m=0)[0] | {"id": "far"},
    pallets(1, pickup=1, stop=2)[0] | {"id": "return"},
]


@pytest.mark.parametrize(
    ("tap", "item", "said"),
    [
        (taps.scanned, "far", "far is for stop 2. Leave it aboard"),
        (taps.scanned, "return", "First say whether high is delivered or refused"),
        (taps.delivered, "low", "high, on top of it"),
        (taps.leave, "low", "Take off high first"),
        (taps.arrived, "", "First say what became of high, low"),
        (taps.finished, "", "The trip still has"),
    ],
)
def test_no_piece_drops_out_of_the_sums_by_a_slip(tap, item, said):
    with pytest.raises(RefusedError, match=said):
        tap(load_of(AT_A_STOP, at=1), YES | {"item": item}, METRIC)


def test_a_refused_piece_from_the_top_of_a_stack_is_to_be_loaded_again_and_goes_home():
    [item] = sent(taps.refused(load_of(AT_A_STOP, at=1), SEEN | {"item": "high"}, METRIC)).upsert
    assert (item.start_m, item.pickup, item.stop) == (None, 1, 3)


def test_arriving_with_nothing_marked_asks_and_then_records_the_whole_load():
    with pytest.raises(UnconfirmedError, match="reached stop 1"):
        taps.arrived(load_of(pallets(2)), SEEN, METRIC)
    edit = sent(taps.arrived(load_of(pallets(2)), YES, METRIC))
    assert (edit.at, edit.loaded) == (1, ["p1", "p2"])


def test_every_refused_piece_goes_to_one_depot_though_no_stop_has_a_name():
    items = [each | {"start_m": 3, "left_m": 0.8 * n} for n, each in enumerate(pallets(2))]
    manifest = load_of(items, at=1).request.manifest
    for each in items:
        load = load_of(**manifest.model_dump(exclude_none=True))
        manifest = edited(
            manifest, sent(taps.refused(load, SEEN | {"item": each["id"]}, METRIC)), b""
        )
    assert ([item.stop for item in manifest.items], manifest.stops[1].name) == ([2, 2], "Depot")


def test_a_delivery_from_an_overloaded_truck_is_asked_about_and_cannot_be_taken_back():
    over = load_of(pallets(8), more_kg={"rear": 2500}).check
    load = replace(load_of(AT_A_STOP, at=1), check=over)
    with pytest.raises(UnconfirmedError, match="certain that 2 pieces are delivered"):
        taps.all_delivered(load, SEEN, METRIC)
    assert taps.all_delivered(load, YES, METRIC).undo is None


@pytest.mark.parametrize(
    ("fields", "said"),
    [({"start": "0", "turned": "on"}, "it has no width"), ({"start": "1e9"}, "not on the deck")],
)
def test_a_place_that_cannot_be_is_refused(fields, said):
    load = load_of([{"id": "beam", "length_m": 2, "weight_kg": 100}])
    with pytest.raises(RefusedError, match=said):
        taps.place(load, SEEN | {"item": "beam"} | fields, METRIC)


def test_a_load_with_no_plan_cannot_arrive():
    with pytest.raises(RefusedError, match="First say what became of"):
        taps.arrived(load_of(pallets(24, kg=100)), YES, METRIC)
