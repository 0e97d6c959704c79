import pytest

from loadtrim.reading.textfile import FileError

from .lists import read


def listed(header, *cells):
    return "\n".join([f"Length (m);Weight (kg);{header}", *(f"1;500;{cell}" for cell in cells)])


def stops(packing_list):
    return [item.get("stop") for item in packing_list.items]


@pytest.mark.parametrize(
    "header",
    [
        "Destination",
        "Ship to",
        "Ship-to city",
        "Consignee",
        "Customer name",
        "Delivery address",
        "Drop location",
        "Place of delivery",
        "Stop name",
        "Empfänger",
        "目的地",
    ],
)
def test_destinations_with_no_route_are_one_stop_and_a_warning(header):
    packing_list = read(listed(header, "Ulm", "Graz", "ULM"))
    assert stops(packing_list) == [None] * 3
    (warning,) = packing_list.warnings
    assert "2 destinations (Ulm, Graz)" in warning
    assert "--route" in warning


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (listed("Destination", "Ulm", "ulm", ""), {}),
        (listed("Location", "A-12", "B-07"), {}),
        (listed("Destination", "Ulm", "Graz"), {"columns": {"destination": ""}}),
    ],
)
def test_one_destination_or_none_needs_no_warning(text, options):
    assert read(text, **options).warnings == []


@pytest.mark.parametrize("header", ["Destination", "Stop", "Hova"])
def test_a_route_finds_its_column_and_numbers_the_stops(header):
    text = listed(header, "Sankt Pölten", "Graz", "SANKT-POLTEN", "Ulm")
    packing_list = read(text, route=("ulm", "Linz", "Sankt Polten", "Graz"))
    assert stops(packing_list) == [3, 4, 3, 1]
    assert packing_list.stop_names == {1: "Ulm", 2: "Linz", 3: "Sankt Pölten", 4: "Graz"}
    assert "On the route, but with no cargo: Linz." in packing_list.notes
    assert packing_list.warnings == []


def test_a_route_may_name_customers_or_towns_and_wins_over_stop_numbers():
    text = listed("Stop;Customer;City", "1;Mill;Ulm", "2;Yard;Ulm", "2;Shop;Graz")
    assert stops(read(text, route=("Graz", "Ulm"))) == [2, 2, 1]
    assert stops(read(text, route=("Yard", "Shop", "Mill"))) == [3, 1, 2]
    numbered = read(text)
    assert (stops(numbered), numbered.warnings) == ([1, 2, 2], [])
    assert numbered.stop_names == {1: "Ulm", 2: "Ulm, Graz"}


def test_destinations_that_are_numbers_are_no_quantities():
    text = listed("Depot", "40", "17")
    assert stops(read(text, route=("17", "40"), columns={"destination": "Depot"})) == [2, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("City", "Ulm", "Linz", "Wels"), 'row 3, .*"Linz" is not on the route.*Linz, Wels'),
        (listed("City", "Ulm", ""), "row 3 has no destination"),
        (listed("Remarks", "dry", "wet"), "--column destination="),
    ],
)
def test_cargo_that_the_route_does_not_reach_is_refused(text, message):
    with pytest.raises(FileError, match=message):
        read(text, route=("Ulm", "Graz"))
