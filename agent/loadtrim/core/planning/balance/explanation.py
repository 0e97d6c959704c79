"""The paper's working for one load, in its own terms and counted from 1."""

from fractions import Fraction
from functools import reduce
from typing import Any

from loadtrim_protocol import Manifest, Target

from ...ordering.curve import Curve
from ...ordering.segments import Segment
from ...ordering.tables import TABLES
from ...units import KILOGRAM, METRE, from_m
from ..problem.load import Load
from .paper import band_of


def explanation(manifest: Manifest, target: Target | None) -> dict[str, Any]:
    """For all the items in single file: the paper knows no stops, widths or cargo aboard."""
    as_one_drop = Manifest.model_construct(
        items=[item.model_copy(update={"pickup": None}) for item in manifest.items]
    )
    load = Load(as_one_drop)
    curve, table = Curve(load.lengths, load.weights), TABLES.get(len(load))
    scale, own = load.leg_weights[-1] * METRE, load.leg_own_moments[-1]
    fronts = [
        Fraction(length, 2) if item.cg_m is None else Fraction(from_m(item.cg_m))
        for item, length in zip(manifest.items, load.lengths, strict=True)
    ]
    segments = [
        Segment(front, weight, length - front)
        for front, weight, length in zip(fronts, load.weights, load.lengths, strict=True)
    ]
    ids, shifts = load.ids, curve.shifts.tolist()
    columns = (
        (table.places.T + 1).tolist(),
        (table.pairs.T + 1).tolist(),
        shifts,
        curve.moments.tolist(),
    )
    working: dict[str, Any] = {
        "segments": [{"id": ids[i], **_figures(segments[i])} for i in curve.densest],
        "steps": [
            {"k": k, "T": places, "E": pair, "D": shift / scale, "S": (own + moment) / scale}
            for k, (places, pair, shift, moment) in enumerate(zip(*columns, strict=True), 1)
        ],
        "bound_m": max(shifts) / (2 * scale),  # formula 25
    }
    if target:
        step = curve.step_for(band_of(load, target))
        order = curve.order_at(step)
        joined = reduce(Segment.join, (segments[index] for index in order))
        working["chosen"] = {
            "k": step + 1,
            "order": [ids[index] for index in order],
            "joined": _figures(joined),
            "target_cg_m": target.cg_m,
            "deviation_m": float(abs(joined.front - from_m(target.cg_m)) / METRE),
        }
    return working


def _figures(segment: Segment) -> dict[str, float]:
    return {
        "a": float(segment.front / METRE),
        "p": segment.weight / KILOGRAM,
        "b": float(segment.rear / METRE),
    }
