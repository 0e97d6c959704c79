"""Items into columns, ahead of the floor layout: as few on top as an ok plan needs.

A column is a stack, or an item alone. `pool` finds how densely the items that may share a column
can be stacked, by the rules in `column`. `ladder` lists the ways from flat to that, and `search`
climbs it. For each way, `stacked` presents the columns to `layout` as a load of plain items, and
turns the plan back into one for the real items. `stepping` puts the tall stacks first.
"""
