"""What loadtrim knows about loading a truck. It has no I/O, no clock and no words for people.

`ordering` is the mathematics of a line of items, and `vehicle` is the statics and the limits.
`planning` uses both to turn a load into a placement. `splitting` and `advice` call the planner
again and again: to share an order over vehicles, to find remedies for a refused load, and to judge
a weighing.

What must stay true:

- Arithmetic is exact, in the integers of `units`, so a load exactly at a limit is legal.
- Searches are bounded in steps, never in seconds, so a request has one answer on every machine.
- A search is never trusted. Its plan is judged afresh from the positions alone.
- Violations, warnings and remedies leave as facts. `loadtrim.report` makes sentences of them.
"""
