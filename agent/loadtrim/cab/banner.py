"""The lamp at the top of a vehicle's page, in the fuller words of its plan or its check."""

from ..report.check import verdict_of
from ..report.check_choices import warns
from ..report.headline import verdict
from ..report.lamp import NO_SUMMARY, NO_TRIP, Lamp, lamp_of
from ..report.units import Units
from .load import VehicleView

# The reason that a summary gives for each status of a current check that is no go.
_BY_THE_SCALE = {"over_limit": "over_limit", "incomplete": "in_doubt", "near_limit": "near_limit"}


def banner_of(load: VehicleView, units: Units) -> Lamp:
    """The tone is always the summary's."""
    summary, placement, check = load.state.summary, load.placement, load.current_check
    if placement is None:
        return NO_TRIP
    if summary is None:
        return NO_SUMMARY
    lamp = lamp_of(summary, load.name_of(load.at))
    if check:
        headline, meaning = verdict_of(check, units, load.vehicle, placement)
        if summary.reason == _BY_THE_SCALE.get(check.status):
            return Lamp(lamp.tone, f"WEIGHED: {headline}", meaning)
        if summary.reason == "loading":
            headline = headline if warns(check, "over_now") else lamp.headline
            return Lamp(lamp.tone, headline, f"Weighed. {meaning} {lamp.meaning}")
    _, by_the_papers = verdict(placement, units, load.request.manifest.items)
    if summary.reason == placement.status != "ok":
        return lamp._replace(meaning=by_the_papers)
    if summary.reason == "loading" and placement.status == "ok":
        return lamp._replace(meaning=f"The plan is ok. {lamp.meaning}")
    return lamp
