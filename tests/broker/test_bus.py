"""From frames, through a broker and the agent, to a check."""

import logging
import os
import signal
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

import can
import pytest

from loadtrim.canbus.bus import Adapter
from loadtrim.canbus.publisher import Publisher
from loadtrim.canbus.relay import relay_bus
from loadtrim.canbus.weigher import Rules
from loadtrim.mqtt.dialler import Dialler
from loadtrim.mqtt.link import LinkError
from loadtrim.reading.settings import Settings

from ..canbus.truck import STILL, during, semi, speed, write_log
from ..loads import item
from . import test_access
from .harness import LOADTRIM, PATIENCE_S, Wire, eventually, listening

WEIGHING, CHECK = "vehicles/t1/weighing", "vehicles/t1/check"
guarded_broker = test_access.broker


def drives(probe):
    return [weighing["axles_kg"]["drive"] for weighing in probe.all(WEIGHING)]


def register(probe):
    probe.send("vehicles/t1/vehicle", {"rev": 1, "preset": "eu-semi-trailer"})
    probe.placement("t1", vehicle=1)


class Truck:
    """Sends its `frames` over and over on a virtual bus, to which the reader listens."""

    def __init__(self, url, cleanup):
        self.frames, self.opened, self.unplugged = [STILL, *semi()], [], False
        truck, stop, channel = self, Event(), uuid.uuid4().hex

        class Plug(Adapter):
            def open(self):
                if truck.unplugged:
                    raise OSError("No such device")
                truck.opened.append(super().open())
                return truck.opened[-1]

        self.bus = cleanup.enter_context(can.Bus(channel, "virtual", ignore_config=True))
        pool = cleanup.enter_context(ThreadPoolExecutor(2))
        publisher, adapter = Publisher(Settings(broker=url), "t1"), Plug("virtual", channel, 1)
        cleanup.callback(pool.submit(self._send, stop).result)
        cleanup.callback(
            pool.submit(relay_bus, adapter, Rules(settle_s=0.1), publisher, stop).result
        )
        cleanup.callback(stop.set)

    def _send(self, stop):
        while not stop.wait(0.01):
            for can_id, data in self.frames:
                self.bus.send(can.Message(arbitration_id=can_id, data=data))


@pytest.fixture
def says(caplog):
    caplog.set_level(logging.INFO, "loadtrim")
    return lambda text: eventually(lambda: text in caplog.text, text)


def test_a_log_is_weighed_at_each_settled_change_and_checked(agent, probe):
    register(probe)
    path = write_log(
        during(0, 600, speed(80), *semi(drive=7000))
        + during(600, 1200, STILL, *semi())
        + during(1200, 1202, STILL, *semi(drive=13_000))  # the forklift
        + during(1202, 1800, STILL, *semi(drive=10_040))
        + during(1800, 1810, STILL, *semi(drive=12_000))
    )
    result = agent.command("can", "t1", "--log", path, "--error-share", "0.03")
    assert (result.returncode, "silent: the truck is moving" in result.stderr) == (0, True)
    check = probe.expect(CHECK, status="over_limit")
    assert check["measured_kg"] == {"steer": 6900, "drive": 12_000, "trailer": 18_000}
    assert drives(probe) == [10_000, 12_000]
    assert probe.all(WEIGHING)[0]["error_share"] == 0.03


def test_a_virtual_bus_is_checked_hears_nothing_back_and_may_be_lost(
    broker, agent, probe, cleanup, says
):
    register(probe)
    truck = Truck(broker.url, cleanup)
    assert probe.expect(CHECK, status="ok")["gross_kg"] == 34_900
    says("the readings have not changed")
    truck.unplugged = True
    truck.opened[0].shutdown()
    says("was lost")
    truck.frames = [STILL, *semi(drive=12_000)]
    says("cannot be opened (No such device)")
    truck.unplugged = False
    probe.expect(CHECK, status="over_limit")
    assert drives(probe) == [10_000, 12_000]
    assert truck.bus.recv(0) is None


def test_the_agents_refusal_is_logged(broker, agent, cleanup, says):
    Truck(broker.url, cleanup)
    says("the agent refused a weighing: vehicle is missing")


def test_what_was_read_without_a_broker_is_not_sent_later(broker, probe, cleanup, says):
    wire = Wire(broker.ports[1883])
    cleanup.callback(wire.close)
    truck = Truck(wire.url, cleanup)
    says("published")
    wire.mute, truck.frames = True, [STILL, *semi(drive=11_000)]
    Event().wait(0.5)  # it settles, and its publish is lost
    wire.cut = True
    says("trying again")
    truck.frames = [STILL, *semi(drive=12_000)]
    Event().wait(0.3)
    wire.mute = wire.cut = False
    eventually(lambda: len(drives(probe)) > 1)
    assert drives(probe) == [10_000, 12_000]


def test_a_serial_adapter_is_only_told_to_listen_and_a_late_broker_is_waited_for(
    idle_broker, new_probe, cleanup, tmp_path
):
    adapter, port = os.openpty()
    for end in (adapter, port):
        cleanup.callback(os.close, end)
    os.set_blocking(adapter, False)
    flags = f"--interface slcan --channel {os.ttyname(port)} --settle 0.1 --axle drive=rear"
    command = [*LOADTRIM, "can", "t1", "--broker", idle_broker.url, *flags.split()]
    log = tmp_path / "log"
    reader = subprocess.Popen(command, stderr=cleanup.enter_context(log.open("w")))
    cleanup.callback(reader.wait)
    cleanup.callback(reader.kill)
    eventually(lambda: "no broker answers" in log.read_text())
    idle_broker.start()
    probe = new_probe()
    eventually(lambda: "listening to slcan" in log.read_text())

    def heard():
        for can_id, data in (STILL, *semi()):
            with suppress(BlockingIOError):
                os.write(adapter, f"T{can_id:08X}8{data.hex()}\r".encode())
        Event().wait(0.05)
        return probe.all(WEIGHING)

    assert eventually(heard)[0]["axles_kg"] == {"steer": 6900, "rear": 10_000, "trailer": 18_000}
    reader.send_signal(signal.SIGTERM)
    assert reader.wait(PATIENCE_S) == 0
    # Close, 250 kbit/s, version, listen only. O would open it to the bus, and T send a frame.
    assert set(os.read(adapter, 999).split()) == {b"C", b"S5", b"V", b"L"}


def test_an_overload_is_published_as_the_truck_drives_off(agent, probe):
    register(probe)
    path = write_log(
        during(0, 10, STILL, *semi())
        + during(10, 13, STILL, *semi(drive=13_400))
        + during(13, 60, speed(30), *semi(drive=13_400))
    )
    assert "as the truck moved off" in agent.command("can", "t1", "--log", path).stderr
    assert probe.expect("vehicles/t1/summary", reason="over_limit")
    assert drives(probe) == [10_000, 13_400]


def test_a_standing_truck_is_weighed_again_for_each_new_plan(broker, agent, probe, cleanup, says):
    register(probe)
    truck = Truck(broker.url, cleanup)
    probe.expect("vehicles/t1/summary", weighed=True)
    probe.send("vehicles/t1/manifest", {"rev": 1, "items": [item("a", 10, 19_800)]})
    assert probe.expect(
        "vehicles/t1/summary", seq=probe.placement("t1", manifest=1)["seq"], weighed=True
    )
    assert len(drives(probe)) == 2
    truck.frames = []
    says("no frame is heard on virtual")


def test_what_was_read_on_leaving_waits_for_the_broker_and_goes_out_once(
    broker, probe, cleanup, says
):
    wire = Wire(broker.ports[1883])
    cleanup.callback(wire.close)
    truck = Truck(wire.url, cleanup)
    says("published")
    wire.cut = True
    says("trying again")
    truck.frames = [STILL, *semi(drive=12_000)]
    Event().wait(0.5)
    truck.frames = [speed(30), *semi(drive=9000)]
    Event().wait(0.1)
    wire.cut = False
    says("as the truck moved off")
    says("silent: the truck is moving")
    assert eventually(lambda: drives(probe)[1:]) == [12_000]


def test_a_link_that_drops_while_the_reader_asks_does_not_lock_it_out(guarded_broker, cleanup):
    certified = test_access.certified(guarded_broker, "t1")
    eventually(lambda: listening(guarded_broker.ports[8883]))
    wire = Wire(guarded_broker.ports[8883])
    cleanup.callback(wire.close)
    dialler = Dialler(Settings(**certified | {"broker": wire.url.replace("mqtt", "mqtts")}))
    asks = dialler._resumes

    def then_the_link_drops(*arguments):
        resumed, wire.cut = asks(*arguments), True
        return resumed

    dialler._resumes = then_the_link_drops
    with pytest.raises(LinkError):
        dialler.visit()
    dialler._resumes, wire.cut = asks, False
    for _ in range(2):
        dialler.visit().close()


def test_the_agents_login_is_refused_and_the_trucks_own_serves(
    guarded_broker, new_agent, new_probe
):
    broker = guarded_broker
    agent = new_agent(**test_access.certified(broker)).start()
    refused = agent.command("can", "t1", "--interface", "virtual", "--channel", "a")
    assert (refused.returncode, "of your own" in refused.stderr) == (2, True)
    assert len(agent.log.splitlines()) == 1
    office = new_probe(("office", test_access.USERS["office"]))
    register(office)
    path = write_log(during(0, 7, STILL, *semi()))
    new_agent(**test_access.certified(broker, "t1")).command("can", "t1", "--log", path)
    assert office.expect(CHECK)["status"] == "ok"


def test_a_missing_driver_and_a_log_without_a_broker_end_the_command(new_agent):
    """python-can's `cantact` needs a module that no extra installs."""
    for flags, complaint in [
        (["--interface", "cantact", "--channel", "0"], "cantact 0 cannot be used here"),
        (["--log", write_log(during(0, 7, STILL, *semi()))], "no broker answers"),
    ]:
        result = new_agent().command("can", "t1", *flags)
        assert (result.returncode, complaint in result.stderr) == (2, True)
