"""Pickups by number and by name, and the shippers' addresses that are none."""

import pytest

from loadtrim.reading.packing_list.writer import differences, packing_list
from loadtrim.reading.textfile import FileError
from loadtrim_protocol import Item

from .lists import read
from .test_route import listed

ROUTE = ("Metz", "Dijon", "Lyon")


def stays(found):
    return [(item.get("pickup", 0), item.get("stop", 1)) for item in found.items]


@pytest.mark.parametrize(
    "header",
    [
        "Pickup",
        "Pick-up stop",
        "From",
        "Collect at",
        "Origin",
        "Shipper's address",
        "Ladestelle",
        "Abholort",
        "Lieu de chargement",
        "Recogida",
        "Laadadres",
        "Откуда",
        "提货地",
    ],
)
def test_a_column_of_names_or_numbers_gives_the_pickups(header):
    named = read(listed(f"{header};Destination", ";Dijon", "METZ;Lyon", "Dijon;Lyon"), route=ROUTE)
    assert stays(named) == [(0, 2), (1, 3), (2, 3)]
    assert named.manifest["stops"] == [{"name": name} for name in ROUTE]
    assert stays(read(listed(f"{header};Stop", "0;2", "1;3", "2.0;3", "depot;1"))) == [
        *stays(named),
        (0, 1),
    ]


@pytest.mark.parametrize("depot", ["", "Depot", "Acme Ltd"])
def test_what_is_brought_home_comes_off_at_one_more_stop(depot):
    found = read(listed("From;To", f"{depot};Metz", f"Metz;{depot}", f"Lyon;{depot}"), route=ROUTE)
    assert stays(found) == [(0, 1), (1, 4), (3, 4)]
    assert found.stop_names[4] == (depot or "Depot")


def test_a_route_may_end_at_the_depot():
    found = read(listed("From;To", "Depot;Metz", "Metz;Depot"), route=("Metz", "Depot"))
    assert stays(found) == [(0, 1), (1, 2)]


def test_a_milk_run_needs_no_destinations():
    suppliers = listed("Supplier", "Metz", "Dijon")
    assert stays(read(suppliers, route=ROUTE)) == [(1, 3), (2, 3)]
    assert stays(read(suppliers, route=ROUTE[:2])) == [(1, 3), (2, 3)]
    assert stays(read(listed("Pickup", "2", "1", "2"))) == [(2, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize("shipper", ["Acme Ltd", "Metz"])
def test_a_shipper_that_is_the_same_on_every_row_is_no_pickup(shipper):
    found = read(listed("Shipper;Destination", f"{shipper};Dijon", f"{shipper};Lyon"), route=ROUTE)
    assert (stays(found), found.warnings) == ([(0, 2), (0, 3)], [])


@pytest.mark.parametrize("route", [(), ROUTE])
def test_places_that_are_not_on_the_route_at_all_are_warned_of(route):
    content = listed("Origin;Destination", "DE;Metz", "CN;Metz")
    found = read(content, route=route)
    assert stays(found) == [(0, 1), (0, 1)]
    assert (
        '"Origin" names places (DE, CN), but all was planned as loaded at the depot'
        in found.warnings[0]
    )
    assert read(content, route=route, columns={"pickup": ""}).warnings == []


def test_dates_and_references_are_no_pickups():
    found = read(listed("Pickup;Collection no.;Qty", "21.12.2026;550123;1", "22.12.2026;550124;1"))
    assert (stays(found), found.warnings) == ([(0, 1), (0, 1)], [])


@pytest.mark.parametrize(
    ("header", "cells", "route", "says"),
    [
        ("Pickup;Stop", ["0;1", "3;2"], (), "row 3 is collected at stop 3, which is not before"),
        ("Pickup;Stop", ["2;2", "0;1"], (), "row 2 is collected at stop 2"),
        ("From;To", [";Lyon", "Lyon;Metz"], ROUTE, r"row 3 is collected at stop 3 \(Lyon\)"),
        ("From;To", [";Lyon", "Metz;Lyon", "Dijjon;Lyon"], ROUTE, "row 4, .* correct: Dijjon"),
        ("From;To", ["Acme;Lyon", "Metz;Lyon", "Dijjon;Lyon"], ROUTE, "correct: Acme, Dijjon"),
    ],
)
def test_a_pickup_that_cannot_be_is_refused_by_row(header, cells, route, says):
    with pytest.raises(FileError, match=says):
        read(listed(header, *cells), route=route)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_what_is_left_over_keeps_its_pickup(suffix, tmp_path):
    items = [Item(id=f"p{n}", length_m=1, weight_kg=9, pickup=n, stop=3) for n in range(3)]
    assert differences(items, packing_list(items, {}, suffix), tmp_path / f"left{suffix}") == []


def test_from_is_never_the_destination_and_a_ditto_under_to_is_heeded():
    assert (
        stays(read(listed("From;To", "Metz;Depot", "Metz;Depot"), route=("Metz",))) == [(1, 2)] * 2
    )
    assert stays(read(listed("From;To", ";Metz", "Metz;Dijon", "ditto;ditto"), route=ROUTE))[2] == (
        1,
        2,
    )
    with pytest.raises(FileError, match='"Dijonn" is not on the route'):
        read(listed("From;To", "Metz;Dijon", "Metz;Dijonn"), route=ROUTE)


def test_the_numbers_of_cartons_are_no_pickups():
    assert stays(read(listed("From;Till;Stop;Qty", "1;1;2;1", "2;2;3;1"))) == [(0, 2), (0, 3)]


@pytest.mark.parametrize(
    ("header", "cells", "says"),
    [
        ("Origin;Destination", ["Spain;Metz", "Metz;Lyon"], "Spain was taken for the depot"),
        ("From;Destination", ["1;Dijon", "2;Lyon"], "leaves the depot empty"),
        ("Honnan;Destination", [";Metz", "Metz;Lyon"], 'add --column pickup="Honnan"'),
    ],
)
def test_a_guess_that_makes_the_load_lighter_is_a_warning(header, cells, says):
    assert says in read(listed(header, *cells), route=ROUTE).warnings[0]


@pytest.mark.parametrize("slip", ["Dijonn", "F-21000 Dijon"])
def test_a_misspelt_pickup_is_not_taken_for_the_depot(slip):
    with pytest.raises(FileError, match=f"correct: {slip}"):
        read(listed("Pickup", "Metz", slip), route=ROUTE)
