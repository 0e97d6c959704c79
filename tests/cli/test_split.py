"""`loadtrim split`, as a dispatcher uses it."""

import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from ..commands import run
from ..loads import item

ORDER = """\
Item,Qty,L x W x H (cm),Weight each (kg),Stop,Consignment,Priority
<b>tiles,40,120x80x100,600,1,,2
oil,12,120x100x120,500,2,K7,1
"""
SEMI = ("--vehicle", "eu-semi-trailer")


def loads_in(result):
    return [load["placement"]["items"] for load in json.loads(result.stdout)["split"]["loads"]]


def test_it_shows_a_line_for_each_vehicle_and_the_bound():
    result = run("split", "order.csv", *SEMI, order_csv=ORDER)
    assert result.exit_code == 0
    assert result.output.startswith("OK  2 vehicles carry the whole order. Fewer cannot do.")
    lines = re.findall(r"eu-semi-trailer +(\d+) +([\d,]+) kg +\d+% +\w+ \d+%", result.output)
    assert sum(int(pieces) for pieces, _ in lines) == 52
    assert sum(int(weight.replace(",", "")) for _, weight in lines) == 30_000


def test_kinds_have_counts_and_costs_and_cargo_that_is_left_is_named_and_written():
    fleet = ("--vehicle", "rigid-18t:1@450.5", "--vehicle", "van-3500kg:0@90")
    result = run("split", "order.csv", *fleet, "--left-over", "rest.csv", order_csv=ORDER)
    assert result.exit_code == 1
    assert re.match(
        r"CARGO LEFT  1 vehicle carries \d+ of 52 pieces, at a cost of 450.50", result.output
    )
    rest = Path("rest.csv").read_text()
    assert ("tiles" in rest, "oil" in rest) == (True, False)  # the oil is first in priority


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_each_load_is_written_as_a_list_that_solves_to_the_same_plan(suffix):
    options = ("--turn", "--lists", f"load.{suffix}", "--json")
    result = run("split", "order.csv", *SEMI, *options, order_csv=ORDER)
    assert "read back" not in result.stderr
    for number, items in enumerate(loads_in(result), 1):
        again = run("solve", f"load-{number}.{suffix}", *SEMI, "--json")
        assert json.loads(again.stdout)["placement"]["items"] == items
    assert len(list(Path().glob("load-*"))) == 2


def test_a_list_is_never_written_over_the_order():
    result = run("split", "load-2.csv", *SEMI, "--lists", "load.csv", **{"load-2_csv": ORDER})
    assert (result.exit_code, Path("load-2.csv").read_text()) == (2, ORDER)
    assert not Path("load-1.csv").exists()


def test_the_sheet_has_an_overview_and_each_vehicle_and_keeps_text_as_text():
    run("split", "order.csv", *SEMI, "--body", "xl", "--sheet", "all.html", order_csv=ORDER)
    html = Path("all.html").read_text()
    assert "2 vehicles carry the whole order" in html
    assert html.count("Loading sequence") == 2
    assert ("<b>tiles" in html, "&lt;b&gt;tiles" in html) == (False, True)
    ids = re.findall(r' id="([^"]+)"', html)
    assert len(ids) == len(set(ids))


def test_solve_names_the_command_where_one_vehicle_is_too_few():
    result = run("solve", "order.csv", *SEMI, order_csv=ORDER)
    assert "at least 2 such vehicles" in result.output
    assert "loadtrim split" in result.output


def test_a_batch_gives_one_response_a_line():
    fleet = [{"vehicle": {"preset": "van-3500kg"}}]
    lines = [
        json.dumps({"id": name, "manifest": {"items": [item("a", length, 100)]}, "fleet": fleet})
        for name, length in (("short", 1), ("long", 9))
    ]
    result = run("split", "all.jsonl", "--json", all_jsonl="\n".join(lines))
    answers = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(each["id"], each["split"]["left"]) for each in answers] == [
        ("short", []),
        ("long", ["a"]),
    ]
    assert result.exit_code == 1


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ((), "--vehicle"),
        (("--vehicle", "rigid-18t:two"), "VEHICLE:COUNT"),
        ((*SEMI, "--vehicle", "rigid-18t@3"), "every kind a cost"),
        (("--vehicle", "lorry"), "lorry"),
        ((*SEMI, "--send", "a,a"), "named twice"),
        ((*SEMI, "--send", "a"), "nothing was sent"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, said):
    result = run("split", "order.csv", *options, order_csv=ORDER)
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_progress_shows_on_a_terminal_and_stays_out_of_the_answer():
    Path("order.csv").write_text(ORDER.replace(",40,", ",900,"))
    at_once = "import loadtrim.cli.split as s; s._LONG_S = 0; from loadtrim.cli import main; main()"
    ours, theirs = pty.openpty()
    command = [sys.executable, "-c", at_once, "split", "order.csv", *SEMI, "--json"]
    with Path("answer").open("w") as answer:
        environment = os.environ | {"TERM": "xterm"}
        process = subprocess.Popen(command, stdout=answer, stderr=theirs, env=environment)
    os.close(theirs)
    shown = b""
    with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
        while more := terminal.read(4096):
            shown += more
    assert process.wait() == 0
    assert re.search(rb"Planning \d+ vehicles", shown)
    assert json.loads(Path("answer").read_text())["split"]["left"] == []
