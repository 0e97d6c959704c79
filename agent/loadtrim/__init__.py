"""Plans how to stow cargo for a target centre of gravity and legal axle loads."""

from .report.answers import check, solve

__all__ = ["check", "solve"]
