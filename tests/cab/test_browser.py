"""The page in a real browser, with a real broker and agent."""

import re
import signal
from pathlib import Path

from .harness import aboard, held, pallets, send_trip
from .tablet import GREEN, counts, expect, latest, says, scan, tap, type_ticket


def test_a_trip_from_an_upload_to_a_legal_weighing(browser, cab, probe, new_tablet):
    probe.send("vehicles/t1/target", {"cg_m": 1})  # of the last trip
    Path("list.csv").write_text(
        "Item,Qty,Length,Width,Weight each (kg),Colour\nbrick,8,120,80,1000,red\n"
    )
    page = new_tablet(cab.url, width=360, height=740)
    page.get_by_role("link", name="New trip").click()
    page.get_by_label("Vehicle's name").fill("t1")
    page.get_by_label("Kind of vehicle").select_option("rigid-18t")
    page.get_by_label("Packing list").set_input_files("list.csv")
    tap(page, "Read the list")
    expect(page.locator("#trip .refusal")).to_contain_text("Unit of lengths")
    page.locator(".asked").get_by_label("Unit of lengths").select_option("cm")
    tap(page, "Read the list")
    expect(page.locator("#question")).to_contain_text(
        re.compile("8 pieces, 8,000 kg.*Colour", re.S)
    )
    tap(page, "Start the trip")
    says(page, "PLAN OK", green=True)
    assert "target" not in held(probe, "t1")
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    order = [place["id"] for place in latest(probe, "t1")["items"]]
    expect(page.locator("#next")).to_have_text(order[0])
    tap(page, "Loaded")
    counts(page, "1 of 8")
    scan(page, *order[1:])
    counts(page, "8 of 8")

    front, rear = latest(probe, "t1")["legs"][0]["axles_kg"].items()
    type_ticket(page, **{front[0]: front[1] - 100, rear[0]: 11_700})
    says(page, "WEIGHED: OVER LIMIT", green=False)
    expect(page.locator(".gauge.broken").first).to_contain_text("11,700 kg")
    sheet = new_tablet(f"{cab.url}/vehicles/t1/sheet")
    expect(sheet.locator("h1")).to_have_text("WEIGHED: OVER LIMIT")

    tap(page, "Leave behind")
    tap(page, "No, go back")
    assert len(aboard(probe, "t1")) == 8
    tap(page, "Leave behind")
    tap(page, "Yes, ")
    expect(page.locator("#said")).to_contain_text("Done")
    says(page, "WEIGH AGAIN", green=False)
    left = [place["id"] for place in latest(probe, "t1")["items"]]
    assert len(left) < 8
    expect(page.locator("#left li")).to_have_count(8 - len(left))
    scan(page, *(name for name in left if name not in aboard(probe, "t1")))
    counts(page, f"{len(left)} of {len(left)}")
    type_ticket(page, **latest(probe, "t1")["legs"][0]["axles_kg"])
    says(page, "WEIGHED: OK", green=True)


def test_two_tablets_double_taps_and_hostile_labels(browser, cab, probe, new_tablet):
    items = pallets(4, label="<img src=x onerror=alert(1)>")
    items = [item | {"id": f'<b>"{n}%', "weight_kg": 500 + n} for n, item in enumerate(items)]
    order = [place["id"] for place in send_trip(probe, "t1", items)["items"]]
    one, two = (new_tablet(f"{cab.url}/vehicles/t1{query}") for query in ("", "?units=us"))
    expect(one.locator("#next")).to_have_text(order[0])
    expect(one.locator(".what")).to_contain_text("<img src=x")

    tap(two, "Correct weight")
    two.locator("#weight").get_by_label("Weight in lb").fill("1500")
    # The second half of this double tap comes as soon as the following piece is shown.
    one.evaluate("""() => new MutationObserver((_, observer) => {
      observer.disconnect();
      document.getElementById("loaded").click();
    }).observe(document.getElementById("live"), { subtree: true, characterData: true })""")
    one.get_by_role("button", name="Loaded").dblclick()
    counts(two, "1 of 4")
    tap(two, "Save weight")
    expect(two.locator("#weight .refusal")).to_contain_text("changed just now")
    tap(two, "Save weight")
    expect(two.locator("#said")).to_contain_text("1,500 lb")
    assert aboard(probe, "t1") == order[:1]
    weights = {item["id"]: item["weight_kg"] for item in held(probe, "t1")["manifest"]["items"]}
    assert weights[order[0]] == 680.389

    expect(one.locator("#pieces")).to_contain_text("680 kg")
    tap(one, "Undo")
    counts(two, "0 of 4")
    assert not probe.all("vehicles/t1/error")
    says(two, "PLAN OK", green=True)


def test_each_lost_connection_shows_no_green_and_mends_itself(
    browser, broker, agent, cab, probe, new_tablet
):
    send_trip(probe, "t1", pallets(4))
    page, fleet = new_tablet(f"{cab.url}/vehicles/t1"), new_tablet(cab.url)

    def lost(headline):
        says(page, headline, green=False)
        expect(page.get_by_role("button", name="Loaded")).to_be_disabled()
        expect(fleet.locator("body")).to_contain_text(headline, use_inner_text=True)
        assert not fleet.evaluate(GREEN)

    def found():
        says(page, "PLAN OK", green=True)
        expect(fleet.locator(".live .lamp.go")).to_be_visible()

    found()
    agent.stop(signal.SIGKILL)
    lost("AGENT LOST")
    agent.start()
    found()
    broker.stop()
    lost("BROKER LOST")
    broker.start()
    found()
    cab.stop(signal.SIGKILL)
    lost("SERVER LOST")
    cab.start()
    found()
    cab.process.send_signal(signal.SIGSTOP)  # as when a tablet drives out of the network's reach
    try:
        lost("SERVER LOST")
    finally:
        cab.process.send_signal(signal.SIGCONT)
    found()
    tap(page, "Loaded")
    counts(page, "1 of 4")
