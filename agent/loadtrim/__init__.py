"""Plans how to stow cargo for a target centre of gravity and legal axle loads."""

from typing import TYPE_CHECKING

__all__ = ["check", "solve", "split"]

if TYPE_CHECKING:
    from .report.answers import check, solve, split
else:
    # The planner is imported when it is first used, so that `loadtrim --help` need not wait for it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .report import answers

        globals()[name] = getattr(answers, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
