"""The dispatcher's forms, with no server."""

import pytest

from loadtrim.cab import describing, form_words, trips, uploads
from loadtrim.cab.orders import RefusedError, UnconfirmedError
from loadtrim.cab.typed import vehicle_id
from loadtrim.cab.uploads import Upload
from loadtrim.core.vehicle.presets import resolved
from loadtrim.reading.packing_list.options import ROLES
from loadtrim.reading.textfile import FileError
from loadtrim.report.instructions import slider_position
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import Vehicle

from .harness import pallets
from .loads import SEQ, load_of

YES = {"seq": str(SEQ), "confirmed": "yes"}
VAN = {"preset": "us-53ft-van"}
LIST = Upload(
    "a.csv",
    b"Item,Length (m),Width (m),Weight (kg),Destination\na,1.2,0.8,500,Lyon\nb,1,1,40,Metz\n",
)


def start(load, fields, chosen=None):
    truck = trips.Truck("t1", load, chosen)
    return trips.start(uploads.read_cargo(fields, LIST), [truck], fields, METRIC)["t1"]


def test_a_trip_takes_the_readers_options_and_a_vehicle_file_and_drops_the_target():
    chosen = uploads.read_vehicle(None, Upload("v.toml", b'preset="rigid-18t"\ndeck_length_ft=20'))
    fields = {"route": "Metz\r\nLyon", "turn": "on", "body": "xl"}
    load = load_of(pallets(4), target={"cg_m": 3})
    with pytest.raises(UnconfirmedError, match="2 pieces, 540 kg") as asked:
        start(load, fields, chosen)
    assert "t1: It replaces the present load of 4 pieces, with 0 aboard." in asked.value.notes
    assert [row["off at"] for row in asked.value.tables[0]] == ["2 Lyon", "1 Metz"]
    sent = dict(start(load, fields | YES, chosen).messages)
    assert (sent["vehicle"].deck_length_m, sent["target"]) == (6.096, None)
    assert sent["vehicle"].securing.front_dan > 0
    assert [(item.stop, item.turnable) for item in sent["manifest"].items] == [(2, True), (1, True)]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"body": "../x"}, "body cannot be"),
        ({"columns": "mass=kg"}, "names no column"),
        ({"route": "Metz\nmetz"}, "stands twice"),
    ],
)
def test_a_bad_option_is_named(fields, said):
    with pytest.raises(RefusedError, match=said):
        start(load_of([]), fields)


@pytest.mark.parametrize(
    ("preset", "file", "said"),
    [
        (None, Upload("v.toml", b"deck_length_m = "), "v.toml: Invalid value"),
        (None, Upload("v.json", b'{"deck": 1}'), "v.json: deck is not a known field"),
        ("rigid-18t", Upload("v.toml", b""), "not both"),
    ],
)
def test_a_bad_vehicle_file_is_named(preset, file, said):
    with pytest.raises(RefusedError, match=said):
        uploads.read_vehicle(preset, file)


@pytest.mark.parametrize("chosen", [None, Vehicle(**VAN)], ids=["as last trip", "preset"])
def test_a_trip_says_where_it_takes_the_sliding_axles_to_stand(chosen):
    load = load_of(pallets(4), VAN | {"slider_holes": -2})
    slid, unslid = (slider_position(each, METRIC) for each in (load.vehicle, Vehicle(**VAN)))
    with pytest.raises(UnconfirmedError) as asked:
        start(load, {}, chosen)
    first, *rest = asked.value.notes
    assert first.startswith(f"t1: {unslid if chosen else slid}")
    assert any(slid in note for note in rest) == bool(chosen)


def test_a_split_uses_each_trucks_own_figures_and_keeps_what_is_left_in_view():
    file = Upload("o.csv", b"Item,Qty,Length (m),Width (m),Weight each (kg)\np,25,1.2,0.8,100\n")
    kinds = {"van": {"preset": "van-3500kg"}, "rigid": {"preset": "rigid-18t"}}
    trucks = [trips.Truck(name, load_of([], kind), None) for name, kind in kinds.items()]
    cargo = uploads.read_cargo({}, file)
    with pytest.raises(RefusedError, match="changed just now"):
        trips.start(cargo, trucks, YES, METRIC)
    orders = trips.start(cargo, trucks, YES | {"seq": f"{SEQ},{SEQ}"}, METRIC)
    van, rigid = (dict(orders[name].messages)["manifest"] for name in kinds)
    assert (len(rigid.items), rigid.left_behind) == (18, None)
    assert len(van.items) + len(van.left_behind) == 7


def test_a_refusal_speaks_of_the_forms_fields_and_every_role_has_one():
    file = Upload("a.csv", b"Item,Amount,Length (m),Weight (kg)\na,4,1,50\nb,2,1,50\n")
    with pytest.raises(FileError) as refusal:
        uploads.read_cargo({}, file)
    said, named = form_words.in_form_words(str(refusal.value))
    assert "\u201cQuantity: Amount\u201d, or say not with \u201cQuantity: no column\u201d" in said
    assert (named, uploads.headers_in({}, file)[1]) == (["column:quantity"], "Amount")
    for choice, count in (("Amount", 6), (uploads.NO_COLUMN, 2)):
        assert len(uploads.read_cargo({"column:quantity": choice}, file).manifest.items) == count
    assert form_words.COLUMNS.keys() == set(ROLES)


@pytest.mark.parametrize(
    ("name", "vehicle"),
    [("B-AB 123", "B-AB_123"), (" MÜ-X  7 ", "MUE-X_7"), ("Nº 7/é", "No_7_e"), ("t_1", "t_1")],
)
def test_a_number_plate_is_a_name(name, vehicle):
    assert vehicle_id(name) == vehicle


@pytest.mark.parametrize("name", ["", "a+b", "#", "x" * 65])
def test_a_name_that_cannot_stand_in_a_topic_is_refused(name):
    with pytest.raises(RefusedError, match="cannot be a vehicle's name"):
        vehicle_id(name)


@pytest.mark.parametrize("units", UNITS.values(), ids=UNITS)
def test_a_vehicle_keeps_the_figures_that_were_not_changed_and_takes_its_empty_weighing(units):
    base = resolved(Vehicle(preset="rigid-18t"))
    form = {each.name: each.shown for each in describing.figures_of(base, units)}
    form |= YES | {"door:rear": "on", "door:left": "on", "deck_height_m": "240 cm"}
    form |= {"1:max_kg": "11 t", "empty:0": "5000 kg", "empty:1": "3900 kg"}
    [(_, vehicle)] = describing.describe("t1", base, load_of([]), form, units).messages
    assert (vehicle.deck_length_m, vehicle.deck_height_m) == (base.deck_length_m, 2.4)
    assert [(axle.empty_kg, axle.max_kg) for axle in vehicle.axles] == [
        (5000, 7100),
        (3900, 11_000),
    ]
    assert vehicle.access == ["rear", "left"]
    with pytest.raises(RefusedError, match="needs each of front, rear"):
        describing.describe("t1", base, load_of([]), form | {"empty:1": ""}, units)
