"""A slow second opinion in fractions. It shares no code with the product."""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, combinations, pairwise, permutations
from math import ceil, floor
from typing import NamedTuple

MICRON = Fraction(1, 10**6)
VOID = Fraction(15, 100)


@lru_cache(maxsize=4096, typed=True)  # the same few figures are parsed for every order tried
def q(number):
    return Fraction(str(number))


def cg_of(items, starts):
    """Formula 6."""
    centres = [
        start + (q(item["cg_m"]) if "cg_m" in item else q(item["length_m"]) / 2)
        for item, start in zip(items, starts, strict=True)
    ]
    weights = [q(item["weight_kg"]) for item in items]
    return sum(w * c for w, c in zip(weights, centres, strict=True)) / sum(weights)


def end_to_end(items, front=0):
    return list(accumulate((q(item["length_m"]) for item in items), initial=front))[:-1]


def line_cg(items):
    return cg_of(items, end_to_end(items))


def fewest_moves(before, after):
    """By the textbook table for the longest common subsequence."""
    row = [0] * (len(after) + 1)
    for name in before:
        above = row.copy()
        for j, other in enumerate(after, 1):
            row[j] = above[j - 1] + 1 if name == other else max(above[j], row[j - 1])
    return len(set(before) & set(after)) - row[-1]


def axle_loads(vehicle, weight, cg):
    axles = vehicle.get("axles", [])
    x = [q(axle["x_m"]) for axle in axles]
    if len(axles) == 3:
        pin = q(vehicle["kingpin_x_m"])
        on_pin = weight * (x[2] - cg) / (x[2] - pin)
        steer = on_pin * (x[1] - pin) / (x[1] - x[0])
        extra = [steer, on_pin - steer, weight - on_pin]
    elif axles:
        front = weight * (x[1] - cg) / (x[1] - x[0])
        extra = [front, weight - front]
    else:
        extra = []
    loads = [q(axle["empty_kg"]) + more for axle, more in zip(axles, extra, strict=True)]
    if holes := vehicle.get("slider_holes"):
        own, span = q(vehicle["slider"].get("own_kg", 0)), x[2] - pin
        trailer = own + (loads[2] - own) * span / (span + holes * q(vehicle["slider"]["step_m"]))
        steer = (loads[2] - trailer) * (x[1] - pin) / (x[1] - x[0])
        loads = [loads[0] + steer, loads[1] + loads[2] - trailer - steer, trailer]
    return loads


def over_the_bridge_formula(vehicle, loads):
    """Kilograms over it, for each run of axles."""
    axles, foot = [], q(0.3048)
    for group, load in zip(vehicle["axles"], loads, strict=True):
        count, spacing, x = group.get("count", 1), q(group.get("spacing_m", 0)), q(group["x_m"])
        if group is vehicle["axles"][-1] and "slider" in vehicle:
            x += vehicle.get("slider_holes", 0) * q(vehicle["slider"]["step_m"])
        tandem = count == 2 and spacing <= 8 * foot
        for place in range(count):
            axles.append(
                (x + spacing * (2 * place + 1 - count) / 2, load / count, group["id"], tandem)
            )
    for first, last in combinations(range(len(axles)), 2):
        x, each, groups, tandems = zip(*axles[first : last + 1], strict=True)
        count, feet = len(x), floor((x[-1] - x[0]) / foot)
        exact = 500 * (Fraction(feet * count, count - 1) + 12 * count + 36)
        pounds = exact - exact % 500 + 500 * (exact % 500 > 250)
        if (count, len(set(groups))) == (4, 2) and all(tandems) and feet >= 36:
            pounds = max(pounds, 68_000)
        if len(set(groups)) > 1:
            yield sum(each) - pounds * q(0.45359237)


def excesses(vehicle, items, starts, spare=0):
    """Kilograms over each limit on each leg; negative where there is room.

    `spare` is a share of each axle limit that must be left.
    """
    found = []
    for stop in sorted({item.get("stop", 1) for item in items}):
        carried = [(i, s) for i, s in zip(items, starts, strict=True) if i.get("stop", 1) >= stop]
        weight = sum(q(item["weight_kg"]) for item, _ in carried)
        cg = cg_of(*zip(*carried, strict=True))
        loads = axle_loads(vehicle, weight, cg)
        gross = sum(loads) if loads else weight + q(vehicle.get("tare_kg", 0))
        for axle, load in zip(vehicle.get("axles", []), loads, strict=True):
            for least in (q(axle.get("min_kg", 0)), q(axle.get("min_share", 0)) * gross):
                found.append(least * (1 + spare) - load)
            found += [load - q(axle["max_kg"]) * (1 - spare)] if "max_kg" in axle else []
        if vehicle.get("bridge_formula"):
            found += over_the_bridge_formula(vehicle, loads)
        if "max_tractor_kg" in vehicle:
            found.append(sum(loads[:2]) - q(vehicle["max_tractor_kg"]) * (1 - spare))
        for name, value, scale in [
            ("max_payload_kg", weight, 1),
            ("max_gross_kg", gross, 1),
            ("cg_max_m", cg, weight),
            ("cg_min_m", cg, -weight),
        ]:
            found += [(value - q(vehicle[name])) * scale] if name in vehicle else []
    return found


def as_stowed(request, places):
    """The items in loading order, each with its length along the deck as it stands."""
    by_id, items = {item["id"]: item for item in request["manifest"]["items"]}, []
    for placed in places:
        item = by_id[placed.id]
        if "start_m" in item:
            assert bool(placed.turned) == bool(item.get("turned"))
        else:
            assert item.get("turnable") or not placed.turned
        turned = {"length_m": item.get("width_m"), "width_m": item["length_m"]}
        items.append(item | turned if placed.turned else item)
    return items


def loose(request, placement):
    """The ids that neither the wall nor cargo of a fifth of their weight holds, on some leg."""
    stops = {item["id"]: item.get("stop", 1) for item in request["manifest"]["items"]}
    legs = (
        [p for p in placement.items if stops[p.id] >= stop] for stop in sorted({*stops.values()})
    )
    return list(dict.fromkeys(name for carried in legs for name in loose_among(request, carried)))


def loose_among(request, carried):
    deck, boxes, weights = request["vehicle"]["deck_width_m"], [], {}
    for item, placed in zip(as_stowed(request, carried), carried, strict=True):
        left = q(placed.left_m or 0)
        if placed.on is None:
            boxes.append((placed, left, left + q(item.get("width_m", deck))))
        base = boxes[-1][0].id
        weights[base] = weights.get(base, 0) + q(item["weight_kg"])

    def is_held(placed, left, right):
        ahead = [(o, a, b) for o, a, b in boxes if 0 <= q(placed.start_m) - q(o.end_m) <= VOID]
        covers = {o.id: min(b, right) - max(a, left) for o, a, b in ahead if a < right and left < b}
        is_heavy_enough = 5 * sum(weights[name] for name in covers) >= weights[placed.id]
        return 4 * sum(covers.values()) >= right - left and is_heavy_enough

    return [box[0].id for box in boxes if q(box[0].start_m) > VOID and not is_held(*box)]


def check(request, placement):
    """Assert that the cargo can stand so, and that the verdict and figures are true."""
    by_id = {item["id"]: item for item in request["manifest"]["items"]}
    assert sorted(placed.id for placed in placement.items) == sorted(by_id)
    items = as_stowed(request, placement.items)
    starts = [q(placed.start_m) for placed in placement.items]
    vehicle, target = request.get("vehicle", {}), request.get("target")
    floor = [n for n, placed in enumerate(placement.items) if placed.on is None]
    _check_floor(
        vehicle, [items[n] for n in floor], [placement.items[n] for n in floor], placement.gap_m
    )
    moment = check_stacks(vehicle, items, placement.items)
    if all("height_m" in item for item in items):
        weight = sum(q(item["weight_kg"]) for item in items)
        assert abs(q(placement.cg_height_m) - moment / weight) <= MICRON
    else:
        assert placement.cg_height_m is None

    cg = cg_of(items, starts)
    assert abs(q(placement.cg_m) - cg) <= MICRON
    status = "ok"
    if target:
        deviation = abs(cg - q(target["cg_m"]))
        assert 0 <= q(placement.deviation_m) - deviation < MICRON
        status = "ok" if deviation <= q(target.get("tolerance_m", 0.001)) else "off_target"
    if max(excesses(vehicle, items, starts), default=0) > 0:
        status = "over_limit"
    if _free_floor_aboard(items, starts) > q(vehicle.get("max_gap_m", 10**7)) + VOID:
        status = "over_limit"
    assert placement.status == status
    if "deck_width_m" in vehicle:
        assert bool(loose(request, placement)) == any(w.code == "void" for w in placement.warnings)
    assert bool(placement.violations) == (status == "over_limit")
    before = [placed["id"] for placed in request.get("previous", [])]
    after = [placed.id for placed in placement.items]
    assert len(placement.moved) == fewest_moves(before, after)
    assert fewest_moves([name for name in before if name not in placement.moved], after) == 0


def _free_floor_aboard(items, starts):
    reach = free = 0
    for item, start in zip(items, starts, strict=True):
        if "start_m" in item:
            free, reach = free + max(0, start - reach), max(reach, start + q(item["length_m"]))
    return free


def check_stacks(vehicle, items, places):
    """Returns the cargo's moment about the deck."""
    stacks = []
    for item, placed in zip(items, places, strict=True):
        if "start_m" in item:
            assert (placed.on, placed.start_m) == (item.get("on"), item["start_m"])
        stacks += [[]] * (placed.on is None)
        stacks[-1].append((item, placed))
    moment = 0
    for stack in stacks:
        top = 0
        for level, (item, placed) in enumerate(stack):
            bottom = top - q(item["stack"].get("nest_m", 0)) if level else 0
            top = bottom + q(item.get("height_m", 0))
            assert (placed.bottom_m is None, q(placed.bottom_m or 0)) == (not level, bottom)
            moment += q(item["weight_kg"]) * (bottom + top) / 2
        assert top <= q(
            vehicle["deck_height_m"] if stack[1:] else vehicle.get("deck_height_m", top)
        )
        for level, (item, _) in enumerate(stack if stack[1:] else []):
            rule, above = item["stack"], sum(q(i["weight_kg"]) for i, _ in stack[level + 1 :])
            assert above <= q(rule.get("max_above_kg", above))
            assert len(stack) <= rule.get("max_count", len(stack))
            assert not (level and rule.get("floor_only"))
        for (lower, under), (upper, over) in pairwise(stack):
            assert over.on == under.id
            assert upper.get("stop", 1) == lower.get("stop", 1)
            assert upper.get("pickup", 0) == lower.get("pickup", 0)
            assert upper["stack"].get("group") == lower["stack"].get("group")
            assert q(over.end_m) == q(over.start_m) + q(upper["length_m"])
            assert under.start_m <= over.start_m < over.end_m <= under.end_m
            aside = q(over.left_m or 0) - q(under.left_m or 0)
            assert 0 <= aside <= q(lower["width_m"]) - q(upper["width_m"])
    return moment


def _check_floor(vehicle, items, places, gap_m):
    deck, boxes = q(vehicle.get("deck_width_m", 1)), []
    starts = [q(placed.start_m) for placed in places]
    assert starts == sorted(starts)
    for item, start, placed in zip(items, starts, places, strict=True):
        abreast = "width_m" in item and "deck_width_m" in vehicle
        left = q(placed.left_m) if abreast else 0
        right, end = left + q(item["width_m"]) if abreast else deck, start + q(item["length_m"])
        assert q(placed.end_m) == end
        assert 0 <= left < right <= deck
        assert 0 <= start < end <= q(vehicle.get("deck_length_m", 10**7))
        assert item.get("start_m", placed.start_m) == placed.start_m
        assert item.get("left_m", placed.left_m) == placed.left_m
        boxes.append((item, start, end, left, right))
    for (front, _, end, left, right), (rear, start, _, left2, right2) in combinations(boxes, 2):
        if left < right2 and left2 < right:
            assert end <= start
            if "start_m" not in front:
                assert "start_m" not in rear
                assert front.get("stop", 1) >= rear.get("stop", 1)
    held = max((end for item, _, end, _, _ in boxes if "start_m" in item), default=0)
    free = [(start, end) for item, start, end, _, _ in boxes if "start_m" not in item]
    gap = max(0, free[0][0] - held) if free else 0
    assert q(gap_m) == gap <= q(vehicle.get("max_gap_m", vehicle.get("deck_length_m", 0)))
    reach = held + gap
    for start, end in free:
        assert start <= reach
        reach = max(reach, end)


class Option(NamedTuple):
    """One order in single file, with the gaps at which it is legal."""

    ids: list
    cg: Fraction  # with no gap
    cg_per_gap: Fraction
    legal: tuple | None
    lines: list  # each limit's excess with no gap, and for each metre of gap
    room: Fraction

    def deviation(self, aim):
        low, high = self.legal
        best = min(max((aim - self.cg) / self.cg_per_gap, low), high)
        gaps = floor(best / MICRON) * MICRON, ceil(best / MICRON) * MICRON
        return min(abs(self.cg + self.cg_per_gap * gap - aim) for gap in gaps)

    def least_gap(self, aim, within):
        """The smallest legal gap that comes so near, or None."""
        low = max(self.legal[0], ceil((aim - within - self.cg) / self.cg_per_gap / MICRON) * MICRON)
        fits = low <= self.legal[1] and self.cg + self.cg_per_gap * low <= aim + within
        return low if fits else None

    def least_excess(self):
        lines = [(float(at), float(slope)) for at, slope in self.lines]
        crossings = [(b - a) / (s - t) for (a, s), (b, t) in combinations(lines, 2) if s * t < 0]
        gaps = [0, float(self.room), *(gap for gap in crossings if 0 < gap < self.room)]
        return min(max(at + slope * gap for at, slope in lines) for gap in gaps)


def every_option(request, spare=0):
    """For loads whose cargo aboard, if any, stands closed up against the wall."""
    vehicle, items = request.get("vehicle", {}), request["manifest"]["items"]
    aboard = sorted((i for i in items if "start_m" in i), key=lambda item: item["start_m"])
    unused = q(vehicle.get("deck_length_m", 0)) - sum(q(item["length_m"]) for item in items)
    room = max(0, min(unused, q(vehicle.get("max_gap_m", 10**4))))
    for order in permutations(item for item in items if "start_m" not in item):
        stops = [item.get("stop", 1) for item in order]
        if stops != sorted(stops, reverse=True):
            continue
        line = [*aboard, *order]
        starts = end_to_end(line)
        shifted = [start + (place >= len(aboard)) for place, start in enumerate(starts)]
        pairs = zip(*(excesses(vehicle, line, at, spare) for at in (starts, shifted)), strict=True)
        lines = [(at, further - at) for at, further in pairs]
        low = max([0] + [ceil(-at / slope / MICRON) * MICRON for at, slope in lines if slope < 0])
        high = min([room] + [floor(-at / s / MICRON) * MICRON for at, s in lines if s > 0])
        legal = low <= high and all(at <= 0 for at, slope in lines if not slope)
        cg = cg_of(line, starts)
        ids = [item["id"] for item in line]
        yield Option(
            ids, cg, cg_of(line, shifted) - cg, (low, high) if legal else None, lines, room
        )
