"""What each item does at each stop, as bits, so that one operation covers the whole round.

Call k is the stop where leg k ends, and the last call is the stop where the vehicle stands.
"""

from loadtrim_protocol.inputs.fields import Door

from ..problem.statement import Problem


class Calls:
    def __init__(self, problem: Problem) -> None:
        load = problem.load
        stops = [*load.stops, load.route.at]
        self.count = len(stops)
        self.doors = [problem.doors(stop) for stop in stops]
        # For each item: the legs that carry it, the calls at which it comes or goes, and those at
        # which it stays aboard.
        self.legs: list[int] = []
        self.moves: list[int] = []
        self.stays: list[int] = []
        for index in range(len(load)):
            span = load.span(index)
            leaves, comes = 1 << span.start, 1 << span.stop
            legs = comes - leaves
            is_aboard = index in load.aboard
            self.legs.append(legs)
            self.moves.append(legs and (leaves if is_aboard else leaves | comes))
            self.stays.append(legs and (legs - leaves) | (comes * is_aboard))

    @property
    def is_last_in_first_out(self) -> bool:
        """Whether one of any two items that ride together is aboard on all the other's legs."""
        reach: list[int] = []  # the stays that are still open, the longest first
        for legs in sorted(set(self.legs), key=lambda each: (each & -each, -each)):
            while reach and not reach[-1] & legs:
                reach.pop()
            if reach and legs & ~reach[-1]:
                return False
            reach.append(legs)
        return True

    def open_at(self, door: Door) -> int:
        return sum(1 << call for call, doors in enumerate(self.doors) if door in doors)
