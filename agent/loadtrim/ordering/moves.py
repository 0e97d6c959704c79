"""Counting moves: what stays put is a longest run of items still in their earlier order."""

from bisect import bisect_left
from collections.abc import Sequence

# The earlier place of an item that had none. New items may go anywhere for free.
NEW = -1


def lifted(ranks: Sequence[int]) -> list[int]:
    """The places of the fewest items to lift out, given the earlier place of each."""
    tails: list[int] = []
    runs = []
    for rank in ranks:
        run = bisect_left(tails, rank)
        if rank != NEW:
            tails[run : run + 1] = (rank,)
        runs.append(run)
    wanted, places = len(tails) - 1, []
    for place in range(len(ranks) - 1, -1, -1):
        if ranks[place] == NEW:
            continue
        if runs[place] == wanted:
            wanted -= 1
        else:
            places.append(place)
    return places[::-1]
