"""What the agent would say of a load, with no broker."""

import json

import loadtrim
from loadtrim.cab.load import VehicleView
from loadtrim.service.findings import Findings, Overload, shows_an_overload
from loadtrim.service.state import Inputs, VehicleState
from loadtrim.service.summary import summary_of
from loadtrim_protocol import State, encode

from .harness import RIGID

SEQ = 5
REVS = {"manifest": 3, "target": None, "vehicle": 1}


def load_of(items, vehicle=RIGID, target=None, more_kg=None, check_seq=SEQ, **trip):
    """With `more_kg`, it was weighed, and those groups read so much more than planned."""
    inputs = {"manifest": {"items": items} | trip, "vehicle": vehicle, "target": target}
    placement = loadtrim.solve(inputs).model_copy(update={"seq": SEQ, "time": "now"})
    check, findings = None, Findings()
    if more_kg is not None:
        planned = placement.legs[0].axles_kg
        axles = {name: kg + more_kg.get(name, 0) for name, kg in planned.items()}
        check = loadtrim.check(inputs | {"weighing": {"axles_kg": axles}})
        check = check.model_copy(update={"seq": check_seq})
        overload = Overload(set(axles), None) if shows_an_overload(check.model_dump()) else None
        findings = Findings(encode(check), overload)
    contents = {slot: json.dumps(fields) for slot, fields in inputs.items() if fields}
    summary = summary_of(VehicleState(Inputs(contents), SEQ, encode(placement), findings=findings))
    state = State.model_validate(inputs | {"revs": REVS, "seq": SEQ, "summary": summary})
    return VehicleView(state, placement, check)
