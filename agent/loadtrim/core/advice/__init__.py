"""What to do about a load: remedies for one that is refused, and the check of a weighing.

A remedy is never reasoned out. It is a change to the request that the planner has really been run
on, with an `ok` as the result; `trials` says why a short trial is enough for that. Each kind has a
module, and `remedies` shares one budget among them.

`check` holds a scale's readings against the plan. `weighed` makes a vehicle whose limits allow for
what the scale found, and `steering` finds the target that brings the planner within those.
"""
