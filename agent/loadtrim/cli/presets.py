import json
import tomllib

import click

from ..core.vehicle.presets import names, source
from ..report.terminal.console import print_table
from .output import json_option


@click.command()
@click.argument("name", required=False)
@json_option
def presets(name: str | None, as_json: bool) -> None:
    """List the built-in vehicles, or print one as a file to edit.

    They hold typical figures. Your vehicle's plate and an empty weighing replace them.

    \b
    Example:
      loadtrim presets rigid-18t > my-truck.toml
    """
    if as_json:
        click.echo(json.dumps(tomllib.loads(source(name)) if name else names()))
    elif name:
        click.echo(source(name), nl=False)
    else:
        rows = ([each, source(each).splitlines()[0].removeprefix("# ")] for each in names())
        print_table(["preset", "vehicle"], rows, left=("preset", "vehicle"))
