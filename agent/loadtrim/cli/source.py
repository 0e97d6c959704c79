"""The options that say which load is meant. All commands that read one share them."""

import csv
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol.limits import MAX_STOP

from ..core.conversions import KILOGRAMS, METRES
from ..reading.packing_list.options import ROLES, Options, named_columns
from ..reading.packing_list.route import named_route
from ..reading.requests.documents import read_vehicle
from ..reading.requests.securing import BODIES, FRICTIONS
from ..reading.requests.source import Overrides, Source, read_source
from . import several
from .measures import LENGTH

file_argument = click.argument("file", type=click.Path(path_type=Path))
target_option = click.option(
    "--target",
    type=LENGTH,
    help="The CG to aim for, from the front wall: metres, or as in 24ft.",
)


def _columns(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    try:
        return named_columns(pairs)
    except ValueError as fault:
        raise click.BadParameter(str(fault)) from None


def _route(_: click.Context, __: click.Parameter, text: str | None) -> tuple[str, ...]:
    if text is None:
        return ()
    try:
        (cells,) = csv.reader([" ".join(text.split())], skipinitialspace=True)
        names = named_route(cells)
    except csv.Error:
        names = ()
    except ValueError as fault:
        raise click.BadParameter(str(fault)) from None
    if not 0 < len(names) <= MAX_STOP:
        raise click.BadParameter(f"write 1 to {MAX_STOP:,} stops, as in Metz,Dijon,Lyon")
    return names


def _friction(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    name = "-".join(word for word in re.split(r"[-/ ]+", text.lower()) if word != "on")
    if named := FRICTIONS.get(name.replace("aluminum", "aluminium")):
        return named
    with suppress(ValueError):
        if 0.01 <= (friction := float(text.replace(",", "."))) <= 1:
            return friction
    raise click.BadParameter(f"write a number from 0.01 to 1, or one of {', '.join(FRICTIONS)}")


stowing_options = several(
    click.option(
        "--turn",
        is_flag=True,
        help="Let items stand a quarter turned on the floor, unless the file says no.",
    ),
    click.option(
        "--stack",
        is_flag=True,
        help="Let items stand on each other, within the file's rules, unless it says no.",
    ),
    click.option(
        "--prefer-gap",
        is_flag=True,
        help="Keep the rows full and leave one gap to block, instead of thinning them.",
    ),
    click.option(
        "--body",
        type=click.Choice(list(BODIES), case_sensitive=False),
        help="Count straps, for walls of EN 12642 XL or L, an L with curtains, or none.",
    ),
    click.option(
        "--friction",
        metavar="NUMBER_OR_NAME",
        callback=_friction,
        help="Count straps at this friction, such as 0.4 or wood-plywood. By default, 0.3.",
    ),
)
planning_options = several(
    target_option,
    click.option("--tolerance", type=LENGTH, help="In metres, or as in 2in. By default, 0.001."),
    click.option("--method", type=click.Choice(["best", "bubble"]), help="By default, best."),
    click.option("--vehicle", metavar="PRESET_OR_FILE", help="See `loadtrim presets`."),
    stowing_options,
)
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
packing_list_options = several(
    click.option(
        "--length-unit", type=click.Choice(list(METRES)), help="Where the list gives none."
    ),
    click.option(
        "--weight-unit", type=click.Choice(list(KILOGRAMS)), help="Where the list gives none."
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(_MARKS)),
        metavar="point|comma",
        help="The list's decimal mark.",
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_columns,
        help=f"Which column holds what; ROLE= for none. Roles: {', '.join(ROLES)}.",
    ),
    click.option(
        "--route",
        metavar="A,B,C",
        callback=_route,
        help="The list's pickups and destinations, in driving order.",
    ),
    click.option("--encoding", metavar="NAME", help="The list's code page, such as cp1250."),
    click.option("--worksheet", metavar="NAME", help="Where several in a workbook list cargo."),
)


def overrides_in(options: Mapping[str, Any]) -> Overrides:
    """From the values that click gives a command, whichever of these options it has."""
    names = {"cg_m": "target", "tolerance_m": "tolerance", "method": "method"}
    target = {key: options[n] for key, n in names.items() if options.get(n) is not None}
    vehicle = options.get("vehicle")
    return Overrides(
        target,
        None if vehicle is None else read_vehicle(vehicle),
        turn=options.get("turn", False),
        stack=options.get("stack", False),
        prefer_gap=options.get("prefer_gap", False),
        body=options.get("body"),
        friction=options.get("friction"),
        fleet=options.get("fleet"),
    )


def source_of(file: Path, options: Mapping[str, Any], for_an_agent: bool = False) -> Source:
    return read_source(file, list_options_in(options), overrides_in(options), for_an_agent)


def list_options_in(options: Mapping[str, Any]) -> Options:
    return Options(
        length_unit=options["length_unit"],
        weight_unit=options["weight_unit"],
        decimal=_MARKS.get(options["decimal"]),
        columns=options["column"],
        encoding=options["encoding"],
        worksheet=options["worksheet"],
        route=options["route"],
        turn=options.get("turn", False),
        stack=options.get("stack", False),
    )
