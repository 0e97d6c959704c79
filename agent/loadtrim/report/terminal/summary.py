"""The agent's summary on the terminal."""

from loadtrim_protocol import Summary

from ..lamp import Tone, lamp_of
from .console import say

_COLOURS: dict[Tone, str] = {"stop": "red", "doubt": "yellow", "idle": "yellow", "go": "green"}


def show_summary(name: str, summary: Summary) -> None:
    tone, headline, meaning = lamp_of(summary)
    go = "GO" if tone == "go" else "NO GO"
    say(f"{name}  {go}: {headline}  {meaning}", f"bold {_COLOURS[tone]}")
