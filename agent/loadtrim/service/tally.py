"""What the agent has done since it started, for its status and its metrics."""

import logging
from collections import Counter
from typing import get_args

from loadtrim_protocol import Check, Error
from loadtrim_protocol.topics import Channel

log = logging.getLogger(__name__)


class Tally:
    def __init__(self) -> None:
        self.counters = Counter(messages=0, rejected=0, placements=0)
        self.checks = dict.fromkeys(get_args(Check.model_fields["status"].annotation), 0)
        self.busy_s = 0.0

    def refused(self, channel: Channel, name: str, error: Error) -> None:
        self.counters["rejected"] += 1
        log.warning("refused the %s of %s (%s): %s", channel, name, error.code, error.message)
