"""The template environment, for any page that shows the drawings."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from loadtrim_protocol.text import printable

from .scale import WIDTH


@cache
def templates() -> Environment:
    """A page imports `drawings.html` for its macros, and includes `drawings.css`."""
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_finished,
    )
    environment.globals["width"] = WIDTH
    return environment


def _finished(value: object) -> object:
    if isinstance(value, float):
        return round(value, 1)
    # Markup from the template's own macros is a subclass, and keeps its line ends.
    return printable(value) if type(value) is str else value
