"""From a load, a vehicle and an aim to a placement. Start at `planner`, which reads as these steps.

1. `problem` states what is asked, how an answer is scored, and what holds for every answer.
2. `keeping` decides whether the previous placement simply stays.
3. `stacking` decides what stands on what, which leaves a load of columns.
4. `layout` gives each column a place on the floor, in rows or lanes. With pickups or open sides,
   `rounds` does, by calling it for a leg at a time and mending what comes out.
5. `balance` brings the CG to its aim, by reordering rows, swapping items and leaving a gap.
6. `verdict` judges the final positions afresh. It shares no code with the searches' own checks.
7. `securing` counts the straps of each leg, for a vehicle that says what holds its cargo.

A *moment* is weight times distance from the front wall. At a given weight every axle load is linear
in it, so all the limits of one leg come to one band of legal moments.

Legs are numbered backwards. Leg 0 is the last one driven, and the first has the highest number, so
it is `[-1]` in every list. An item's *span* is the legs that carry it. Its *tier* is how far it
belongs from the front wall: tier 0 leaves last. `visits` reads a finished placement stop by stop.
"""
