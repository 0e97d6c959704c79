"""One vehicle's inputs, and the rules by which a message changes them. No I/O, and no clock.

`receive` is the table of revisions in docs/protocol.md, row by row. To know a repeat, the inputs
keep a *mark* of the last message that was accepted on each topic: its revision and a digest of its
content.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from hashlib import blake2b
from typing import Literal, NamedTuple

from pydantic_core import from_json

from loadtrim_protocol import Edit, Manifest, ProtocolError, Target, Vehicle, decode
from loadtrim_protocol.topics import Input

from ..core.edits import edited
from ..core.vehicle.rig import rig_of
from .findings import Findings, Loading, overload_with_cargo

Slot = Literal["manifest", "target", "vehicle"]
SLOTS: tuple[Slot, ...] = ("manifest", "target", "vehicle")

Content = Manifest | Edit | Target | Vehicle
_MODELS: dict[Input, type[Content]] = {
    "manifest": Manifest,
    "edit": Edit,
    "target": Target,
    "vehicle": Vehicle,
}


class Message(NamedTuple):
    channel: Input
    payload: bytes
    retained: bool = False

    @property
    def slot(self) -> Slot:
        """Manifests and edits change one input, and share its revisions."""
        return "manifest" if self.channel == "edit" else self.channel


@dataclass(frozen=True, slots=True)
class Inputs:
    """Contents are canonical JSON: small to hold, and equal whichever encoding brought them."""

    contents: Mapping[Slot, str] = field(default_factory=dict)
    revs: Mapping[Slot, int | None] = field(default_factory=dict)
    accepted: Mapping[Input, str] = field(default_factory=dict)  # marks the last on each topic
    refused: Mapping[Slot, str] = field(default_factory=dict)  # why, until it is accepted whole
    afresh: bool = False  # an edit asks for that. It is never stored, as the plan is made at once

    def loading(self) -> Loading:
        return _loading(self.contents.get("manifest"))


@lru_cache(maxsize=16)  # a summary goes with every answer, and the manifest seldom changes
def _loading(manifest: str | None) -> Loading:
    fields = from_json(manifest) if manifest else {"items": []}
    at = fields.get("at", 0)
    left_behind = frozenset(item["id"] for item in fields.get("left_behind", ()))
    cargo = Loading(at, {}, {}, {}, {}, left_behind)
    # On the road the depot's cargo has been marked, so what has no mark is not aboard.
    is_marked = at or any("start_m" in item for item in fields["items"])
    for item in fields["items"]:
        if item.get("pickup", 0) > at:
            kind = cargo.to_collect
        else:
            kind = cargo.to_load if is_marked and "start_m" not in item else cargo.aboard
        kind[item["id"]] = item["weight_kg"]
        if item.get("stop", 1) == at:
            cargo.to_unload[item["id"]] = item["weight_kg"]
    return cargo


@dataclass(frozen=True, slots=True)
class VehicleState:
    inputs: Inputs = field(default_factory=Inputs)
    seq: int = 0
    placement: bytes = b""  # as published; empty for a vehicle that is new or forgotten
    rules: str = ""  # those that judged the placement
    findings: Findings = field(default_factory=Findings)


def receive(inputs: Inputs, message: Message, placement: bytes = b"") -> Inputs | None:
    """The inputs after a message, or None if it is dropped silently. Raises ProtocolError.

    `placement` says where the items go that an edit calls `loaded`.
    """
    channel, slot, held = message.channel, message.slot, inputs.revs.get(message.slot)
    if not message.payload:
        # On `edit` it only takes away an edit that was retained by mistake.
        return None if channel == "edit" else _cleared(inputs, slot)
    try:
        content = decode(message.payload, _MODELS[channel])
    except ProtocolError as refusal:
        if message.retained and _not_newer(refusal.error.rev, held):
            return None
        raise
    rev, text = content.rev, _canonical(content)
    mark = f"{'' if rev is None else rev}:{blake2b(text.encode(), digest_size=16).hexdigest()}"
    same_as_last = inputs.accepted.get(channel) == mark
    if message.retained and (same_as_last or _not_newer(rev, held)):
        return None
    if rev is not None and rev == held and text == inputs.contents[slot]:
        accepted = {**inputs.accepted, channel: mark}
        return replace(inputs, accepted=accepted, refused=_without(inputs.refused, slot))
    # A manifest with no revision is always applied: sending it again is how edits are undone.
    if same_as_last and (rev is not None or channel == "edit"):
        return inputs
    _check_revision(rev, held)
    if isinstance(content, Edit):
        text = _canonical(_edited(inputs, content, message.retained, placement))
    elif isinstance(content, Vehicle):
        rig_of(content)
    accepted = {**inputs.accepted, channel: mark}
    if channel == "manifest" and (rev is None or accepted.get("edit", "").startswith(":")):
        # With no revisions to order them, the same edit after this manifest is a new edit.
        accepted.pop("edit", None)
    return Inputs(
        contents={**inputs.contents, slot: text},
        revs={**inputs.revs, slot: rev},
        accepted=accepted,
        refused=inputs.refused if channel == "edit" else _without(inputs.refused, slot),
        afresh=inputs.afresh or (isinstance(content, Edit) and bool(content.afresh)),
    )


def with_refusal(inputs: Inputs, message: Message, refusal: ProtocolError) -> Inputs:
    """A stale message lost nothing. Any other refusal means that the inputs may be out of date."""
    if refusal.error.code == "stale_rev":
        return inputs
    reason = f"The latest {message.channel} was refused: {refusal.error.message}"
    return replace(inputs, refused={**inputs.refused, message.slot: reason})


def findings_after(findings: Findings, channel: Input, old: Inputs, new: Inputs) -> Findings:
    """What is left of the scales' findings once a message has changed the inputs."""
    if (old.contents, old.revs) == (new.contents, new.revs):
        return findings
    if not new.contents:  # the vehicle is forgotten
        return findings._replace(check=b"", overload=None)
    if overload := findings.overload:
        if channel in ("manifest", "edit"):
            listed = new.loading().ids
            overload = overload_with_cargo(overload, listed, whole=channel == "manifest")
        # The check stays for as long as its overload, for clients that read no summary.
        return findings._replace(check=findings.check if overload else b"", overload=overload)
    # The same items under another `rev` may be the next trip of a regular run.
    is_void = channel == "manifest" or "vehicle" not in new.contents
    return findings._replace(check=b"") if is_void else findings


def _canonical(content: Content) -> str:
    return content.model_dump_json(exclude={"rev"}, exclude_defaults=True)


def _without(entries: Mapping[Slot, str], slot: Slot) -> dict[Slot, str]:
    return {key: value for key, value in entries.items() if key != slot}


def _cleared(inputs: Inputs, slot: Slot) -> Inputs:
    contents = _without(inputs.contents, slot)
    if not contents:
        return Inputs()
    gone = ("manifest", "edit") if slot == "manifest" else (slot,)
    return Inputs(
        contents=contents,
        revs={key: rev for key, rev in inputs.revs.items() if key != slot},
        accepted={key: mark for key, mark in inputs.accepted.items() if key not in gone},
        refused=_without(inputs.refused, slot),
    )


def _not_newer(rev: int | None, held: int | None) -> bool:
    return rev is not None and held is not None and rev <= held


def _check_revision(rev: int | None, held: int | None) -> None:
    if rev is not None and rev == held:
        advice = f"rev {rev} is held with other content; send a higher rev"
        raise ProtocolError("rev_conflict", advice, "rev")
    if _not_newer(rev, held):
        advice = f"rev {rev} is older than rev {held}, which is held; send a higher rev"
        raise ProtocolError("stale_rev", advice, "rev")


def _edited(inputs: Inputs, edit: Edit, retained: bool, placement: bytes) -> Manifest:
    if retained:
        advice = "an edit must not be retained, or each reconnect would apply it again; clear it"
        raise ProtocolError("invalid", advice)
    if "manifest" not in inputs.contents:
        raise ProtocolError("rev_gap", "no manifest is held to edit; send the whole manifest")
    held = inputs.revs.get("manifest")
    if edit.base_rev is not None and edit.base_rev != held:
        holds = "has no rev" if held is None else f"is rev {held}"
        advice = f"base_rev is {edit.base_rev}, but the manifest {holds}; send the whole manifest"
        raise ProtocolError("rev_gap", advice, "base_rev")
    return edited(Manifest.model_validate_json(inputs.contents["manifest"]), edit, placement)
