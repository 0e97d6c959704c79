"""Lines, tables and lists of choices."""

from collections.abc import Iterable, Sequence

import click
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from loadtrim_protocol.text import printable

from ..instructions import Instruction, heading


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


def show_choices(choices: Sequence[Instruction]) -> None:
    if choices:
        say()
        say(heading(choices), "bold")
    for choice in choices:
        say(f"  - {choice.what}")
        if choice.how:
            say(f"    {choice.how}", "cyan")


def width() -> int:
    return _console().width


def _console() -> Console:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 500  # a pipe has no edge at which to fold a cell
    return console
