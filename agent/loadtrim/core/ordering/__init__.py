"""The mathematics of standing segments end to end, in exact integers. It knows no trucks.

A segment has a length and a weight. An order is a list of their indices, front to rear. Its moment
is the sum of weight times the position of the front edge. Each segment's own centre of gravity adds
the same amount in every order, so callers take that part off their target first.

Putting the densest segment first gives the lowest moment, and putting it last the highest.
Dvoryankin's paper walks from one to the other by the swaps of a bubble sort (`tables`, `curve`),
and stops nearest the target. `polish` improves on that quickly, and `branch` searches every order,
which is what proves an answer. `search` joins these for one line. `chain` does the same for several
groups behind one another, and `replan` looks for the order that differs least from an earlier one.
"""
