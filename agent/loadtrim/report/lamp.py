"""The agent's summary as a colour and words. It decides nothing: only `go` gives green."""

from typing import Literal, NamedTuple

from loadtrim_protocol import Summary

Tone = Literal["stop", "doubt", "idle", "go"]
WORST_FIRST: tuple[Tone, ...] = ("stop", "doubt", "idle", "go")


class Lamp(NamedTuple):
    tone: Tone
    headline: str
    meaning: str


NO_TRIP = Lamp("idle", "NO TRIP", "The agent holds nothing for this vehicle.")
UNREADABLE = Lamp("doubt", "UNREADABLE", "The agent's answer cannot be read.")
NO_SUMMARY = Lamp("doubt", "NO VERDICT", "The agent gives no summary. It may need an upgrade.")

_NO_GO = {
    "over_limit": Lamp("stop", "OVER LIMIT", "Do not drive."),
    "does_not_fit": Lamp("stop", "DOES NOT FIT", "Do not load."),
    "weigh_again": Lamp(
        "stop",
        "WEIGH AGAIN",
        "A weighing was over a limit. Do not drive until a new one shows that it is mended.",
    ),
    "in_doubt": Lamp("doubt", "IN DOUBT", "A message was refused, or a weighing left a doubt."),
    "waiting": Lamp("idle", "WAITING", "An input is missing."),
    "off_target": Lamp("doubt", "OFF TARGET", "The CG is outside the target's tolerance."),
    "loading": Lamp("idle", "LOADING", "Do not drive until all is aboard."),
    "near_limit": Lamp("doubt", "NEAR LIMIT", "It is legal, but by less than the scale's error."),
    "unchecked": Lamp("doubt", "NO LIMITS CHECKED", "No vehicle with limits was given."),
}


def lamp_of(summary: Summary, place: str | None = None) -> Lamp:
    """`place` is the name of the stop, where that is known."""
    if summary.reason == "loading" and summary.to_unload:
        place = place or f"stop {summary.at}"
        left = f"{summary.to_unload} to come off and {summary.to_load} to go on"
        return Lamp("idle", "UNLOADING", f"Do not drive yet: {place} has {left}.")
    if summary.reason in _NO_GO:
        return _NO_GO[summary.reason]
    if not (summary.go and summary.reason == "ok"):  # a later release may have more reasons
        return Lamp("doubt", "NO GO", f"The agent's reason is {summary.reason}.")
    if summary.weighed:
        return Lamp("go", "WEIGHED: OK", "Within every limit given.")
    if not summary.aboard:
        return Lamp("go", "NO CARGO", "The vehicle may drive empty.")
    return Lamp("go", "PLAN OK", "Within every limit given, by the papers. It is not weighed.")
