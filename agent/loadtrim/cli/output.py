"""How a command's answer is printed: its units, JSON, and the notes below it."""

from collections.abc import Sequence

import click

from loadtrim_protocol.text import printable

from ..report.units import UNITS

units_option = click.option(
    "--units",
    type=click.Choice(list(UNITS)),
    default="metric",
    callback=lambda _context, _option, name: UNITS[name],
    help="For what is shown; us is feet and pounds. JSON stays metric.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


def show_notes(notes: Sequence[str], as_json: bool, warnings: Sequence[str] = ()) -> None:
    """Below the answer for people; beside it, on standard error, for programs.

    People have seen the warnings with the verdict, so only programs get them here.
    """
    if as_json:
        notes = [*(f"Warning: {warning}" for warning in warnings), *notes]
    if notes and not as_json:
        click.echo()
    for note in notes:
        click.echo(printable(note), err=as_json)
