import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import msgpack
import pytest

from loadtrim.cli import COMMANDS
from loadtrim.core.vehicle import presets

from ..commands import run
from ..loads import PAPER_ITEMS, item, request

LIST = "id,length_m,weight_kg\npulp,1.2,5800\ncrate,2.4,3000\n"
SEMI = {"preset": "eu-semi-trailer"}


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_every_help_has_an_example(command):
    assert re.search(rf"Examples?:\n +loadtrim {' '.join(command)}", run(*command, "--help").output)


@pytest.mark.parametrize(
    ("options", "code", "headline"), [([], 0, "OK"), (["--method", "bubble"], 1, "OFF TARGET")]
)
def test_solve_gives_the_verdict_first_and_as_its_exit_code(options, code, headline):
    result = run("solve", "r.json", *options, r_json=request(PAPER_ITEMS, 63))
    assert result.exit_code == code
    assert result.output.startswith(headline)
    assert "no limit was checked" in result.output


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("r_msgpack", msgpack.packb(request([item("é")], 0.6))),
        (
            "r_json",
            json.dumps(request([item("é")], 0.6), indent=1)
            .replace("\n", "\r\n")
            .encode("utf-8-sig"),
        ),
        ("r_JSON", json.dumps(request([item("é")], 0.6), ensure_ascii=False).encode("utf-16")),
    ],
    ids=["msgpack", "marked", "utf-16"],
)
def test_a_request_in_each_form(name, content):
    result = run("solve", name.replace("_", "."), "--json", **{name: content})
    assert json.loads(result.stdout)["placement"]["items"][0]["id"] == "é"


def test_a_bad_line_gets_its_error_and_the_others_are_solved():
    good = json.dumps({"id": "g", **request([item("a\u2028b")], 0.6)}, ensure_ascii=False)
    result = run("solve", "b.jsonl", "--json", b_jsonl=f'{good}\n{{\n\n{{"id": "x"}}\r\n{good}')
    responses = [json.loads(line) for line in result.stdout_bytes.splitlines()]
    assert [(r.get("id"), r.get("error", {}).get("code")) for r in responses] == [
        ("g", None),
        (None, "malformed"),
        ("x", "invalid"),
        ("g", None),
    ]
    assert result.exit_code == 2
    assert run("solve", "b.jsonl").output.startswith("g: OK")


def test_a_long_batch_shows_progress_only_on_a_terminal():
    Path("b.jsonl").write_text((json.dumps(request([item("a")], 0.6)) + "\n") * 50)
    command = [sys.executable, "-m", "loadtrim", "solve", "b.jsonl", "--json"]
    assert subprocess.run(command, capture_output=True).stderr == b""
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while data := os.read(ours, 4096):
                shown += data
        assert len(process.stdout.readlines()) == 50
    os.close(ours)
    assert b"Solving" in shown


def test_a_printed_preset_can_be_edited_and_used():
    assert all(name in run("presets").output for name in presets.names())
    edited = run("presets", "rigid-18t").output.replace(
        "max_gross_kg = 18000", "max_gross_kg = 17000"
    )
    files = {"c_csv": LIST, "v_toml": edited.replace("\n", "\r\n").encode("utf-8-sig")}
    assert (
        "300 kg over its gross weight"
        in run("solve", "c.csv", "--vehicle", "v.toml", **files).output
    )
    assert (
        run(
            "solve",
            "c.csv",
            "--vehicle",
            "v.json",
            v_json=run("presets", "rigid-18t", "--json").output,
        ).exit_code
        == 0
    )


def test_us_units_convert_figures_but_not_ids():
    asked = request([item("5 m of 200 kg", 3.048, 453.59237, start_m=0.3048)], vehicle=SEMI)
    output = run("solve", "r.json", "--units", "us", r_json=asked).output
    assert '1.00 ft ahead of "5 m of 200 kg"' in output
    assert re.search(r"1\.00 ft +11\.00 ft +1,000 lb", output)


def test_ids_reach_the_terminal_as_plain_text():
    output = run("solve", "r.json", r_json=request([item("[red]a\x1b[2J\n:smile:")], 0.6)).output
    assert "[red]a\\x1b[2J\\n:smile:" in output
    assert "\x1b" not in output


def test_explain_marks_the_chosen_step():
    output = run("explain", "r.json", r_json=request(PAPER_ITEMS, 63)).output
    assert re.search(r"6 +1,2 +2,3 +3\.2264 +64\.2453 +< chosen", output)
    assert json.loads(run("explain", "c.csv", "--json", c_csv=LIST).stdout)[
        "bound_m"
    ] == pytest.approx(0.586, abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve nowhere.csv", "nowhere.csv: No such file"),
        ("solve .", "Is a directory"),
        ("solve c.pdf", "give a packing list"),
        ("solve list.json", "not an object"),
        ("solve c.csv --target nan", "target.cg_m"),
        ("solve c.csv --tolerance 1", "add --target"),
        ("solve c.csv --vehicle semi", "eu-semi-trailer"),
        ("solve c.csv --vehicle bad.toml", "not valid TOML"),
        ("solve c.csv --vehicle list.json", "list.json: the payload is not an object"),
        ("solve c.csv --target 1 --sheet c.csv", "must end in .html"),
        ("solve c.csv --target 1 --sheet no/plan.html", "cannot write"),
        ("solve c.csv --column mass=a", "ROLE=HEADER"),
        ("solve c.csv --column weight=mass", 'no column is called "mass"'),
        ("solve c.csv --encoding klingon", "--encoding"),
        ("solve c.csv --target 3parsecs", "is not a length"),
        ("solve c.csv --route Ulm,Graz", "--column destination="),
        ("solve c.csv --route Ulm,Graz,ULM", "stands twice"),
        ("solve c.csv --route ,", "stops"),
        ("solve list.json --route Ulm", "--route is for a packing list"),
        ("solve b.jsonl --route Ulm", "--route is for a packing list"),
        ("explain list.json", "not an object"),
        ("send a/b c.csv", "cannot be an id"),
        ("run --broker nonsense", "LOADTRIM_BROKER"),
        ("run --config bad.toml", "not valid TOML"),
        ("run --local-broker --broker ws://127.0.0.1", "--local-broker needs"),
    ],
)
def test_a_mistake_ends_in_a_message(arguments, message, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("logging.root.handlers", [])
    result = run(*arguments.split(), c_csv=LIST, list_json="[]", bad_toml="=")
    assert result.exit_code == 2
    assert message in result.stderr


TOUR = (
    "Item,Length (m),Height (m),Weight (kg),Deliver to\n"
    'a,2,1,900,Ulm\nb,2,,800,"<b>Graz, AT"\nc,2,1,700,Linz\n'
)


def test_a_route_orders_the_load_and_names_its_stops():
    options = ["--vehicle", "rigid-18t", "--route", 'Linz, Ulm, "<b>Graz, AT"']
    result = run("solve", "t.csv", *options, "--json", t_csv=TOUR)
    assert [i["id"] for i in json.loads(result.stdout)["placement"]["items"]] == ["b", "a", "c"]
    output = run("solve", "t.csv", *options, "--sheet", "p.html").output
    assert re.search(r"1 Linz +2,400 kg.*\n2 Ulm +1,700 kg.*\n3 <b>Graz, AT +800 kg", output)
    assert "one stop" not in output
    page = Path("p.html").read_text(encoding="utf-8")
    assert page.count("&lt;b&gt;Graz, AT") == 4  # in the key, the legs, the sequence and its stop
    assert "No height was given for 1 of 3 items" in page


def test_destinations_with_no_route_are_warned_of_with_the_verdict():
    options = ["solve", "t.csv", "--vehicle", "rigid-18t"]
    output = run(*options, "--sheet", "p.html", t_csv=TOUR).output
    assert re.search(r"Warning: .* planned as one stop.*--route", output.split("\n\n")[0])
    assert "planned as one stop" in Path("p.html").read_text(encoding="utf-8").split("<dl>")[0]
    result = run(*options, "--json")
    assert len(json.loads(result.stdout)["placement"]["legs"]) == 1
    assert "planned as one stop" in result.stderr


def test_a_target_and_a_tolerance_take_units():
    result = run("solve", "c.csv", "--target", "5ft", "--tolerance", "13in", "--json", c_csv=LIST)
    assert json.loads(result.stdout)["placement"]["target_cg_m"] == 1.524
    assert result.exit_code == 0


@pytest.mark.parametrize(("payload_kg", "status"), [(8800, "ok"), (8799, "over_limit")])
def test_a_vehicle_with_only_a_deck_and_a_payload_is_planned(payload_kg, status):
    van = {"deck_length_m": 5, "max_payload_kg": payload_kg}
    output = run("solve", "c.csv", "--vehicle", "v.json", c_csv=LIST, v_json=van).output
    assert output.startswith(status.replace("_", " ").upper())
    assert "Add --target" not in output
    asked = request([item("a", 2, 8800)], vehicle=van)
    batch = run("solve", "b.jsonl", "--json", b_jsonl=asked)
    assert json.loads(batch.stdout)["placement"]["status"] == status
    assert "Add --target or --vehicle" in run("solve", "c.csv").output


def test_a_figure_that_no_road_vehicle_has_is_noted():
    result = run("solve", "c.csv", "--vehicle", "v.json", c_csv=LIST, v_json={"deck_length_m": 48})
    assert "No road vehicle has a deck 48 m long" in result.output
