"""A truck's J1939 frames in, weighings out.

`frames` decodes a frame into a reading. `weigher` decides when the readings make a weighing: the
truck stands, and its scales have settled. `publisher` sends that when it is news, and `relay` runs
the two together.

`frames`, `groups`, `settling` and `weigher` have no I/O and no clock. Only `bus`, `serial_buses`
and `recording` import python-can, which is an extra. Nothing here ever sends on the bus.
"""
