"""A broker that drops publishes and stays connected."""

import time
from threading import Semaphore

import pytest

from loadtrim.mqtt import confirmations, link
from loadtrim.mqtt.confirmations import Outgoing
from loadtrim.mqtt.dialler import Dialler
from loadtrim.mqtt.link import LinkError, poll
from loadtrim.reading.settings import Settings

from ..loads import request
from .harness import PATIENCE_S, eventually


def test_the_last_placement_arrives_at_one_retained_publish_a_second(
    probe, gate, new_agent, new_probe
):
    passed = {}

    def too_soon(topic, retain):
        if retain and time.monotonic() < passed.get(topic, 0) + 1:
            return True
        passed[topic] = time.monotonic()
        return False

    gate.drops = too_soon
    agent = new_agent(broker=gate.url, status_interval_s=0.1).start()
    for rev in range(1, 21):
        probe.send("vehicles/t/target", {"rev": rev, "cg_m": rev})
        time.sleep(0.01)
    last = probe.placement("t", target=20)
    assert agent.stop() == 0
    probe.expect("agents/a1/status", state="offline")
    seqs = [placement["seq"] for placement in probe.all("vehicles/t/placement")]
    assert seqs == sorted(seqs)
    assert new_probe().placement("t") == last
    assert (agent.log.count("did not confirm"), gate.connections) == (1, 1)


def test_more_dropped_answers_than_the_agent_keeps_in_flight_all_arrive(probe, gate, new_agent):
    agent, dropped = new_agent(broker=gate.url).start(), []
    gate.drops = lambda topic, _: dropped.append(topic) or True
    for number in range(250):
        probe.send(f"clients/c{number}/request", request([], 1))
    eventually(lambda: len(set(dropped)) >= 200)
    gate.drops = lambda *_: False
    eventually(lambda: len({topic for topic, _ in probe.heard if "response" in topic}) == 250)
    assert agent.log.count("online as") == 1


@pytest.fixture
def hasty(broker, gate, monkeypatch, cleanup):
    """A link with little patience."""
    monkeypatch.setattr(confirmations, "_FIRST_WAIT_S", 0.01)
    monkeypatch.setattr(confirmations, "_LATER_WAIT_S", 0.01)
    hasty = Dialler(Settings(broker=gate.url)).visit()
    cleanup.callback(hasty.abandon)
    return hasty


def test_a_link_that_takes_nothing_any_more_is_ended(hasty, gate, monkeypatch):
    monkeypatch.setattr(link, "_STALLED_S", 0.3)
    gate.drops = lambda *_: True
    with pytest.raises(LinkError, match="confirms nothing"):
        eventually(lambda: hasty.publish(Outgoing("status", b"1", True)) or poll([hasty], 0.02))


def test_a_message_that_is_never_taken_does_not_hold_its_place_for_ever(hasty, gate, caplog):
    gate.drops = lambda *_: True
    hasty.publish(Outgoing("response", b"1"))
    eventually(lambda: poll([hasty], 0.02) or not hasty.unconfirmed)
    assert "given up" in caplog.text
    gate.drops = lambda *_: False
    hasty.publish(Outgoing("response", b"2"))
    eventually(lambda: poll([hasty], 0.02) or not hasty._client._out_messages)
    gate.drops = lambda *_: True
    hasty.publish(Outgoing("placement", b"1", retain=True))
    with pytest.raises(LinkError, match="did not confirm a publish on placement"):
        eventually(lambda: poll([hasty], 0.02))


def test_a_slow_link_that_carries_needless_repeats_does_not_look_silent(hasty, gate):
    passes = Semaphore(0)
    gate.drops = lambda *_: not passes.acquire(timeout=PATIENCE_S)
    hasty.publish(Outgoing("response", b"1"))
    eventually(lambda: poll([hasty], 0.02) or len(hasty._client._out_messages) > 1)
    passes.release()
    eventually(lambda: poll([hasty], 0.02) or not hasty.unconfirmed)
    before = hasty.unconfirmed.waiting_since
    passes.release(20)
    eventually(lambda: poll([hasty], 0.02) or hasty.unconfirmed.waiting_since > before)
