"""A request in, a placement out. Nothing here does I/O or reads a clock."""
