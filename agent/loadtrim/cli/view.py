"""A placement on the terminal. Text from a message is never read as markup or control codes."""

from collections.abc import Iterable, Mapping, Sequence

import click
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from loadtrim_protocol import Error, Item, Placement
from loadtrim_protocol.text import printable

from ..core.advice.part_load import PartLoad, must_leave
from ..report.display import SECURING, UNITS, Units, has_vehicle, is_stacked, summary, verdict
from ..report.instructions import Instruction, changes, heading, instructions, part_load_verdict
from ..report.sequence import Line, columns_of, lines_of
from ..report.terminal.deck import DeckSize, deck_picture

_COLOURS = {"ok": "green", "waiting": "yellow", "off_target": "yellow"}

units_option = click.option(
    "--units",
    type=click.Choice(list(UNITS)),
    default="metric",
    callback=lambda _context, _option, name: UNITS[name],
    help="For what is shown; us is feet and pounds. JSON stays metric.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style), soft_wrap=True)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[str] = ()
) -> None:
    """Columns are set to the right, but for those named in `left`."""
    table = Table(box=None, pad_edge=False)
    for header in headers:
        side: JustifyMethod = "left" if header in left else "right"
        table.add_column(Text(printable(header)), justify=side, overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = _console()
    with console.capture() as captured:
        console.print(table)
    for line in captured.get().splitlines():
        click.echo(line.rstrip())


def figures_line(placement: Placement, units: Units, targeted: bool) -> str:
    return ", ".join(f"{label} {figure}" for label, figure in summary(placement, units, targeted))


def show_error(error: Error) -> None:
    say(f"REFUSED ({error.code})  {error.message}", "red")


def show(
    placement: Placement,
    units: Units,
    manifest: Sequence[Item] = (),
    deck: DeckSize | None = None,
    with_items: bool = True,
    *,
    targeted: bool = False,
    warnings: Sequence[str] = (),
    stop_names: Mapping[int, str] | None = None,
    choices: Sequence[Instruction] | None = None,
    part: PartLoad | None = None,
) -> None:
    """All after `units` adds detail that a placement does not carry, where the caller knows it."""
    names = stop_names or {}
    headline = _show_headline(placement, units, manifest)
    targeted = targeted or _answers_target(placement)
    _show_figures(placement, units, targeted, warnings)
    show_choices(instructions(placement.remedies, units) if choices is None else choices)
    part = part if part and part.placement.items else None
    # Of two loading sequences, a loader could follow the wrong one.
    with_sequence = with_items and not (part and must_leave(placement))
    _show_plan(placement, units, manifest, deck, names, with_sequence)
    if part:
        say()
        say("  ".join(part_load_verdict(part, units)), "bold yellow")
        _show_figures(part.placement, units, targeted)
        _show_plan(part.placement, units, part.request.manifest.items, deck, names, with_items)
        say()
        say(
            f"That plan is for a part load. The verdict on the whole load stays {headline}.",
            "bold red",
        )


def show_verdict(placement: Placement, units: Units) -> None:
    """The verdict and its figures, without the plan."""
    _show_headline(placement, units)
    _show_figures(placement, units, _answers_target(placement))


def _show_headline(placement: Placement, units: Units, manifest: Sequence[Item] = ()) -> str:
    headline, meaning = verdict(placement, units, manifest)
    say(f"{headline}  {meaning}", f"bold {_COLOURS.get(placement.status, 'red')}")
    for violation in placement.violations:
        say(f"  {units.sentence(violation.message)}", "red")
    return headline


def show_choices(choices: Sequence[Instruction]) -> None:
    if choices:
        say()
        say(heading(choices), "bold")
    for choice in choices:
        say(f"  - {choice.what}")
        if choice.how:
            say(f"    {choice.how}", "cyan")


def _show_figures(
    placement: Placement, units: Units, targeted: bool, warnings: Sequence[str] = ()
) -> None:
    for notice in placement.warnings:
        say(f"  Warning: {units.sentence(notice.message)}", "yellow")
    for warning in warnings:
        say(f"  Warning: {warning}", "yellow")
    if is_stacked(placement):
        say(f"  {SECURING}", "yellow")
    if figures := figures_line(placement, units, targeted):
        say(figures)
    for change in changes(placement):
        say(change)


def _show_plan(
    placement: Placement,
    units: Units,
    manifest: Sequence[Item],
    deck: DeckSize | None,
    names: Mapping[int, str],
    with_items: bool,
) -> None:
    if not placement.items:
        return
    items = {item.id: item for item in manifest}
    say()
    for line in deck_picture(
        placement, items, deck or DeckSize(), min(_console().width, 78), units
    ):
        say(line)
    if has_vehicle(placement) or len(placement.legs) > 1:
        say()
        _show_legs(placement, units, names)
    if with_items:
        say()
        _show_items(placement, items, units, names)


def _answers_target(placement: Placement) -> bool:
    """An agent may hold a target that the caller knows nothing of."""
    return placement.status == "off_target" or (placement.revs or {}).get("target") is not None


def _stop(stop: int, names: Mapping[int, str]) -> str:
    return f"{stop} {names[stop]}" if stop in names else str(stop)


def _show_legs(placement: Placement, units: Units, names: Mapping[int, str]) -> None:
    limited = has_vehicle(placement)
    rows = [
        [
            _stop(leg.stop, names),
            units.weight(leg.weight_kg),
            units.length(leg.cg_m),
            units.span(*leg.window_m) if leg.window_m else "none" * limited,
            *map(units.weight, leg.axles_kg.values()),
        ]
        for leg in placement.legs
    ]
    legal = "legal CG" * limited
    print_table(
        ["to stop", "cargo", "CG", legal, *placement.legs[0].axles_kg],
        rows,
        left=["to stop"] * bool(names),
    )


def _show_items(
    placement: Placement, items: Mapping[str, Item], units: Units, names: Mapping[int, str]
) -> None:
    lines = lines_of(columns_of(placement, items))
    shared = len(lines) < len(placement.items)
    rows = [_cells(line, units, names if len(placement.legs) > 1 else None) for line in lines]
    headers = [header for header in rows[0] if any(row[header] for row in rows)]
    left = ["item", "stand", "label"] + ["stop"] * bool(names)
    print_table(
        ["each" if header == "weight" and shared else header for header in headers],
        ([row[header] for header in headers] for row in rows),
        left,
    )


def _cells(line: Line, units: Units, stop_names: Mapping[int, str] | None) -> dict[str, str]:
    """`stop_names` is None for a load with one stop."""
    first, last, item = line.first.placed, line.last.placed, line.first.item
    left = "" if first.left_m is None else units.length(first.left_m)
    if not item and first.left_m is not None and last.left_m and len(line.rows[0]) > 1:
        left = units.span(first.left_m, last.left_m)  # with no widths, they may not touch
    return {
        "#": "" if first.on else line.numbers,
        "item": line.ids,
        "stand": line.arrangement,
        "from": units.length(first.start_m),
        "to": units.length(last.end_m),
        "from left": left,
        "turned": "yes" if first.turned else "",
        "weight": units.weight(item.weight_kg) if item else "",
        "stop": _stop(item.stop, stop_names) if item and stop_names is not None else "",
        "aboard": "yes" if line.first.aboard else "",
        "new place": "yes" if line.first.displaced else "",
        "label": (item and item.label) or "",
    }


def _console() -> Console:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 500  # a pipe has no edge at which to fold a cell
    return console
