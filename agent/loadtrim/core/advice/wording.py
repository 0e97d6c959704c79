"""The parts that remedies' messages share."""

from collections.abc import Sequence

from loadtrim_protocol import NewTarget, Target

from ..planning.verdict.wording import metres
from ..units import from_m

_NAMED = 4


def some_items(ids: Sequence[str]) -> str:
    """By name if they are few. The remedy's own fields name them all."""
    if len(ids) > _NAMED:
        return f"{len(ids)} items"
    *others, last = (f'"{name}"' for name in ids)
    return f"{', '.join(others)} and {last}" if others else last


def new_target(target: Target | None) -> NewTarget | None:
    return NewTarget(cg_m=target.cg_m, tolerance_m=target.tolerance_m) if target else None


def with_target(message: str, target: Target | None) -> str:
    return f"{message}{f', for a target CG of {metres(from_m(target.cg_m))}' if target else ''}."
