"""Which pieces go on which vehicle. An estimate proposes each load, and the planner has the say.

Start at `answer`. It hands the `order` to the `search`, which deals it out again and again for as
long as that may save a vehicle. `dealing` fills one vehicle after another, and `filling` chooses
each one's load with the `knapsack`. They go by the `estimate` of what a kind of vehicle holds, in
weight and in `loading_metres`. `emptying` moves single pieces into the gaps that they leave, and
`gathering` then gives each stop to few vehicles.

`trials` asks the planner. `leaving` chooses what stays behind when there is no further vehicle, for
`topping_up` and for the `leave` remedy. `cheapest` tells the search when to stop. `least` is the
only part that proves anything.

A *piece* is an item's index in the manifest. A *lot* is some pieces that go or stay together.
"""
