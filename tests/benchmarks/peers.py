"""Other ways to order a line. Each takes items and a target, and returns the items in order."""

import time
from itertools import combinations

from ortools.sat.python import cp_model


def papers_loops(items, target):
    """Algorithms 1 to 3 in plain Python, as they are printed."""
    items = sorted(items, key=lambda item: -item["weight_kg"] / item["length_m"])
    d, p = [item["length_m"] for item in items], [item["weight_kg"] for item in items]
    n, total = len(items), sum(p)
    order, places, pairs = list(range(n)), [], []
    for i in range(1, n):
        for j in range(n - i):
            places.append(j)
            pairs.append((order[j], order[j + 1]))
            order[j], order[j + 1] = order[j + 1], order[j]
    s = [cg_of(items)]
    for y, z in pairs:
        s.append(s[-1] + (p[y] * d[z] - p[z] * d[y]) / total)
    low, high = 0, len(s) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if s[middle] < target else (low, middle)
    for j in places[: low if target - s[low] <= s[high] - target else high]:
        items[j], items[j + 1] = items[j + 1], items[j]
    return items


def balance(items, target):
    """Least dense first, each at the free end further from where the rest must balance."""
    front, rear, near, far = [], [], 0, sum(item["length_m"] for item in items)
    weight = sum(item["weight_kg"] for item in items)
    moment = target * weight
    for item in sorted(items, key=lambda item: item["weight_kg"] / item["length_m"]):
        if moment / weight - near > far - moment / weight:
            front.append(item)
            start, near = near, near + item["length_m"]
        else:
            rear.append(item)
            start = far = far - item["length_m"]
        moment -= item["weight_kg"] * (start + item["cg_m"])
        weight -= item["weight_kg"]
    return front + rear[::-1]


def cp_sat(items, target, pairwise, limit_s):
    """Any order within 1 mm, or None, and the seconds in the solver alone."""
    d, p = [round(item["length_m"] * 1000) for item in items], [item["weight_kg"] for item in items]
    n, model = len(items), cp_model.CpModel()
    if pairwise:
        ahead = {pair: model.new_bool_var("") for pair in combinations(range(n), 2)}
        for i, j, k in combinations(range(n), 3):
            model.add_bool_or([~ahead[i, j], ~ahead[j, k], ahead[i, k]])
            model.add_bool_or([ahead[i, j], ahead[j, k], ~ahead[i, k]])
        starts = [
            sum(d[j] * (ahead[j, i] if j < i else 1 - ahead[i, j]) for j in range(n) if j != i)
            for i in range(n)
        ]
    else:
        starts = [model.new_int_var(0, sum(d) - length, "") for length in d]
        spans = zip(starts, d, strict=True)
        model.add_no_overlap([model.new_fixed_size_interval_var(s, size, "") for s, size in spans])
    aim = round(1000 * (target * sum(p) - sum(item["weight_kg"] * item["cg_m"] for item in items)))
    moment = sum(weight * start for weight, start in zip(p, starts, strict=True))
    model.add_linear_constraint(moment, aim - sum(p), aim + sum(p))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = limit_s
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, seconds
    return [items[i] for i in sorted(range(n), key=lambda i: solver.value(starts[i]))], seconds


def cg_of(items):
    start = moment = 0
    for item in items:
        moment += item["weight_kg"] * (start + item["cg_m"])
        start += item["length_m"]
    return moment / sum(item["weight_kg"] for item in items)
