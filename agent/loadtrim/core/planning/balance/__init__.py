"""Along the deck: the order of items or rows, and the gap, that bring the CG where it belongs."""
