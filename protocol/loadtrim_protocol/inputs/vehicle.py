"""A vehicle, and the checks that its figures agree with each other."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import fault
from ..limits import MAX_WALL_DAN
from .fields import (
    WHOLE,
    Access,
    Distance,
    Friction,
    Holes,
    Id,
    Mass,
    Position,
    Rev,
    Size,
    Strict,
    check_unique,
)


class Axle(Strict):
    """One axle group."""

    id: Id
    x_m: Position
    """Its centre, from the front wall; negative ahead of the wall."""
    empty_kg: Mass
    """Its load with no cargo."""
    max_kg: Mass | None = None
    min_kg: Mass | None = None
    """By default, 0."""
    min_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """Of the gross weight on that leg."""
    count: Annotated[int, Field(ge=1, le=5), WHOLE] | None = None
    """How many axles it has. Each takes an equal part of its load. By default, 1."""
    spacing_m: Annotated[float, Field(ge=0.001, le=10)] | None = None
    """From one of them to the next."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_kg is not None and self.max_kg < max(self.empty_kg, self.min_kg or 0):
            raise fault("max_kg", "is below empty_kg or min_kg; check the plate and the weighing")
        return self


class Slider(Strict):
    """The rail on which the trailer's axle group can slide."""

    step_m: Annotated[float, Field(ge=0.001, le=10)]
    """From one hole to the next."""
    min_holes: Holes
    """The hole furthest forward, counted from the group's `x_m`; negative is forward."""
    max_holes: Holes
    """The hole furthest back."""
    own_kg: Mass | None = None
    """The weight of what slides. By default, 0."""


USUAL_STF_DAN, USUAL_LC_DAN = 400, 2000  # of an everyday ratchet strap
_Wall = Annotated[float, Field(ge=0, le=MAX_WALL_DAN)]


class Securing(Strict):
    """What holds the cargo. With this, each leg's straps are counted."""

    front_dan: _Wall | None = None
    """What the front wall holds, as on the body's plate. By default, 0."""
    side_dan: _Wall | None = None
    """Likewise, each side wall."""
    rear_dan: _Wall | None = None
    """Likewise, the rear wall or the doors."""
    friction: Friction | None = None
    """Of cargo on this deck. By default, 0.3."""
    stf_dan: Annotated[float, Field(ge=10, le=2000)] | None = None
    """A strap's tension, STF on its label. By default, 400."""
    lc_dan: Annotated[float, Field(ge=10, le=20_000)] | None = None
    """Its lashing capacity, LC on its label. By default, 2,000."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.stf_dan or USUAL_STF_DAN) >= (self.lc_dan or USUAL_LC_DAN):
            raise fault("stf_dan", "is not below lc_dan; take STF and LC from the strap's label")
        return self


class Vehicle(Strict):
    """The deck, the axles and the limits."""

    rev: Rev | None = None
    preset: Id | None = None
    """The other fields override it."""
    deck_length_m: Size | None = None
    """Required without a preset."""
    deck_width_m: Size | None = None
    deck_height_m: Size | None = None
    """What cargo must clear, at the door and under the roof. Stacking needs it."""
    access: Access | None = None
    """The sides by which cargo goes in and out. By default, only the rear."""
    max_gap_m: Distance | None = None
    """How far the load may stand off the front wall. By default, any distance."""
    prefer_gap: bool | None = None
    """To move the CG rearward, leave a gap to block and keep the rows full."""
    max_payload_kg: Mass | None = None
    max_gross_kg: Mass | None = None
    max_tractor_kg: Mass | None = None
    """The limit on the sum of the first two axle groups."""
    max_floor_kg_m: Annotated[float, Field(ge=1, le=1e9)] | None = None
    """Cargo weight for each metre of deck."""
    tare_kg: Mass | None = None
    """Only without axles, where `max_gross_kg` needs it."""
    cg_min_m: Position | None = None
    cg_max_m: Position | None = None
    kingpin_x_m: Position | None = None
    axles: Annotated[list[Axle], Field(max_length=3)] | None = None
    """Front to rear: two groups, or three with `kingpin_x_m`, the first two the tractor's."""
    slider: Slider | None = None
    slider_holes: Holes | None = None
    """Where the trailer's group is now, in holes behind its `x_m`. By default, 0."""
    bridge_formula: bool | None = None
    """Check the US federal bridge formula."""
    position_error_m: Annotated[float, Field(ge=0, le=0.2)] | None = None
    """How far the reported place of an item aboard may be out. By default, 0."""
    securing: Securing | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        # With a preset, these checks run on the merged vehicle, where the presets are known.
        if self.preset is None:
            self._check_deck()
            self._check_axles()
            self._check_weights()
            self._check_slider()
            self._check_bridge()
        return self

    def _check_deck(self) -> None:
        if self.deck_length_m is None:
            raise fault("deck_length_m", "is missing; add it, or name a preset")
        if self.cg_min_m is not None and self.cg_min_m > self.deck_length_m:
            raise fault("cg_min_m", "lies behind the deck; measure it from the front wall")
        if self.cg_max_m is not None and self.cg_max_m < max(self.cg_min_m or 0, 0):
            raise fault("cg_max_m", "is below cg_min_m or 0; measure both from the front wall")

    def _check_axles(self) -> None:
        axles, kingpin = self.axles or [], self.kingpin_x_m
        if len(axles) == 1:
            raise fault("axles", "has one group; give two, or three with kingpin_x_m")
        if len(axles) == 3 and kingpin is None:
            advice = "is missing; add it for a semi-trailer, or give a tandem as one group"
            raise fault("kingpin_x_m", advice)
        if len(axles) != 3 and kingpin is not None:
            raise fault("kingpin_x_m", "needs three axle groups: steer, drive and trailer")
        check_unique("axles", [axle.id for axle in axles])
        for index in range(1, len(axles)):
            if axles[index].x_m - axles[index - 1].x_m < 0.001:
                advice = "is not behind the group before it; list axles front to rear"
                raise fault(f"axles[{index}].x_m", advice)
        if kingpin is not None and not axles[0].x_m < kingpin <= axles[2].x_m - 0.001:
            raise fault("kingpin_x_m", "must lie between the first and the last axle group")
        if sum(axle.min_share or 0 for axle in axles) > 1 + 1e-9:
            raise fault("axles", "has min_share values that add up to more than 1; lower them")

    def _check_weights(self) -> None:
        if self.axles and self.tare_kg is not None:
            raise fault("tare_kg", "is given by the axles' empty_kg; leave it out")
        if self.max_tractor_kg is not None:
            if self.axles is None or self.kingpin_x_m is None:
                raise fault("max_tractor_kg", "needs three axle groups: steer, drive and trailer")
            if self.max_tractor_kg < self.axles[0].empty_kg + self.axles[1].empty_kg:
                raise fault("max_tractor_kg", "is below the empty weight; check the plate")
        if self.max_gross_kg is not None:
            if not self.axles and self.tare_kg is None:
                raise fault("tare_kg", "is missing; max_gross_kg needs it, or axles")
            if self.max_gross_kg < (self.tare_kg or sum(a.empty_kg for a in self.axles or [])):
                raise fault("max_gross_kg", "is below the empty weight; check the plate")

    def _check_slider(self) -> None:
        holes, slider = self.slider_holes or 0, self.slider
        if slider is None:
            if holes:
                raise fault("slider_holes", "needs slider, which says how far apart the holes are")
            return
        if self.axles is None or self.kingpin_x_m is None:
            raise fault("slider", "needs three axle groups: steer, drive and trailer")
        if not slider.min_holes <= holes <= slider.max_holes:
            rail = f"min_holes {slider.min_holes} to max_holes {slider.max_holes}"
            raise fault("slider_holes", f"is {holes}, outside {rail}; say where the group stands")
        ahead = max(self.kingpin_x_m, self.axles[1].x_m)
        if holes and self.axles[2].x_m + holes * slider.step_m < ahead + 0.001:
            raise fault("slider_holes", "puts the trailer's group ahead of the tractor's rear")
        if (slider.own_kg or 0) > self.axles[2].empty_kg:
            raise fault("slider.own_kg", "is more than the trailer group's empty_kg")

    def _check_bridge(self) -> None:
        if self.bridge_formula and not self.axles:
            raise fault("bridge_formula", "needs axles")
        for index, axle in enumerate(self.axles or []):
            if self.bridge_formula and (axle.count or 1) > 1 and axle.spacing_m is None:
                raise fault(f"axles[{index}].spacing_m", "is missing; bridge_formula needs it")
