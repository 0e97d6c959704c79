"""The sizes past which a message is refused."""

MAX_PAYLOAD_BYTES = 256 * 1024
MAX_ITEMS = 1000
MAX_ITEM_KG = 1_000_000
MAX_ID_LENGTH = 64
MAX_LABEL_LENGTH = 200
MAX_STOP = 1000
MAX_PRIORITY = 1_000_000_000
MAX_KINDS = 32  # of vehicle in a fleet
# The strongest bodies hold under 30,000 daN. A figure far beyond that is in newtons, and would ask
# for too few straps.
MAX_WALL_DAN = 50_000
MAX_REV = 2**63 - 1
