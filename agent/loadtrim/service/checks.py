"""From a weighing and a vehicle's state to its check and findings. No I/O, and no clock."""

from functools import partial
from typing import NamedTuple

from cachetools import LRUCache

from loadtrim_protocol import Encoding, Manifest, ProtocolError, Target, Vehicle, Weighing, decode
from loadtrim_protocol.codec import pack, unpack_own
from loadtrim_protocol.facts import Breach, Caution
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..core.advice.check import judge
from ..core.advice.papers import Papers, papers_of
from ..core.advice.remedies import REMEDY_STEPS
from ..core.planning.problem.planned import Planned
from ..report.wire import Fields, worded_check, worded_remedy, worded_warning
from .findings import STILL_OVERLOADED, Findings, overload_after_weighing, shows_an_overload
from .jobs import Job, Searcher
from .shortening import shortened
from .state import VehicleState

_CACHED_ITEMS = 4000  # about 6 MB


class Checked(NamedTuple):
    """A weighing that has its verdict, but no remedies yet."""

    weighing: Weighing
    papers: Papers
    check: Fields
    findings: Findings  # with this check in them
    is_over: bool  # now, or on any leg


class _Parsed(NamedTuple):
    papers: Papers
    refusals: list[Fields]  # the placement's warnings about refused inputs, which a check repeats


class Checker:
    """A scale reports far more often than the inputs change, so those stay parsed."""

    def __init__(self, encoding: Encoding, search: Searcher) -> None:
        self._search = search
        self._packed = partial(pack, encoding=encoding)
        self._parsed: LRUCache[tuple[str, int], _Parsed] = LRUCache(_CACHED_ITEMS, _size)

    def check(self, name: str, state: VehicleState, payload: bytes, time: str) -> Checked:
        """Raises ProtocolError."""
        weighing, key = decode(payload, Weighing), (name, state.seq)
        if key not in self._parsed:
            self._parsed[key] = _parsed(state)
        papers, refusals = self._parsed[key]
        judged = judge(weighing, papers, steps=0)
        overload = state.findings.overload
        if overload or judged.overloaded:
            overload = overload_after_weighing(overload, weighing, judged, state.inputs.loading())
        check: Fields = worded_check(judged) | {"seq": state.seq, "time": time}
        if overload and not shows_an_overload(check):
            check["warnings"].append(worded_warning(Caution(code=STILL_OVERLOADED)))
        check["warnings"] += refusals
        findings = Findings(self._packed(check), overload, time)
        return Checked(weighing, papers, check, findings, bool(judged.overloaded))

    def with_remedies(self, checked: Checked) -> bytes:
        """The check as it is published. Raises Postponed."""
        job = Job(_remedies, (checked.weighing, checked.papers))
        remedies = self._search(job, job.run)
        payload = self._packed(check := checked.check | {"remedies": remedies})
        return payload if len(payload) <= MAX_PAYLOAD_BYTES else shortened(check, self._packed)


def _remedies(weighing: Weighing, papers: Papers) -> list[Fields]:
    return list(map(worded_remedy, judge(weighing, papers, REMEDY_STEPS).remedies))


def _size(parsed: _Parsed) -> int:
    return 4 + len(parsed.papers.manifest.items)


def _parsed(state: VehicleState) -> _Parsed:
    if not state.placement:
        return _Parsed(_papers(state, None), [])
    stored = unpack_own(state.placement)
    breaches = list(map(Breach.model_validate, stored["violations"]))
    planned = Planned(
        stored["status"], stored["proven"], stored["missing"], stored["items"], violations=breaches
    )
    refusals = [each for each in stored["warnings"] if each["code"] == "input_refused"]
    return _Parsed(_papers(state, planned), refusals)


def _papers(state: VehicleState, placement: Planned | None) -> Papers:
    held, vehicle = state.inputs.contents, None
    if "vehicle" in held:
        try:
            vehicle = decode(held["vehicle"].encode(), Vehicle)
        except ProtocolError as refusal:
            advice = f"vehicle is no longer accepted ({refusal.error.message}); send it again"
            raise ProtocolError("invalid", advice, "vehicle") from None
    if not placement or "manifest" in placement.missing or "manifest" not in held:
        return papers_of(vehicle, placement=placement)
    manifest = Manifest.model_validate_json(held["manifest"])
    target = Target.model_validate_json(held["target"]) if "target" in held else None
    return papers_of(vehicle, manifest, target, placement)
