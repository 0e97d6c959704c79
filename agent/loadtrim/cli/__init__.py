"""The command line: one module a command, imported only when it is used."""

import io
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

import click

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.text import printable

from ..reading.textfile import FileError

Command = TypeVar("Command", bound=Callable[..., None])

COMMANDS = (
    "demo",
    "solve",
    "check",
    "explain",
    "presets",
    "run",
    "send",
    "watch",
    "cab",
    "can",
    "health",
)


class Failure(click.ClickException):
    """The command could not give a verdict. Exit code 1 is kept for a verdict other than ok."""

    exit_code = 2

    def __init__(self, reason: object) -> None:
        super().__init__(printable(str(reason)))


def several(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator for options that commands share, listed as they appear in the help."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (FileError, ProtocolError) as error:
            raise Failure(error) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="loadtrim")
def main() -> None:
    """Plan how to stow cargo for a target centre of gravity (CG) and legal axle loads.

    \b
    Example:
      loadtrim solve cargo.csv --vehicle eu-semi-trailer --sheet plan.html
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
