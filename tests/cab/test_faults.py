"""Slow fingers, quick scanners, many windows and a new token."""

import time

from .harness import aboard, pallets, send_trip
from .tablet import counts, expect, says, scan, tap, told

_COUNT_SOUNDS = """{
  const start = OscillatorNode.prototype.start;
  window.sounds = 0;
  OscillatorNode.prototype.start = function (...all) { window.sounds++; start.apply(this, all); };
  const lock = { request: async () => (window.awake = 1) };
  Object.defineProperty(navigator, "wakeLock", { value: lock });
}"""


def test_a_slow_press_counts_though_weighings_come_meanwhile(browser, cab, probe, new_tablet):
    send_trip(probe, "t1", pallets(6))
    page = new_tablet(f"{cab.url}/vehicles/t1")
    for count in range(1, 4):
        probe.send("vehicles/t1/weighing", {"gross_kg": 9000 + count})
        expect(page.locator("#axles")).to_contain_text(f"9,00{count} kg")
        expect(page.locator("#loaded")).to_be_enabled()
        page.locator("#loaded").hover()
        page.mouse.down()
        probe.send("vehicles/t1/weighing", {"gross_kg": 9100 + count})
        expect(page.locator("#axles")).to_contain_text(f"9,10{count} kg")
        page.mouse.up()
        counts(page, f"{count} of 6")


def test_a_slow_press_never_loads_a_piece_that_came_up_meanwhile(browser, cab, probe, new_tablet):
    first = send_trip(probe, "t1", pallets(3))["items"][0]["id"]
    page = new_tablet(f"{cab.url}/vehicles/t1")
    says(page, "PLAN OK", green=True)
    page.locator("#loaded").hover()
    page.mouse.down()
    probe.send("vehicles/t1/edit", {"loaded": [first]})
    counts(page, "1 of 3")
    expect(page.locator("#loaded")).to_be_enabled()
    page.locator("#loaded").hover()
    page.mouse.up()
    told(page, "changed just now")
    assert aboard(probe, "t1") == [first]


def test_a_refused_scan_sounds_stays_in_view_and_spoils_no_other(browser, cab, probe, new_tablet):
    send_trip(probe, "t1", pallets(5))
    page = new_tablet(f"{cab.url}/vehicles/t1")
    page.add_init_script(_COUNT_SOUNDS)
    page.reload()
    says(page, "PLAN OK", green=True)
    scan(page, "p1", "stray", "p2", "p3")
    counts(page, "3 of 5")
    expect(page.locator("#history li")).to_have_count(4)
    expect(page.locator("#said.refusal")).to_contain_text("stray")
    assert page.evaluate("[window.sounds, window.awake]") == [2, 1]


def test_a_scan_into_the_ticket_is_no_weight(browser, cab, probe, new_tablet):
    send_trip(probe, "t1", [pallets(1)[0] | {"id": "6100"}])
    page = new_tablet(f"{cab.url}/vehicles/t1")
    tap(page, "Type a ticket")
    front = page.locator("#ticket").get_by_label("front")
    front.focus()
    # The keys carry their own times, so that a busy machine cannot slow the scanner down.
    keyboard, now = page.context.new_cdp_session(page), time.time()
    for number, key in enumerate([*"6100", "Enter"]):
        pressed = {
            "key": key,
            "text": key if key.isdigit() else "\r",
            "timestamp": now + number / 100,
        }
        keyboard.send("Input.dispatchKeyEvent", {"type": "keyDown"} | pressed)
    expect(page.locator("#ticket .refusal")).to_contain_text("6100 was scanned")
    expect(front).to_have_value("")
    page.keyboard.type("5200\n", delay=120)
    assert probe.expect("vehicles/t1/weighing")["axles_kg"] == {"front": 5200}


def test_a_tap_gets_through_with_many_windows_open(browser, cab, probe, new_tablet):
    send_trip(probe, "t1", pallets(2))
    page = new_tablet(f"{cab.url}/vehicles/t1")
    windows = [page.context.new_page() for _ in range(7)]
    for window in windows:
        window.goto(page.url)
    for window in windows:
        expect(window.locator("body.live")).to_be_visible()
    tap(page, "Loaded")
    counts(windows[-1], "1 of 2")


def test_a_tap_that_comes_late_does_nothing(cab, probe):
    fields = {"seq": send_trip(probe, "t1", pallets(1))["seq"], "item": "p1"}
    late = cab.ask("/vehicles/t1/loaded", fields | {"heard": time.time() - 30})
    assert ("too long" in late.json["said"], aboard(probe, "t1")) == (True, [])


def test_a_new_token_leads_to_the_sign_in_and_back(browser, agent, probe, new_cab, new_tablet):
    def sign_in(token):
        page.get_by_label("Token").fill(token)
        tap(page, "Sign in")
        says(page, "PLAN OK", green=True)

    send_trip(probe, "t1", pallets(1))
    cab = new_cab(cab_token="a" * 16).start()
    page = new_tablet(f"{cab.url}/vehicles/t1")
    sign_in("a" * 16)
    cab.stop()
    cab.settings["cab_token"] = "b" * 16
    cab.start()
    sign_in("b" * 16)


def test_a_proxy_may_leave_the_port_out_of_the_host(new_cab):
    cab = new_cab().start(until="no broker answers")
    proxied = {"Host": "localhost", "Origin": "https://localhost:8443"}
    assert "Nothing was done" in cab.ask("/vehicles/t1/loaded", {}, **proxied).text
    assert cab.ask("/vehicles/t1/loaded", {}, Sec_Fetch_Site="same-site", **proxied).status == 403
    for path, to in (
        ("/vehicles/t1/?units=us", "/vehicles/t1?units=us"),
        ("//x.example/", "/x.example"),
    ):
        assert cab.ask(path, Host="localhost").headers["location"] == to
