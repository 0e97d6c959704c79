"""The mathematics of standing segments end to end, in exact integers.

An order is a list of indices, front to rear. Its moment is the sum of weight times the
position of the front edge. Each segment's own centre of gravity adds the same amount in every
order, so callers take that part off their target first.
"""
