"""A truck's J1939 frames in, weighings out.

`frames`, `groups`, `settling` and `weigher` have no I/O and no clock. Only `bus`, `serial_buses`
and `recording` import python-can, which is an extra.
"""
