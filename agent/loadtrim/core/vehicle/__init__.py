"""What a vehicle can carry, and where: statics, limits and presets.

By the lever rule each axle group's load is linear in the cargo's weight and moment (`statics`).
`rules` lists the limits on those loads. From that one list, `limits` and `rig` give the planner
each limit as a function of the cargo, and `scale` judges the loads that a scale has read.
"""
