"""What a tap or an upload comes to: messages for the agent, a question, or a refusal."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from loadtrim_protocol import Edit, Item, Manifest, State, Target, Vehicle, Weighing
from loadtrim_protocol.codec import validate
from loadtrim_protocol.topics import Channel

from .load import VehicleView

Content = Manifest | Edit | Target | Vehicle | Weighing
Form = Mapping[str, str]  # what was typed, by the field's name
Table = list[dict[str, str]]  # each row's cells, by header
_Input = TypeVar("_Input", Manifest, Target, Vehicle)


class Dispatch(NamedTuple):
    channel: Channel
    content: Content | None  # None clears an input


class Order(NamedTuple):
    """Each message is sent once the one before it is accepted."""

    messages: Sequence[Dispatch]
    said: str  # when all are
    undo: Edit | None = None  # takes the tap back


class RefusedError(Exception):
    """It was not carried out. The message tells the person why."""


class UnconfirmedError(Exception):
    """Nothing is sent until the person has said yes."""

    def __init__(
        self,
        question: str,
        yes: str,
        notes: Sequence[str],
        seq: int | str,
        tables: Sequence[Table] = (),
        field: str = "confirmed",  # of the form, which a yes fills in
    ) -> None:
        super().__init__(question)
        self.field = field
        self.yes, self.notes, self.seq, self.tables = yes, notes, seq, tables


def confirm(state: State, fields: Form, question: str, yes: str, notes: Sequence[str] = ()) -> None:
    if not fields.get("confirmed"):
        raise UnconfirmedError(question, yes, notes, state.seq)


def require_seen(state: State, fields: Form) -> None:
    """A form names the `seq` that its page showed, and is void under any other."""
    if fields.get("seq") != str(state.seq):
        raise RefusedError("The load changed just now, so nothing was done. Look again.")


def require_nothing_on(load: VehicleView, item: Item) -> None:
    if above := load.on_top_of(item):
        raise RefusedError(f"Take off {above.id} first, which stands on it.")


def next_revision(state: State, slot: str, content: _Input) -> _Input:
    return content.model_copy(update={"rev": (state.revs.get(slot) or 0) + 1})


def new_cargo(state: State, manifest: Manifest) -> list[Dispatch]:
    """The old cargo's target is dropped first."""
    messages = [Dispatch("target", None)] if state.target else []
    return [*messages, Dispatch("manifest", next_revision(state, "manifest", manifest))]


def edit(load: VehicleView, **changes: object) -> Dispatch:
    """With `base_rev`, so that the agent refuses it if another sender came first.

    It is tried here, since an edit that the agent refuses leaves the truck in doubt. So it may
    raise ProtocolError.
    """
    if load.state.manifest is None:
        raise RefusedError("There is no trip. Start a new one.")
    held = load.state.revs.get("manifest")
    change = validate({"rev": (held or 0) + 1, "base_rev": held} | changes, Edit)
    load.manifest_after(change)
    return Dispatch("edit", change)
