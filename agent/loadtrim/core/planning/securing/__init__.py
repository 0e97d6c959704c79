"""How many top-over straps each leg needs, by EN 12195-1:2010. A pure step after planning.

`units` takes each stack as one piece of cargo, and `rows` sorts a leg's units into rows and into
the lines that one strap can cross. `walls` finds what blocks each line, `straps` has the formulas,
and `legs` goes through the trip. The counts are an estimate, and wherever the model is unsure it
asks for more. Forces are in daN and floats, since the result is rounded up to whole straps anyway.

What must stay true: for one arrangement in which the same items hold each other, more weight, less
friction or a weaker wall never gives any row fewer straps. So each line is counted by itself, and a
strap that one has to spare is never lent to another.
"""
