"""A dispatcher, a loader and a driver, each on the page in a real browser."""

from pathlib import Path

import pytest

from .harness import aboard, held, pallets, send_trip
from .tablet import counts, expect, latest, look, says, scan, tap, told, type_ticket

PLATE = "B-AB_123"
ROUND = """\
Item,Amount,L x W x H (cm),Weight each (kg),Pickup,Destination
tiles,4,120x80x95,640,,Metz
paper,5,120x80x140,500,,Dijon
card,1,120x80x140,510,,Dijon
drums,2,120x80x110,300,Metz,Depot
"""
on_both_screens = pytest.mark.parametrize(
    "size", [(360, 740), (1024, 768)], ids=["phone", "tablet"]
)


def places_in(placement):
    return sorted((each["start_m"], each["left_m"]) for each in placement["items"])


def is_in_view(page, name):
    expect(page.get_by_role("button", name=name, exact=True).first).to_be_in_viewport(ratio=1)


@on_both_screens
def test_a_round_from_the_upload_to_the_last_stop(size, browser, cab, probe, new_tablet):
    Path("round.csv").write_text(ROUND)
    page = new_tablet(f"{cab.url}/new", *size)
    page.get_by_label("Packing list").set_input_files("round.csv")
    page.get_by_label("Vehicle's name").fill("B-AB 123")
    page.get_by_label("Kind of vehicle").select_option("rigid-18t")
    page.get_by_label("Stops in driving order").fill("Metz\nDijon")
    page.get_by_label("Walls").select_option("xl")
    look(page, "01-new")
    tap(page, "Read the list")
    expect(page.locator("#trip .refusal")).to_contain_text("may be the quantity")
    page.locator(".asked").get_by_label("Quantity").select_option("Amount")
    assert "--" not in page.locator("body").inner_text()
    look(page, "02-refused")
    tap(page, "Read the list")
    expect(page.locator("#question tr")).to_have_count(5)
    look(page, "03-as-read")
    tap(page, "Start the trip")

    says(page, "PLAN OK", green=True)
    expect(page.locator("h1")).to_have_text("B-AB 123")
    is_in_view(page, "Type a ticket")
    is_in_view(page, "Loaded")
    look(page, "04-loading")
    due, places = page.locator("#next").inner_text(), places_in(latest(probe, PLATE))
    scan(page, "paper-1" if due == "card" else "card")  # 510 kg in place of 500, or the reverse
    told(page, f"in the place of {due}")
    assert places_in(latest(probe, PLATE)) == places
    tap(page, "All 9 are on")
    tap(page, "Yes, all are aboard")
    expect(page.locator("#ahead h3")).to_have_text("Metz")
    expect(page.locator("#ahead")).to_contain_text("Unload 4 by the rear")
    expect(page.locator("#leaving")).to_contain_text("strap")
    expect(page.locator("#deck .key span")).to_have_text(["stop 1: Metz", "stop 2: Dijon"])
    look(page, "05-leaving")

    tap(page, "Arrived")
    told(page, "Arrived at Metz")
    tap(page, "Take back")
    says(page, "PLAN OK", green=True)
    tap(page, "Arrived")
    says(page, "UNLOADING", green=False)
    look(page, "06-at-metz")
    tap(page, "tiles-2 delivered")
    told(page, "tiles-2 is delivered")
    tap(page, "Take back")
    told(page, "Taken back: tiles-2")
    tap(page, "tiles-2 refused")
    told(page, "It stays aboard")
    scan(page, "paper-1")
    told(page, "paper-1 is for Dijon")
    tap(page, "All 3 delivered")
    expect(page.locator("#question")).to_contain_text("If tiles-2 was set aside, put it back")
    tap(page, "Yes, it is back")
    says(page, "LOADING", green=False)
    look(page, "07-collecting")
    tap(page, "Collected")
    counts(page, "8 of 9 to leave with are")
    tap(page, "Collected")
    says(page, "PLAN OK", green=True)
    assert "tiles-2" in aboard(probe, PLATE)

    type_ticket(page, **latest(probe, PLATE)["legs"][0]["axles_kg"])
    says(page, "WEIGHED: OK", green=True)
    look(page, "08-weighed")
    fleet = new_tablet(cab.url, *size)
    expect(fleet.locator(".vehicles li")).to_contain_text("Last at Metz · 9 aboard")
    expect(fleet.locator(".vehicles .age")).to_have_text("just now")
    look(fleet, "09-fleet")

    expect(page.locator("#ahead h3")).to_have_text("Dijon")
    tap(page, "Arrived")
    look(page, "10-at-dijon")
    tap(page, "All 6 delivered")
    expect(page.locator("#ahead h3")).to_have_text("Depot")
    tap(page, "Arrived")
    expect(page.locator("#unloading")).to_contain_text("tiles-2")
    tap(page, "All 3 delivered")
    look(page, "11-done")
    tap(page, "Finish the trip")
    told(page, "The trip is finished")
    says(page, "NO CARGO", green=True)
    assert held(probe, PLATE)["manifest"] == {"items": []}
    assert not probe.all(f"vehicles/{PLATE}/error")


@on_both_screens
def test_a_described_vehicle_and_another_share_an_order(size, browser, cab, probe, new_tablet):
    page = new_tablet(f"{cab.url}/new", *size)
    page.get_by_role("link", name="Describe a vehicle").click()
    page.get_by_label("Vehicle's name").fill("own 1")
    page.get_by_label("Start from").select_option("rigid-18t")
    tap(page, "Show the figures")
    page.get_by_label("Empty front").fill("5100")
    page.get_by_label("Empty rear").fill("4000")
    look(page, "20-describe")
    tap(page, "Check the figures")
    expect(page.locator("#question")).to_contain_text("weighs 9,100 kg empty")
    tap(page, "Save the vehicle")
    page.get_by_role("link", name="New trip").click()

    Path("order.csv").write_text("Item,Qty,L x W x H (cm),Weight each (kg)\np,38,120x80x90,200\n")
    page.get_by_label("Packing list").set_input_files("order.csv")
    tap(page, "Split over one more")
    page.get_by_label("Vehicle's name").last.fill("hired")
    page.get_by_label("Kind of vehicle").last.select_option("rigid-18t")
    tap(page, "Read the list")
    expect(page.locator("#question")).to_contain_text("2 vehicles carry 36 of 38 pieces")
    look(page, "21-split")
    tap(page, "Start 2 trips")
    expect(page.locator(".live .lamp.go")).to_have_count(2)
    states = [held(probe, name) for name in ("own_1", "hired")]
    assert [len(state["manifest"]["items"]) for state in states] == [18, 18]
    assert sum(len(state["manifest"].get("left_behind", ())) for state in states) == 2
    assert states[0]["vehicle"]["axles"][0]["empty_kg"] == 5100


def test_pieces_are_added_left_and_moved_and_what_is_aboard_stays(browser, cab, probe, new_tablet):
    send_trip(probe, "t1", [each | {"weight_kg": 400 + 9 * n} for n, each in enumerate(pallets(6))])
    page = new_tablet(f"{cab.url}/vehicles/t1", 360, 740)
    tap(page, "Skip")
    look(page, "30-skip")
    tap(page, "Yes, it is aboard")
    counts(page, "1 of 6")
    (first,), missing = aboard(probe, "t1"), page.locator("#next").inner_text()
    tap(page, "Leave it out")
    tap(page, "Yes, leave it")
    expect(page.locator("#left")).to_contain_text(missing)

    page.get_by_text("All pieces").click()
    tap(page, "Add a piece")
    for label, text in {"Name": "late", "Length": "1,2", "Width": "0.8", "Weight": "350"}.items():
        page.locator("#add").get_by_label(label).fill(text)
    look(page, "31-add")
    tap(page, "Add it")
    counts(page, "1 of 6")
    tap(page, "Place of late")
    page.get_by_label("From the front wall").fill("3")
    page.get_by_label("From the left wall").fill("0")
    tap(page, "It stands there")
    counts(page, "2 of 6")
    tap(page, f"Take {missing} along")
    counts(page, "2 of 7")
    tap(page, "Plan the rest afresh")
    tap(page, "Yes, plan afresh")
    told(page, "planned afresh")
    look(page, "32-pieces")
    assert aboard(probe, "t1") == [first, "late"]
    assert not probe.all("vehicles/t1/error")


def test_a_remedys_target_does_not_keep_a_legal_truck_off_target(browser, cab, probe, new_tablet):
    plan = send_trip(probe, "t1", pallets(10, kg=700, length_m=1.0, width_m=1.2))
    first = [place["id"] for place in plan["items"][:4]]
    probe.send("vehicles/t1/edit", {"rev": 2, "loaded": first})
    page = new_tablet(f"{cab.url}/vehicles/t1")
    counts(page, "4 of 10")
    type_ticket(page, front=6950, rear=5250)
    says(page, "WEIGHED: OVER LIMIT", green=False)
    page.locator("#choices button").first.click()
    told(page, "Done")
    state = held(probe, "t1")
    assert state["target"]["from_remedy"]
    probe.send("vehicles/t1/edit", {"loaded": [each["id"] for each in state["manifest"]["items"]]})
    counts(page, "10 of 10")
    items = held(probe, "t1")["manifest"]["items"]
    truly = [each | {"weight_kg": 1000 if each["id"] in first else 350} for each in items]
    probe.send("vehicles/t1/edit", {"upsert": truly})
    plan = probe.placement("t1", lambda each: each["status"] == "off_target")
    probe.send("vehicles/t1/weighing", {"axles_kg": plan["legs"][0]["axles_kg"]})
    says(page, "WEIGHED: OK", green=True)
