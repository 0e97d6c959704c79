"""What a loadtrim client needs: messages, their encodings, and topics. No numpy, no paho."""

from .codec import Encoding, decode, encode
from .errors import ProtocolError
from .facts import Breach, Cure, Detail
from .inputs import (
    Axle,
    Edit,
    Item,
    Manifest,
    Request,
    Securing,
    Slider,
    Stack,
    Stop,
    Target,
    Vehicle,
    Weighing,
)
from .outputs import (
    Check,
    Error,
    Leg,
    NewTarget,
    Notice,
    PlacedItem,
    Placement,
    Remedy,
    Response,
    Status,
    Straps,
    Summary,
    Violation,
)
from .state import State
from .topics import Topics

__all__ = [
    "Axle",
    "Breach",
    "Check",
    "Cure",
    "Detail",
    "Edit",
    "Encoding",
    "Error",
    "Item",
    "Leg",
    "Manifest",
    "NewTarget",
    "Notice",
    "PlacedItem",
    "Placement",
    "ProtocolError",
    "Remedy",
    "Request",
    "Response",
    "Securing",
    "Slider",
    "Stack",
    "State",
    "Status",
    "Stop",
    "Straps",
    "Summary",
    "Target",
    "Topics",
    "Vehicle",
    "Violation",
    "Weighing",
    "decode",
    "encode",
]
