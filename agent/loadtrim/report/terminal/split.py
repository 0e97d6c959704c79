"""A split on the terminal."""

from ..split import SplitReport
from .console import print_table, say


def show_split(report: SplitReport) -> None:
    say("  ".join(report.verdict), "bold red" if report.left else "bold green")
    for warning in report.warnings:
        say(f"  Warning: {warning}", "yellow")
    if rows := report.table:
        say()
        print_table([*rows[0]], ([*row.values()] for row in rows), left=report.text_columns)
    if report.left:
        say()
        say(report.left_in_full, "red")
