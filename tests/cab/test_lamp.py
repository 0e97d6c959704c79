from itertools import product
from typing import get_args

from loadtrim.report.lamp import lamp_of
from loadtrim_protocol.outputs import Reason

from .harness import pallets
from .loads import load_of

SUMMARY = load_of(pallets(4)).state.summary


def test_only_go_with_the_reason_ok_is_green_and_each_reason_has_words_of_its_own():
    lamps = {
        (go, reason): lamp_of(SUMMARY.model_copy(update={"go": go, "reason": reason}))
        for go, reason in product((True, False), (*get_args(Reason), "of a later release"))
    }
    assert [key for key, lamp in lamps.items() if lamp.tone == "go"] == [(True, "ok")]
    headlines = [lamp.headline for (go, _), lamp in lamps.items() if go]
    assert len(set(headlines)) == len(headlines)
