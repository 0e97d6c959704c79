"""Advice where a scale ticket is all there is: no manifest, and so no items to name.

The answer is a distance to slide, or a weight of cargo and how far to move it. Each is rounded to
what a driver can measure, and it is the rounded figure that is tried against every limit.
"""
