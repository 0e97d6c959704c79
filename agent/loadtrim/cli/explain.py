import json
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import Request
from loadtrim_protocol.codec import validate

from ..core.planning.balance.explanation import explanation
from ..report.terminal.console import print_table, say
from . import Failure
from .output import json_option, show_notes
from .source import (
    file_argument,
    packing_list_options,
    source_of,
    target_option,
)

_MAX_ROWS = 600  # the whole table of a truck with 35 items


@click.command()
@file_argument
@target_option
@packing_list_options
@json_option
def explain(file: Path, as_json: bool, **options: Any) -> None:
    """Show the bubble algorithm's working for a load.

    Prints the segments by density, the T, E, D and S table, the chosen step and the worst-case
    bound. FILE is a request or a packing list; stops, widths and the vehicle play no part.

    \b
    Example:
      loadtrim explain cargo.csv --target 6.5
    """
    source = source_of(file, options)
    request = validate(source.fields, Request)
    if not request.manifest.items:
        raise Failure(f"{file} has no items, so there is nothing to explain")
    working = explanation(request.manifest, request.target)
    if as_json:
        click.echo(json.dumps(working))
    else:
        _show(working)
    show_notes(source.notes, as_json)


def _show(working: dict[str, Any]) -> None:
    print_table(
        ["segment", "item", "a (m)", "p (kg)", "b (m)", "density"],
        (
            [
                str(n),
                s["id"],
                *(f"{v:.4f}" for v in (s["a"], s["p"], s["b"], s["p"] / (s["a"] + s["b"]))),
            ]
            for n, s in enumerate(working["segments"], 1)
        ),
        left=("item",),
    )
    steps, chosen = working["steps"], working.get("chosen")
    step = chosen["k"] if chosen else 0
    first = max(0, min(step - _MAX_ROWS // 2, len(steps) - _MAX_ROWS))
    say()
    print_table(
        ["k", "T", "E", "D", "S", ""],
        (
            [
                str(s["k"]),
                "{},{}".format(*s["T"]),
                "{},{}".format(*s["E"]),
                f"{s['D']:.4f}",
                f"{s['S']:.4f}",
                "< chosen" * (s["k"] == step),
            ]
            for s in steps[first : first + _MAX_ROWS]
        ),
    )
    if len(steps) > _MAX_ROWS:
        say(f"{_MAX_ROWS} of {len(steps):,} steps are shown; --json has them all.")
    say()
    if chosen:
        say(f"Step {step} is nearest {chosen['target_cg_m']:g} m: {' '.join(chosen['order'])}")
        say(f"CG {chosen['joined']['a']:.4f} m, deviation {chosen['deviation_m']:.4f} m")
    reach = f"{steps[0]['S']:.4f} to {steps[-1]['S']:.4f} m"
    say(f"Worst-case bound for a target from {reach}: {working['bound_m']:.4f} m")
