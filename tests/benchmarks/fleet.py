"""The agent on Mosquitto, beside a bare echo client, with 33-item loads."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from random import Random
from statistics import median

import msgpack
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from ..broker.harness import HOST, OPEN, Agent, Broker, no_delay
from ..loads import cargo
from .peers import cg_of
from .report import table

VEHICLES, OUTSTANDING, ROUNDS = 10_000, 50, 10


class Driver:
    """Publishes for many vehicles on one connection, and counts the answers on some channels."""

    def __init__(self, port, channels=("placement",), vehicle="+"):
        self._answers, self.last = 0, {}
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.max_inflight_messages = 0
        client.on_socket_open = no_delay
        client.on_message, client.on_subscribe = self._hear, self._count
        client.connect(HOST, port)
        client.subscribe([(f"+/v1/vehicles/{vehicle}/{channel}", 1) for channel in channels])
        while not self._answers:
            client.loop(1)

    def _count(self, *_):
        self._answers += 1

    def _hear(self, _client, _userdata, message):
        self._answers += not message.retain
        self.last[message.topic.rpartition("/")[2]] = message.payload

    def close(self):
        self._client.disconnect()

    def run(self, prefix, messages, outstanding, answers_each=1):
        """Seconds until all are answered. No vehicle may come twice within `outstanding`."""
        self._answers, sent = 0, 0
        began = time.perf_counter()
        while self._answers < answers_each * len(messages):
            while sent < len(messages) and sent - self._answers < outstanding:
                topic, payload = messages[sent]
                self._client.publish(f"{prefix}/v1/vehicles/{topic}", payload, 1)
                sent += 1
            self._client.loop(1)
            assert time.perf_counter() - began < 300, "the answers stopped"
        return time.perf_counter() - began


def megabytes(agent, which):
    status = Path(f"/proc/{agent.process.pid}/status").read_text()
    return int(re.search(rf"{which}:\s+(\d+)", status)[1]) * 1024 / 1e6


def scratch(stack):
    """Not the system's temporary folder, which may be in memory and would make syncs free."""
    name = stack.enter_context(tempfile.TemporaryDirectory(dir=".", prefix=".bench-"))
    return Path(name).absolute()


def mosquitto(stack, folder):
    broker = Broker(folder / "broker")
    if not broker.is_mosquitto:
        sys.exit("the agent's benchmarks need Mosquitto on PATH")
    stack.callback(broker.start(f"max_inflight_messages 100\n{OPEN}").stop)
    return broker


def bytes_written(agent):
    """To files, whether or not they have reached the disk yet."""
    return int(
        re.search(r"write_bytes: (\d+)", Path(f"/proc/{agent.process.pid}/io").read_text())[1]
    )


def weighing_trips(port, driver, agent, items):
    """Seconds from a legal weighing of a planned load to both its check and its summary.

    Also the bytes that the agent wrote for the first weighing, and for all the rest. No two
    readings are alike.
    """
    random, vehicle = Random(2), {"preset": "eu-semi-trailer"}
    for topic, fields in (("w/vehicle", vehicle), ("w/manifest", {"items": items})):
        driver.run("loadtrim", [(topic, msgpack.packb(fields))], 1)
    planned = msgpack.unpackb(driver.last["placement"])["legs"][0]["axles_kg"]
    scale, trips = Driver(port, ("check", "summary")), {"echo": [], "loadtrim": []}

    def weigh(prefix):
        readings = {group: kg + random.uniform(-50, 50) for group, kg in planned.items()}
        message = "w/weighing", msgpack.packb({"axles_kg": readings})
        return scale.run(prefix, [message], 1, answers_each=1 if prefix == "echo" else 2)

    before = bytes_written(agent)
    weigh("loadtrim")
    after_one = bytes_written(agent)
    for _ in range(20):
        for prefix, times in trips.items():
            times += [weigh(prefix) for _ in range(100)]
        assert msgpack.unpackb(scale.last["summary"])["go"]
    scale.close()
    return trips, (after_one - before, bytes_written(agent) - after_one)


def trip_row(name, trips):
    echo_s, agent_s = map(median, trips.values())
    return [name, f"{echo_s * 1e3:.2f} ms", f"{agent_s * 1e3:.2f} ms", f"{agent_s / echo_s:.1f}"]


def run():
    random = Random(1)
    loads = [cargo(random, 33) for _ in range(VEHICLES)]

    def targets(numbers):
        """Each the CG of a random order, so that nearly every one needs items moved."""
        return [
            (f"v{n}/target", msgpack.packb({"cg_m": round(cg_of(random.sample(loads[n], 33)), 6)}))
            for n in numbers
        ]

    def manifests(numbers):
        return [(f"v{n}/manifest", msgpack.packb({"items": loads[n]})) for n in numbers]

    with ExitStack() as stack:
        folder = scratch(stack)
        broker = mosquitto(stack, folder)
        # The status file is written on a timer, whatever trucks report, so it is kept out of this.
        agent = Agent(folder / "agent", broker.url, status_interval_s=3600).start()
        stack.callback(agent.stop)
        script = [sys.executable, Path(__file__).with_name("echo.py"), str(broker.ports[1883])]
        echo = stack.enter_context(subprocess.Popen(script, stdout=subprocess.PIPE))
        stack.callback(echo.terminate)
        echo.stdout.readline()
        driver, idle = Driver(broker.ports[1883]), megabytes(agent, "VmHWM")

        driver.run("loadtrim", manifests([0]), 1)
        trips = {"echo": [], "loadtrim": []}
        for _ in range(20):
            batch = targets([0] * 100)
            for prefix, times in trips.items():
                times += [driver.run(prefix, [message], 1) for message in batch]

        driver.run("loadtrim", manifests(range(1, VEHICLES)), OUTSTANDING)
        driver.run("loadtrim", targets(range(VEHICLES)), OUTSTANDING)
        rates, resident = {"echo": [], "loadtrim": []}, []
        for _ in range(ROUNDS):
            batch = targets(range(VEHICLES))
            for prefix, rate in rates.items():
                rate.append(len(batch) / driver.run(prefix, batch, OUTSTANDING))
            resident.append(megabytes(agent, "VmRSS"))
        peak = megabytes(agent, "VmHWM")
        truck = cargo(random, 33, 13, 18_000)
        weighings, written = weighing_trips(broker.ports[1883], driver, agent, truck)

    echo_rate, agent_rate = map(median, rates.values())
    table(
        ["", "echo", "agent", "ratio"],
        [
            trip_row("New target to placement", trips),
            trip_row("Legal weighing to check and summary", weighings),
            ["Written for a new verdict", "", f"{written[0]:,} bytes", ""],
            ["Written for 2,000 more of the same", "", f"{written[1]:,} bytes", ""],
            [
                "Messages a second",
                f"{echo_rate:,.0f}",
                f"{agent_rate:,.0f}",
                f"{agent_rate / echo_rate:.2f}",
            ],
            ["Peak memory, idle", "", f"{idle:.0f} MB", ""],
            [f"Peak memory, {VEHICLES:,} vehicles", "", f"{peak:.0f} MB", ""],
            [
                f"Memory after {VEHICLES:,} and {ROUNDS * VEHICLES:,} targets",
                "",
                f"{resident[0]:.1f} and {resident[-1]:.1f} MB",
                "",
            ],
        ],
    )
