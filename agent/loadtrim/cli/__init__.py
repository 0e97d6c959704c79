"""The command line: one module a command, imported only when it is used.

A command reads its options, calls `reading`, the core or an agent, and prints a `report`. It does
no planning of its own. This module imports only click, so that `--help` is quick.
"""

import gc
import io
import os
import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., None])

# Each command's line in the help. They stand here so that the help imports none of the commands.
COMMANDS = {
    "demo": "Load a truck over real MQTT, with a broker of its own.",
    "solve": "Plan a load from a file, with no broker.",
    "split": "Share an order out over the fewest or cheapest vehicles.",
    "check": "Judge a scale ticket, and say what to do about it.",
    "explain": "Show the bubble algorithm's working for a load.",
    "presets": "List the built-in vehicles, or print one as a file to edit.",
    "run": "Run the agent until it is stopped.",
    "send": "Publish a vehicle's load, and print the agent's placement.",
    "watch": "Follow one vehicle, or all, until Ctrl-C.",
    "cab": "Serve a live page for a tablet on a forklift or in the cab.",
    "can": "Publish a truck's axle weights from its J1939 bus.",
    "health": "Exit with 0 if the agent is online, and 1 if not.",
}


class Failure(click.ClickException):
    """The command could not give a verdict. Exit code 1 is kept for a verdict other than ok."""

    exit_code = 2

    def __init__(self, reason: object) -> None:
        from loadtrim_protocol.text import printable

        super().__init__(printable(str(reason)))


def several(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator for options that commands share, listed as they appear in the help."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _imported(name: str) -> ModuleType:
    """What an import makes lives as long as the process, so the garbage collector is kept off it.

    That makes a short command quicker, both at its start and at its exit.
    """
    if name not in sys.modules:
        # Our arrays hold integers, so the threads that numpy starts for floats would only idle.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.disable()
        try:
            import_module(name)
            gc.freeze()
        finally:
            gc.enable()
    return sys.modules[name]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(_imported(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            from loadtrim_protocol import ProtocolError

            from ..reading.textfile import FileError

            if isinstance(error, FileError | ProtocolError):
                raise Failure(error) from None
            raise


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
