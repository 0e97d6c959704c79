"""Counting moves: what stays put is a longest run of items still in their earlier order."""

from bisect import bisect_left
from collections.abc import Sequence

# The earlier place of an item that had none. New items may go anywhere for free.
NEW = -1


def lifted(ranks: Sequence[int]) -> list[int]:
    """The places of the fewest items to lift out, given the earlier place of each."""
    # tails[k] is the lowest rank that ends a run of k + 1; runs[place] is the k of its best run.
    tails: list[int] = []
    runs: list[int | None] = []
    last = NEW
    for rank in ranks:
        if rank > last:
            runs.append(len(tails))
            tails.append(last := rank)
        elif rank == NEW:
            runs.append(None)
        else:
            runs.append(run := bisect_left(tails, rank))
            tails[run] = rank
            last = tails[-1]
    wanted, places = len(tails) - 1, []
    for place in range(len(runs) - 1, -1, -1):
        if runs[place] == wanted:
            wanted -= 1
        elif runs[place] is not None:
            places.append(place)
    return places[::-1]
