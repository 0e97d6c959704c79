"""Along the deck: the order of items or rows, and the gap, that bring the CG where it belongs.

These take a layout and move things in it without changing who stands beside whom. `line` cuts a
layout into rigid blocks, which `optimise` reorders with the mathematics of `ordering`. `swaps` lets
items of one size trade places, `slide` moves a few large pieces along beside each other, and
`amidships` gives a first order with the heavy goods in the middle. `steady` then sees that
each heavy item has enough weight ahead of it, and `even_rows` that rows are of one height. Both
make their `trades` only where every leg stays as good.
"""
