"""The floor's rules as a CP-SAT model, to the millimetre, for loads with nothing aboard."""

from fractions import Fraction
from itertools import combinations, permutations
from math import ceil, floor
from typing import NamedTuple

from ortools.sat.python import cp_model

from loadtrim_protocol import Placement

from ..reference import MICRON, as_stowed, cg_of, excesses, loose, q


class Piece(NamedTuple):
    item: dict
    start: object
    end: object
    left: object
    right: object
    turned: object
    moment: object  # in kilograms times half millimetres


def best_plan(request, effort, nearer_than=None):
    """The best Placement found, or None, and whether the search ended.

    `effort` is CP-SAT's deterministic time, so a busy machine gives the same answer. With
    `nearer_than`, only plans count that are ok, or legal and off target by fewer metres than that.
    """
    vehicle, target, model = request["vehicle"], request.get("target"), cp_model.CpModel()
    pieces = [_piece(model, item, vehicle) for item in request["manifest"]["items"]]
    _keep_apart(model, pieces)
    _keep_together(model, pieces, vehicle)

    legal, legs = model.new_bool_var(""), []
    for stop in sorted({piece.item["stop"] for piece in pieces}):
        carried = [piece for piece in pieces if piece.item["stop"] >= stop]
        weight = sum(piece.item["weight_kg"] for piece in carried)
        moment = sum(piece.moment for piece in carried)
        low, high = _window(vehicle, weight)
        model.add(moment >= low).only_enforce_if(legal)
        model.add(moment <= high).only_enforce_if(legal)
        legs.append((weight, moment, low, high))
    weight, moment, _, _ = legs[0]
    furthest = 2 * _mm(vehicle["deck_length_m"]) * weight
    miss = model.new_int_var(0, furthest, "")
    if target:
        aim, within = (2 * _mm(target[name]) * weight for name in ("cg_m", "tolerance_m"))
        model.add(miss >= moment - aim - within).only_enforce_if(legal)
        model.add(miss >= aim - moment - within).only_enforce_if(legal)
    if nearer_than is not None:
        model.add(legal == 1)
        model.add(miss <= max(0, ceil(2000 * weight * nearer_than) - 1 - within))
    model.minimize(miss + (furthest + 1) * (1 - legal))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = effort
    solver.parameters.absolute_gap_limit = weight  # half a millimetre of CG
    outcome = solver.solve(model)
    assert outcome != cp_model.MODEL_INVALID, model.validate()
    if outcome not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, outcome == cp_model.INFEASIBLE
    status = "over_limit"
    if all(low <= solver.value(each) <= high for _, each, low, high in legs):
        status = "off_target" if target and abs(solver.value(moment) - aim) > within else "ok"
    return _placement(request, solver, pieces, status), outcome == cp_model.OPTIMAL


def _mm(metres):
    exact = q(metres) * 1000
    assert exact.denominator == 1
    return int(exact)


def _piece(model, item, vehicle):
    deck_length, deck_width = _mm(vehicle["deck_length_m"]), _mm(vehicle["deck_width_m"])
    length, width = _mm(item["length_m"]), _mm(item["width_m"])
    start, end = (model.new_int_var(0, deck_length, "") for _ in range(2))
    left, right = (model.new_int_var(0, deck_width, "") for _ in range(2))
    turned = model.new_int_var(0, int(item.get("turnable", False)), "")
    model.add(end == start + length + (width - length) * turned)
    model.add(right == left + width + (length - width) * turned)
    centre = 2 * (start + _mm(item["cg_m"])) if "cg_m" in item else start + end
    return Piece(item, start, end, left, right, turned, item["weight_kg"] * centre)


def _holds(model, *conditions):
    literal = model.new_bool_var("")
    for condition in conditions:
        model.add(condition).only_enforce_if(literal)
    return literal


def _keep_apart(model, pieces):
    """Two pieces are in different lanes, or the one that leaves no sooner is ahead."""
    for pair in combinations(pieces, 2):
        ways = [a.right <= b.left for a, b in permutations(pair)]
        ways += [
            a.end <= b.start for a, b in permutations(pair) if a.item["stop"] >= b.item["stop"]
        ]
        model.add_bool_or([_holds(model, way) for way in ways])


def _keep_together(model, pieces, vehicle):
    """Bare floor right across the deck lies only ahead of the first piece."""
    gap = model.new_int_var(0, _mm(vehicle.get("max_gap_m", vehicle["deck_length_m"])), "")
    model.add_min_equality(gap, [piece.start for piece in pieces])
    for b in pieces:
        reached = [_holds(model, a.start < b.start, b.start <= a.end) for a in pieces if a is not b]
        model.add_bool_or([_holds(model, b.start == gap), *reached])


def _window(vehicle, weight):
    """The legal moments of one leg. Each excess is linear in the CG, so two points give it."""
    whole, unit = [{"length_m": 1, "cg_m": 0, "weight_kg": weight}], 2000 * weight
    low, high = 0, floor(q(vehicle["deck_length_m"]) * unit)
    for at, further in zip(*(excesses(vehicle, whole, [Fraction(x)]) for x in (0, 1)), strict=True):
        if further > at:
            high = min(high, floor(at / (at - further) * unit))
        elif further < at:
            low = max(low, ceil(at / (at - further) * unit))
        elif at > 0:
            high = -1
    return low, high


def _placement(request, solver, pieces, status):
    """In the form that `reference.check` takes. The positions and the status are the model's."""
    items = [
        {
            "id": piece.item["id"],
            "start_m": solver.value(piece.start) / 1000,
            "end_m": solver.value(piece.end) / 1000,
            "left_m": solver.value(piece.left) / 1000,
            "turned": bool(solver.value(piece.turned)) or None,
        }
        for piece in sorted(pieces, key=lambda piece: solver.value(piece.start))
    ]
    fields = {"status": status, "proven": False, "items": items, "gap_m": items[0]["start_m"]}
    fields |= {name: [] for name in ("missing", "moved", "legs", "violations", "warnings")}
    bare = Placement.model_validate(fields)
    cg = cg_of(as_stowed(request, bare.items), [q(item["start_m"]) for item in items])
    fields["cg_m"] = round(float(cg), 6)
    if target := request.get("target"):
        fields["deviation_m"] = float(ceil(abs(cg - q(target["cg_m"])) / MICRON) * MICRON)
    if status == "over_limit":
        fields["violations"] = [{"limit": "max_kg", "message": "A leg is outside its window."}]
    if loose(request, bare):
        fields["warnings"] = [{"code": "void", "message": "An item is loose."}]
    return Placement.model_validate(fields)
