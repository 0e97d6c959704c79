"""The cargo list and changes to it."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import fault
from ..limits import MAX_ITEM_KG, MAX_ITEMS, MAX_LABEL_LENGTH, MAX_PRIORITY, MAX_STOP
from ..text import excerpt
from .fields import (
    WHOLE,
    Access,
    Distance,
    Friction,
    Id,
    Mass,
    Position,
    Rev,
    Size,
    StopNumber,
    Strict,
    check_unique,
    null_is,
)

_MOST_NAMED = 10  # items in one refusal, which must stay readable


class Stack(Strict):
    """The rules under which an item may be part of a stack."""

    group: Id | None = None
    """It is stacked only with items that name the same group or, like it, name none."""
    max_count: Annotated[int, Field(ge=1, le=1_000_000), WHOLE] | None = None
    """A stack that holds it has no more items than this."""
    max_above_kg: Mass | None = None
    """The weight that may rest on it. Give 0 if it is fragile."""
    floor_only: bool | None = None
    """It is always the lowest of its stack."""
    nest_m: Distance | None = None
    """The height that it saves by nesting in what it stands on."""


class Item(Strict):
    """One piece of cargo."""

    id: Id
    length_m: Size
    weight_kg: Annotated[float, Field(ge=0.001, le=MAX_ITEM_KG)]
    cg_m: Distance | None = None
    """From its own front edge. By default, the middle."""
    label: Annotated[str, Field(max_length=MAX_LABEL_LENGTH)] | None = None
    stop: Annotated[int, Field(ge=1, le=MAX_STOP), WHOLE, null_is(1)] = 1
    """Where it comes off. Stops are numbered in driving order."""
    pickup: StopNumber | None = None
    """The stop at which it comes aboard, before its `stop`. By default 0, the depot."""
    width_m: Size | None = None
    """Without it, the item takes the whole width of the deck."""
    height_m: Size | None = None
    """Checked against the vehicle's `deck_height_m`."""
    turnable: bool | None = None
    """The planner may swap its length and width. Needs `width_m` and no `cg_m`."""
    stack: Stack | None = None
    """It may be part of a stack; `{}` has no rules. Needs `width_m` and `height_m`."""
    friction: Friction | None = None
    """On this deck, in place of the one in the vehicle's `securing`."""
    consignment: Id | None = None
    """Items with the same one travel together, unless no vehicle takes them all."""
    priority: Annotated[int, Field(ge=-MAX_PRIORITY, le=MAX_PRIORITY), WHOLE] | None = None
    """It is not left behind while leaving items of a lower one would do. By default, 0."""
    start_m: Position | None = None
    """It is already aboard, with its front edge here."""
    left_m: Position | None = None
    """Aboard, from the left wall. Required with `start_m` and `width_m`."""
    turned: bool | None = None
    """Aboard, it stands a quarter turned."""
    on: Id | None = None
    """Aboard, the item that it stands on. Both need `stack`."""


# The fields of an item that need others beside them.
_RELATED = frozenset({"turnable", "turned", "stack", "on", "start_m", "left_m", "pickup"})


def _check_items(field: str, items: Sequence[Item]) -> bool:
    """Returns whether any stands on another."""
    check_unique(field, [item.id for item in items])
    stacked = False
    # One loop for the list, since a validator on Item would double the cost of reading it.
    for index, item in enumerate(items):
        cg_m, length_m = item.cg_m or 0, item.length_m
        if cg_m > length_m and round(cg_m * 1e6) > round(length_m * 1e6):
            advice = f"lies outside the item; give 0 to {length_m}, from its own front edge"
            raise fault(f"{field}[{index}].cg_m", advice)
        if _RELATED.isdisjoint(item.__pydantic_fields_set__):
            continue
        if item.pickup and item.pickup >= item.stop:
            advice = f"is {item.pickup}, but it comes off at stop {item.stop}; give it a later stop"
            raise fault(f"{field}[{index}].pickup", advice)
        if item.turnable or item.turned:
            _check_turning(f"{field}[{index}]", item)
        if item.stack is not None or item.on is not None:
            _check_stacking(f"{field}[{index}]", item)
            stacked = stacked or item.on is not None
        needs_left = item.start_m is not None and item.width_m is not None
        if needs_left and item.left_m is None:
            advice = "is missing; an item aboard with a width needs it"
            raise fault(f"{field}[{index}].left_m", advice)
        if item.left_m is not None and not needs_left:
            advice = "is for an item aboard; give start_m and width_m too, or leave it out"
            raise fault(f"{field}[{index}].left_m", advice)
    return stacked


def _check_turning(field: str, item: Item) -> None:
    field += ".turned" if item.turned else ".turnable"
    if item.width_m is None:
        raise fault(field, "needs width_m; add it")
    if item.cg_m is not None:
        raise fault(field, "cannot go with cg_m, which says nothing of the CG across the item")
    if item.turned and item.start_m is None:
        raise fault(field, "is for an item aboard; to let loadtrim turn it, give turnable")


def _check_stacking(field: str, item: Item) -> None:
    if item.stack is None:
        raise fault(f"{field}.stack", "is missing; an item that stands on another needs it")
    if item.width_m is None or item.height_m is None:
        raise fault(f"{field}.stack", "needs width_m and height_m; add them")
    if item.stack.nest_m and round(item.stack.nest_m * 1e6) >= round(item.height_m * 1e6):
        raise fault(f"{field}.stack.nest_m", "must be less than the item's height_m")
    if item.on is not None and item.start_m is None:
        raise fault(f"{field}.on", "is for an item aboard; give its place too, or leave it out")


def _check_stacks_aboard(items: Sequence[Item]) -> None:
    by_id, carries = {item.id: item for item in items}, dict[str, str]()
    uppers = [(f"items[{i}].on", item.id, item.on) for i, item in enumerate(items) if item.on]
    for field, name, on in uppers:
        below, named = by_id.get(on), f'names "{excerpt(on)}", which'
        if below is None or below.start_m is None:
            raise fault(field, f'{named} is not aboard; "{excerpt(name)}" must go with it')
        if below.stack is None:
            raise fault(field, f"{named} has no stack field; add one")
        if on in carries:
            raise fault(field, f'{named} carries "{excerpt(carries[on])}" already')
        carries[on] = name
    for base in [name for name in carries if by_id[name].on is None]:
        while base in carries:
            base = carries.pop(base)
    for field, _, on in uppers:
        if on in carries:
            raise fault(field, "goes round in a circle; one item of a stack stands on the floor")


def _check_progress(items: Sequence[Item], at: int) -> None:
    """No item may drop out of the sums, or be counted where it cannot be."""
    passed = [item.id for item in items if item.stop < at]
    if passed:
        advice = "Remove what was delivered, and give a later stop to what was not"
        raise fault("at", f"is {at}, past the stop of {_named(passed)}. {advice}")
    missed = [i.id for i in items if i.start_m is None and (i.pickup or 0) < at]
    if missed:
        advice = "Mark what is aboard as loaded, and remove the rest or give it a later pickup"
        raise fault("at", f"is {at}, past the pickup of {_named(missed)}, not aboard. {advice}")
    early = [i.id for i in items if i.start_m is not None and (i.pickup or 0) > at]
    if early:
        advice = "Say where the vehicle is, or correct the pickup"
        raise fault("at", f"is {at}, before the pickup of {_named(early)}, aboard. {advice}")


def _named(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" * (len(ids) > _MOST_NAMED)
    return ", ".join(f'"{excerpt(name)}"' for name in ids[:_MOST_NAMED]) + more


class Stop(Strict):
    """One place on the route."""

    name: Annotated[str, Field(max_length=MAX_LABEL_LENGTH)] | None = None
    access: Access | None = None
    """The sides that can be used here, in place of the vehicle's."""


class Manifest(Strict):
    """The whole cargo list, and how far its trip has come."""

    rev: Rev | None = None
    items: Annotated[list[Item], Field(max_length=MAX_ITEMS)]
    stops: Annotated[list[Stop], Field(max_length=MAX_STOP)] | None = None
    """For stops 1, 2 and so on."""
    at: StopNumber | None = None
    """The stop where the vehicle stands, or stood last. By default 0, the depot."""
    left_behind: Annotated[list[Item], Field(max_length=MAX_ITEMS)] | None = None
    """Cargo that was taken out of this trip. It is kept for people to see, and is not planned."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if _check_items("items", self.items):
            _check_stacks_aboard(self.items)
        if self.at or any(item.pickup for item in self.items):
            _check_progress(self.items, self.at or 0)
        return self


class Edit(Strict):
    """A change to the cargo list. All of it applies, or none."""

    rev: Rev | None = None
    base_rev: Rev | None = None
    """Refuse the edit unless this is the revision held."""
    upsert: Annotated[list[Item], Field(max_length=MAX_ITEMS), null_is([])] = Field(default=[])
    """Whole items, to add or to replace by id."""
    remove: Annotated[list[Id], Field(max_length=MAX_ITEMS), null_is([])] = Field(default=[])
    loaded: Annotated[list[Id], Field(max_length=MAX_ITEMS), null_is([])] = Field(default=[])
    """Marks these ids as aboard, each at its place in the latest placement."""
    at: StopNumber | None = None
    """The stop that the vehicle has reached. Without it, the vehicle stays where it is."""
    left_behind: Annotated[list[Item], Field(max_length=MAX_ITEMS)] | None = None
    """Replaces the manifest's `left_behind`."""
    stops: Annotated[list[Stop], Field(max_length=MAX_STOP)] | None = None
    """Replaces the manifest's `stops`."""
    afresh: bool | None = None
    """Plan all that is not aboard as if there were no earlier placement."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_items("upsert", self.upsert)
        check_unique("remove", self.remove, suffix="")
        upserted = {item.id for item in self.upsert}
        for index, name in enumerate(self.remove):
            if name in upserted:
                raise fault(f"remove[{index}]", "is in upsert too; keep one of the two")
        removed = set(self.remove)
        for index, name in enumerate(self.loaded):
            if name in removed:
                raise fault(f"loaded[{index}]", "is in remove too; keep one of the two")
        return self
