"""What the agent would make of an edit, worked out before anything is sent."""

from loadtrim_protocol import Edit, Placement

from ..core.edits import only_progress
from ..core.planning.planner import History, place
from ..core.planning.problem.load import Load
from ..core.planning.problem.published import placed_items
from ..core.vehicle.rig import rig_of
from ..report import sentences
from ..report.units import Units
from ..report.wire import worded_placement
from .load import VehicleView
from .orders import Dispatch


def foreseen(load: VehicleView, change: Dispatch) -> Placement:
    """The placement that would answer this edit."""
    assert isinstance(change.content, Edit)
    request, manifest = load.request, load.manifest_after(change.content)
    earlier = placed_items(load.placement.items if load.placement else ())
    history = History(earlier, only_progress(request.manifest, manifest))
    planned = place(Load(manifest), request.target, rig_of(request.vehicle), history)
    return Placement.model_validate(worded_placement(planned))


def objection(load: VehicleView, after: Placement, units: Units) -> str | None:
    """How that plan is worse than the present one, if it is."""
    before = load.placement
    if after.violations:
        return sentences.of_the_plan(after.violations[0], units)
    if before is None:
        return None
    if after.status == "off_target" != before.status:
        return "The load would miss its target."
    had = {warning.code: warning.count or 1 for warning in before.warnings}
    for warning in after.warnings:
        if warning.code == "blocked" and (warning.count or 1) > had.get("blocked", 0):
            return sentences.warning(warning, units)
    if _set_aside(after) > _set_aside(before):
        return "More cargo would have to be set aside at a later stop."
    return None


def _set_aside(placement: Placement) -> int:
    return sum(len(leg.set_aside or ()) for leg in placement.legs)
