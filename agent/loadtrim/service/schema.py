"""The stored state's tables, as the steps from an empty file to today's format."""

APPLICATION_ID = int.from_bytes(b"LTRM")

# A released step is never edited. A new file takes them all, so each is used at every first start.
_STEPS = (
    f"""
CREATE TABLE vehicles (
    id TEXT PRIMARY KEY,
    manifest TEXT,
    target TEXT,
    vehicle TEXT,
    marks TEXT NOT NULL,     -- JSON: revs, the last message on each topic, refusals
    seq INTEGER NOT NULL,
    placement BLOB NOT NULL  -- empty: forgotten
);
CREATE INDEX forgotten ON vehicles (id) WHERE length(placement) = 0;
CREATE TABLE inbox (         -- inputs that are acknowledged and wait for their turn
    row INTEGER PRIMARY KEY,
    vehicle TEXT NOT NULL,
    channel TEXT NOT NULL,
    payload BLOB NOT NULL,
    retained INTEGER NOT NULL
);
CREATE TABLE receipts (      -- what each MQTT packet id last carried, to know a redelivery
    packet_id INTEGER PRIMARY KEY,
    digest BLOB NOT NULL
);
CREATE TABLE seq_floor (seq INTEGER NOT NULL);  -- the highest seq of any vehicle now deleted
INSERT INTO seq_floor VALUES (0);
PRAGMA application_id = {APPLICATION_ID};
""",
    """
ALTER TABLE vehicles ADD COLUMN rules TEXT NOT NULL DEFAULT '';
CREATE TABLE session (
    subscriptions TEXT NOT NULL,  -- JSON: every filter that the MQTT session may hold
    refused TEXT NOT NULL         -- JSON: digests of the lists of filters that the broker refused
);
INSERT INTO session VALUES ('[]', '[]');
""",
    # The last check as it was published, an overload that still holds as JSON, and when either last
    # changed. From this format on, the inbox also holds weighings.
    """
ALTER TABLE vehicles ADD COLUMN last_check BLOB NOT NULL DEFAULT x'';
ALTER TABLE vehicles ADD COLUMN overload TEXT;
ALTER TABLE vehicles ADD COLUMN findings_time TEXT NOT NULL DEFAULT '';
""",
)
FORMAT = len(_STEPS)


def upgrade_from(found: int) -> str:
    """One transaction, so that a kill leaves the old format whole."""
    return f"BEGIN; {''.join(_STEPS[found:])} PRAGMA user_version = {FORMAT}; COMMIT;"
