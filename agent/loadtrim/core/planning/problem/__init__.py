"""What is asked, what an answer is, and what holds for every answer. No search is done here.

`load` is the cargo in the planner's units, and `statement` puts it together with a vehicle and an
aim. `rating` scores any set of moments against that. `bounds` says what no arrangement can beat,
and is the only source of proofs where items stand side by side.
"""
