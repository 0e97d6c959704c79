"""What people write, made into the protocol's messages: lists, requests, tickets and settings.

A file that can be read in two ways is refused, with the place and the option that settles it. What
was assumed is returned as notes, which the caller must show. Nothing here chooses the lighter
reading in silence.
"""
