"""Judging an arrangement from its positions alone.

Nothing that a search believes is used here. Overlaps, stacks, axle loads and warnings are all
worked out afresh, so that a fault in a search gives an error and never a wrong `ok`. Keep it so:
share no check with the searches.
"""
