"""Planning alone, for tests that have no use for the remedies that `solve` would search for."""

from loadtrim.core.planning.stateless import planned
from loadtrim.core.vehicle.rig import rig_of
from loadtrim.report.wire import worded_placement
from loadtrim_protocol import Placement, Request
from loadtrim_protocol.codec import validate


def placement_for(fields):
    request = validate(fields, Request)
    return Placement.model_validate(
        worded_placement(planned(request, rig_of(request.vehicle), unaimed=False))
    )
