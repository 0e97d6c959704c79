"""A round: cargo is collected on the way, the vehicle is on the road, or it opens at a side.

Every item keeps one place while it is aboard, and two items may share a place if no leg carries
both. Where one stands in another's way, it is set aside and put back.

`waves` plans a round as a few loads of drops, with the searches of `layout`. That gives tidy rows,
and is all that it takes where the last in is the first out. For other rounds, `stowing` puts items
in one at a time, and `mending` changes a layout a little at a time. `appraisal` ranks what they
find, and `search` shares the budget among them.

Unlike a layout of drops, a round's has its gaps in it, since each leg may need its own.
"""
