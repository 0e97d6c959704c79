"""A load with some of its items in towers, as a load of things that all stand on the floor."""

from collections.abc import Iterable, Mapping

from ..problem.answer import Layout, Plan
from ..problem.load import Footprint
from ..problem.previous import Previous
from ..problem.stack_rules import stacks_of
from ..problem.statement import Problem
from .towers import Tower


class Stacked:
    """`problem` has one item for each column, under the id of its lowest."""

    def __init__(self, whole: Problem, towers: Iterable[Tower]) -> None:
        """Items in none of the `towers` stand alone, or in the stacks that are aboard."""
        load, self._whole = whole.load, whole
        self._towers = {tower.items[0]: tower for tower in towers}
        blank = whole.blank()
        for base, items in load.stacks_aboard().items():
            self._towers.setdefault(base, Tower.as_placed(blank, items))
        uppers = {item for tower in self._towers.values() for item in tower.items[1:]}
        self.count = len(uppers)
        self._bases = [index for index in range(len(load)) if index not in uppers]
        merged = {base: self._footprint(tower) for base, tower in self._towers.items()}
        columns = load.on_the_floor(self._bases, merged)
        self.problem = Problem(columns, whole.rig, whole.target, whole.hurried)

    @classmethod
    def as_placed(cls, whole: Problem, layout: Layout, on: Mapping[int, int]) -> "Stacked":
        return cls(whole, (Tower.as_placed(layout, items) for items in stacks_of(on).values()))

    def packed(self, layout: Layout) -> Layout:
        """A layout of the items as one of the columns."""
        return Layout(*([each[base] for base in self._bases] for each in layout))

    def heights(self) -> list[int]:
        """Of each column."""
        heights, towers = self._whole.load.heights, self._towers
        columns = (towers[base].items if base in towers else [base] for base in self._bases)
        return [sum(heights.get(item, 0) for item in items) for items in columns]

    def previous(self, previous: Previous | None) -> Previous | None:
        return previous and previous.on_the_floor(self.problem.load)

    def unpacked(self, plan: Plan, as_listed: bool) -> Plan:
        """The plan for the columns as one for the items.

        `as_listed`: items that differ in nothing are loaded in the order of the manifest.
        """
        layout, on = self._whole.blank(), {}
        queues = self._equal_items() if as_listed else {}
        for number in sorted(range(len(self._bases)), key=plan.layout.place):
            start, left, length, width = plan.layout.place(number)
            base, below = self._bases[number], None
            items, stances = self._towers.get(base) or ([base], (((0, 0, length, width),),))
            stance = stances[0] if stances[0][0][2] == length else stances[1]
            for item, (front, aside, along, across) in zip(items, stance, strict=True):
                index = queues[item].pop() if item in queues else item
                layout.put(index, start + front, left + aside, along, across)
                if below is not None:
                    on[index] = below
                below = index
        return plan._replace(layout=layout, on=on)

    def _equal_items(self) -> dict[int, list[int]]:
        """For each item to load, the list that it shares with its equals, the first at the end."""
        whole, load, queue_of = self._whole, self._whole.load, {}
        queues: dict[object, list[int]] = {}
        for i in reversed(whole.free):
            sizes = whole.ways[i], load.lengths[i], load.widths[i], load.heights.get(i)
            key = sizes, load.tiers[i], load.weights[i], load.offsets.get(i), load.stacks.get(i)
            queue_of[i] = queues.setdefault(key, [])
            queue_of[i].append(i)
        return queue_of

    def _footprint(self, tower: Tower) -> Footprint:
        load = self._whole.load
        weights = [load.weights[item] for item in tower.items]
        uneven = sum([load.offsets.get(item, 0) for item in tower.items]) if load.offsets else 0
        own = []
        for stance in tower.stances:
            placed = zip(weights, stance, strict=True)
            twice = sum([w * (2 * front + length) for w, (front, _, length, _) in placed])
            own.append(uneven + twice // 2)
        _, _, length, width = tower.stances[0][0]
        if not self._whole.deck_width:
            width = load.widths[tower.items[0]]
        return Footprint(length, width, sum(weights), own)
