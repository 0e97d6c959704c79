"""From a load, a vehicle and an aim to a placement. Start at `planner`, which reads as these steps.

1. `problem` states what is asked, how an answer is scored, and what holds for every answer.
2. `keeping` decides whether the previous placement simply stays.
3. `stacking` decides what stands on what, which leaves a load of columns.
4. `layout` gives each column a place on the floor, in rows or lanes.
5. `balance` brings the CG to its aim, by reordering rows, swapping items and leaving a gap.
6. `verdict` judges the final positions afresh. It shares no code with the searches' own checks.

A *moment* is weight times distance from the front wall. At a given weight every axle load is linear
in it, so all the limits of one leg come to one band of legal moments.

Legs are numbered backwards. Leg 0 is the last one driven, with only the last stop's cargo aboard,
and the leg on leaving has the highest number, so it is `[-1]` in every list. An item's *tier* is
the lowest leg that carries it: tier 0 stands at the front and leaves last.
"""
