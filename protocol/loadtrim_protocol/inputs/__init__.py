"""Messages to the agent. They are strict: an unknown field or a wrong type is refused by name."""

from ..errors import fault
from ..limits import MAX_ID_LENGTH, MAX_ITEMS, MAX_LABEL_LENGTH, MAX_REV, MAX_STOP
from ..outputs import PlacedItem
from ..text import excerpt
from .cargo import Edit, Item, Manifest, Stack, Stop
from .fields import Distance, Id, Mass, Position, Rev, Size
from .request import Kind, Request
from .target import Target
from .vehicle import Axle, Securing, Slider, Vehicle
from .weighing import Weighing

# The limits and helpers are here because clients of 0.1.0 could import them from this module.
__all__ = [
    "MAX_ID_LENGTH",
    "MAX_ITEMS",
    "MAX_LABEL_LENGTH",
    "MAX_REV",
    "MAX_STOP",
    "Axle",
    "Distance",
    "Edit",
    "Id",
    "Item",
    "Kind",
    "Manifest",
    "Mass",
    "PlacedItem",
    "Position",
    "Request",
    "Rev",
    "Securing",
    "Size",
    "Slider",
    "Stack",
    "Stop",
    "Target",
    "Vehicle",
    "Weighing",
    "excerpt",
    "fault",
]
