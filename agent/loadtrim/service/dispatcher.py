"""From a vehicle's messages to its next state and placement. No I/O, and no clock.

A turn applies the messages in order by the rules of `state`, and plans once for the result. The
placement is then stamped with the revisions, the next `seq` and the warnings about refused inputs.

What must stay true:

- A refused message leaves the inputs' contents as they were, even if it is the planner that fails
  on it.
- `seq` rises with each placement that differs from the one before, and whenever a check
  must stop being current.
- A placement that was made under other rules is never published. It is judged again first.
- Any method may raise Postponed, which no `except Exception` catches.
  They return the new state and change none, so that costs nothing.
"""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import NamedTuple

from cachetools import LRUCache

from loadtrim_protocol import (
    Encoding,
    Error,
    Manifest,
    ProtocolError,
    Target,
    Vehicle,
)
from loadtrim_protocol.codec import pack, rev_in, unpack, unpack_own
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES
from loadtrim_protocol.topics import Input

from ..core.advice.remedies import REFUSALS, remedies
from ..core.edits import NoPlaceError, only_progress
from ..core.planning.planner import History, place
from ..core.planning.problem.load import Load
from ..core.planning.problem.planned import Planned
from ..core.vehicle.rig import rig_of
from ..report.wire import Fields, worded_placement
from .jobs import Job, Searcher
from .shortening import shortened
from .state import SLOTS, Inputs, Message, Slot, VehicleState, findings_after, receive, with_refusal

log = logging.getLogger(__name__)

INTERNAL = "a fault in loadtrim stopped this message, and nothing was changed; see the agent's log"
# Kept free in a placement, so that the warnings about refused inputs always fit.
_ROOM_FOR_WARNINGS = 8 * 1024
# Marks each warning that lasts until the stored load can be planned again.
_STORED = [{"cause": "stored"}]


class Turn(NamedTuple):
    state: VehicleState
    errors: list[tuple[Input, Error]]
    publish: bool  # the placement, whether new or repeated
    left: int = 0  # so many messages, at the end, need this placement and wait for the next turn


class _Cached(NamedTuple):
    digest: bytes  # of the manifest
    load: Load


class Dispatcher:
    def __init__(self, encoding: Encoding, cache_bytes: int, rules: str, search: Searcher) -> None:
        self._encoding, self._rules, self._search = encoding, rules, search
        self._loads: LRUCache[str, _Cached] = LRUCache(cache_bytes, _size)

    def turn(
        self, name: str, state: VehicleState, messages: Sequence[Message], time: str
    ) -> Turn | None:
        """Apply a vehicle's messages in order, and plan once for all of them.

        Items that are `loaded` go where the stored placement put them, as that is the one that
        the loader saw. If it cannot say where, and a newer one might, the turn ends early.

        None: the result could not be planned. Give them again one by one, so that only the
        message at fault is refused.
        """
        try:
            turn = self._all_at_once(name, state, messages, time)
        except Exception as fault:
            if messages[1:]:
                return None
            turn = self._failed(name, state, messages[0], fault, time)
        if not self.is_outdated(turn.state):
            return turn
        after = self.judged_again(name, turn.state, time)
        publish = turn.publish or after.placement != state.placement
        return turn._replace(state=after, publish=publish)

    def is_outdated(self, state: VehicleState) -> bool:
        return bool(state.placement) and state.rules != self._rules

    def judged_again(self, name: str, state: VehicleState, time: str) -> VehicleState:
        """The same inputs under today's rules. If those agree, the placement is untouched.

        But where there is a check, `seq` rises anyway. That check was judged by the old rules.
        """
        inputs, last = state.inputs, unpack_own(state.placement)
        try:
            # A plan that was ok and no longer is must be mended, even while it is being loaded.
            old = None if last["status"] == "ok" else inputs
            placement = self._planned(name, old, inputs, last)
            if all(placement.get(key) == last.get(key) for key in ("status", "items")):
                kept = ("moved", "displaced", "proven")
                placement |= {key: last[key] for key in kept if key in last}
            payload = self._stamped(placement, inputs, state.seq + 1, time, replanned=True)
        except Exception as fault:
            log.error("cannot judge the stored inputs of vehicle %s", name, exc_info=fault)
            unplanned = "The stored load could not be planned; see the agent's log."
            placement = _waiting_for(_no_longer_accepted(inputs) or {"manifest": unplanned})
            payload = self._stamped(placement, inputs, state.seq + 1, time, replanned=False)
        agree = unpack_own(payload) | {"seq": last["seq"], "time": last["time"]} == last
        if agree and not state.findings.check:
            return replace(state, rules=self._rules)
        return replace(state, seq=state.seq + 1, placement=payload, rules=self._rules)

    def _all_at_once(
        self, name: str, state: VehicleState, messages: Sequence[Message], time: str
    ) -> Turn:
        inputs, errors, publish = state.inputs, [], False
        seen, changed, left, findings = state.placement, False, 0, state.findings
        for index, message in enumerate(messages):
            try:
                received = receive(inputs, message, seen)
            except ProtocolError as refusal:
                if changed and isinstance(refusal, NoPlaceError):
                    left = len(messages) - index
                    break
                errors.append((message.channel, about(message, refusal.error)))
                inputs = with_refusal(inputs, message, refusal)
                continue
            if received is not None:
                if received.contents != inputs.contents:
                    changed = True
                    if message.channel == "manifest":
                        seen = b""  # it may be another trip's cargo, under the same ids
                findings = findings_after(findings, message.channel, inputs, received)
                inputs, publish = received, True
                if not inputs.contents and not inputs.refused:
                    # It is forgotten at once, so that the next trip starts from no earlier plan.
                    state = self._with_placement(name, state, inputs, time)
        after = self._with_placement(name, state, inputs, time)
        if findings != state.findings:
            after = replace(after, findings=findings._replace(time=time))
        return Turn(after, errors, publish or after.placement != state.placement, left)

    def _failed(
        self, name: str, state: VehicleState, message: Message, fault: Exception, time: str
    ) -> Turn:
        if not isinstance(fault, ProtocolError):
            log.error("fault on the %s of vehicle %s", message.channel, name, exc_info=fault)
            fault = ProtocolError("internal", INTERNAL)
        after = self._with_placement(name, state, with_refusal(state.inputs, message, fault), time)
        return Turn(
            after,
            [(message.channel, about(message, fault.error))],
            after.placement != state.placement,
        )

    def _with_placement(
        self, name: str, state: VehicleState, inputs: Inputs, time: str
    ) -> VehicleState:
        old, afresh, inputs = state.inputs, inputs.afresh, replace(inputs, afresh=False)
        replan, rules = afresh or inputs.contents != old.contents, state.rules
        if not replan and (inputs.revs, inputs.refused) == (old.revs, old.refused):
            return replace(state, inputs=inputs)
        if not inputs.contents and not inputs.refused:
            self._loads.pop(name, None)
            return VehicleState(inputs, state.seq, findings=state.findings)
        placement = unpack_own(state.placement) if state.placement else None
        if placement is None or replan:
            rules = self._rules
            try:
                placement = self._planned(name, old, inputs, None if afresh else placement)
            except Exception:
                # A message is not refused for the fault of another input, stored before an upgrade.
                faults = _no_longer_accepted(inputs)
                if not faults or any(inputs.contents[s] != old.contents.get(s) for s in faults):
                    raise
                placement = _waiting_for(faults)
        payload = self._stamped(placement, inputs, state.seq + 1, time, replan)
        return VehicleState(inputs, state.seq + 1, payload, rules, state.findings)

    def _stamped(
        self, placement: Fields, inputs: Inputs, seq: int, time: str, replanned: bool
    ) -> bytes:
        warnings = [
            each
            for each in placement["warnings"]
            if each["code"] != "input_refused" or each.get("details") == _STORED
        ]
        warnings += [{"code": "input_refused", "message": why} for why in inputs.refused.values()]
        revs = {slot: inputs.revs.get(slot) for slot in SLOTS}
        stamp = {"warnings": warnings, "revs": revs, "seq": seq, "time": time}
        payload = pack(placement | stamp, self._encoding)
        if replanned and len(payload) > MAX_PAYLOAD_BYTES - _ROOM_FOR_WARNINGS:
            packed = partial(pack, encoding=self._encoding)
            return shortened(placement | stamp, packed, _ROOM_FOR_WARNINGS)
        return payload

    def _planned(self, name: str, old: Inputs | None, new: Inputs, last: Fields | None) -> Fields:
        manifest = new.contents.get("manifest")
        load = self._load(name, manifest) if manifest else None
        has_begun = load and (load.aboard or load.route.at)
        goes_on = bool(has_begun and old and _only_progress(old, new))
        asked = new.contents, History(last["items"] if last else (), goes_on)
        return self._search(Job(_placement, asked), lambda: _placement(*asked, load))

    def _load(self, name: str, manifest: str) -> Load:
        cached, digest = self._loads.get(name), sha256(manifest.encode()).digest()
        if cached is None or cached.digest != digest:
            cached = _Cached(digest, Load(Manifest.model_validate_json(manifest)))
            with suppress(ValueError):  # it is larger than the whole cache
                self._loads[name] = cached
        return cached.load


def _placement(contents: Mapping[Slot, str], history: History, load: Load | None = None) -> Fields:
    """With its remedies and its messages. `load` is the manifest, if that is at hand already."""
    manifest, target, vehicle = (contents.get(slot) for slot in SLOTS)
    if manifest and load is None:
        load = Load(Manifest.model_validate_json(manifest))
    aim = Target.model_validate_json(target) if target else None
    truck = Vehicle.model_validate_json(vehicle) if vehicle else None
    placement = place(load, aim, rig_of(truck), history)
    if manifest and placement.status in REFUSALS:
        placement.remedies = remedies(Manifest.model_validate_json(manifest), aim, truck, placement)
    return worded_placement(placement)


def about(message: Message, error: Error) -> Error:
    """The error, with the rev of the message if that can be read."""
    with suppress(ProtocolError):
        return error.model_copy(update={"rev": rev_in(unpack(message.payload))})
    return error


def _no_longer_accepted(inputs: Inputs) -> dict[Slot, str]:
    faults: dict[Slot, str] = {}
    for slot, text in inputs.contents.items():
        try:
            receive(Inputs(), Message(slot, text.encode()))
        except ProtocolError as refusal:
            faults[slot] = f"The stored {slot} is no longer accepted: {refusal.error.message}"
    return faults


def _waiting_for(faults: dict[Slot, str]) -> Fields:
    """In place of an old verdict that cannot be checked."""
    warnings = [
        {"code": "input_refused", "details": _STORED, "message": why} for why in faults.values()
    ]
    return worded_placement(Planned("waiting", False, list(faults))) | {"warnings": warnings}


def _size(cached: _Cached) -> int:
    return 400 + cached.load.size


def _only_progress(old: Inputs, new: Inputs) -> bool:
    """Whether the trip has gone on, and nothing else has changed."""
    if "manifest" not in old.contents:
        return False
    if {**old.contents, "manifest": ""} != {**new.contents, "manifest": ""}:
        return False
    before, after = (Manifest.model_validate_json(each.contents["manifest"]) for each in (old, new))
    # A target that comes into force on arriving is news for the cargo that is collected there.
    target = new.contents.get("target")
    is_newly_aimed = target and before.at != after.at == Target.model_validate_json(target).at
    return not is_newly_aimed and only_progress(before, after)
