"""The aim of a plan."""

from typing import Annotated, Literal

from .fields import Distance, Position, Rev, StopNumber, Strict, null_is


class Target(Strict):
    """Where the cargo's centre of gravity should be."""

    rev: Rev | None = None
    cg_m: Position
    """From the front wall."""
    tolerance_m: Annotated[Distance, null_is(0.001)] = 0.001
    """0 asks for the optimum."""
    method: Annotated[Literal["best", "bubble"], null_is("best")] = "best"
    at: StopNumber | None = None
    """It holds on leaving this stop, and is ignored at any other. By default 0, the depot."""
    from_remedy: bool | None = None
    """It only steers the plan away from an overload. To miss it does not make the summary no go."""
