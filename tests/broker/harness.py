"""Real brokers, real agent processes, and a plain MQTT client to watch them with."""

import getpass
import hashlib
import json
import os
import selectors
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from base64 import b64encode
from contextlib import ExitStack, suppress
from unittest.mock import patch
from uuid import uuid4

import msgpack
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from loadtrim.mqtt.local_broker import HOST, free_port, local_broker, serving

IMAGE = "eclipse-mosquitto:2.0.22"
LOADTRIM = [sys.executable, "-m", "loadtrim"]
OPEN = "allow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 100000\nlistener 1883\n"
PATIENCE_S = 40


def eventually(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.005)
    return result


class Broker:
    """Mosquitto, on this machine or in a container, or else the broker from PyPI.

    Each `listener N` in a config gets a free loopback port, `ports[N]`, which a restart keeps.
    """

    def __init__(self, folder, container=False):
        self.folder, self.container = folder, container
        self.is_mosquitto = container or bool(shutil.which("mosquitto"))
        self.ports = {port: free_port() for port in (1883, 8883, 9001)}
        self.url = f"mqtt://{HOST}:{self.ports[1883]}"
        self._running, self.process = ExitStack(), None  # only of a Mosquitto on this machine
        folder.mkdir()

    def start(self, config=OPEN):
        if not self.is_mosquitto:
            self._running.enter_context(local_broker(self.ports[1883]))
            return self
        for written, port in self.ports.items():
            address = "0.0.0.0" if self.container else HOST
            config = config.replace(f"listener {written}\n", f"listener {port} {address}\n")
        path = self.folder / "mosquitto.conf"
        # Started as root, Mosquitto would turn into a user who cannot read the test's files.
        path.write_text(f"user {'root' if self.container else getpass.getuser()}\n{config}")
        command = ["mosquitto", "-c", str(path)]
        if self.container:
            self._running.enter_context(self._in_container(command))
        else:
            running = serving(command, self.ports[1883], self.folder / "log")
            self.process = self._running.enter_context(running)
        return self

    def start_nats(self):
        """Also where Mosquitto is installed."""
        with patch.dict(os.environ, PATH=""):
            self._running.enter_context(local_broker(self.ports[1883]))
        return self

    def stop(self):
        self._running.close()

    def _in_container(self, command):
        # Not MosquittoContainer: it picks a new port at each start, and opens only one.
        from testcontainers.core.container import DockerContainer
        from testcontainers.core.wait_strategies import LogMessageWaitStrategy

        container = DockerContainer(IMAGE).with_command(command)
        # As this user, who must be able to read and replace what the broker saves with mode 0600.
        container.with_kwargs(user=f"{os.getuid()}:{os.getgid()}")
        container.with_volume_mapping(self.folder, str(self.folder), "rw")
        container.ports = {port: (HOST, port) for port in self.ports.values()}
        return container.waiting_for(LogMessageWaitStrategy(r"mosquitto version \S+ running"))


class Agent:
    """`loadtrim run` as a process. Keyword arguments are its settings."""

    def __init__(self, folder, url, **settings):
        self.folder = folder
        self.settings = {"broker": url, "agent_id": "a1", "state_dir": folder / "state"} | settings
        self.process = None
        folder.mkdir()

    @property
    def environment(self):
        return os.environ | {f"LOADTRIM_{k.upper()}": str(v) for k, v in self.settings.items()}

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self, *flags, wait=True):
        with (self.folder / "log").open("w") as log:
            command = [*LOADTRIM, "run", *flags]
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        if wait:
            self.logs("online as")
        return self

    def logs(self, text, times=1):
        try:
            eventually(lambda: self.log.count(text) >= times or self.process.poll() is not None)
        finally:
            assert self.log.count(text) >= times, self.log[-2000:]

    def stop(self, how=signal.SIGTERM):
        if self.process:
            self.process.send_signal(how)
            return self.process.wait(PATIENCE_S)
        return None

    def command(self, *arguments):
        """Another loadtrim command, with this agent's settings."""
        return subprocess.run(
            [*LOADTRIM, *map(str, arguments)],
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def password_line(user, password):
    """As mosquitto_passwd writes it, which need not be installed beside a container."""
    salt = os.urandom(12)
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, 101)
    return f"{user}:$7$101${b64encode(salt).decode()}${b64encode(digest).decode()}\n"


def no_delay(_client, _userdata, sock):
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


class Probe:
    """Hears everything that it may. Topics are written without `loadtrim/v1/`."""

    def __init__(self, port, login=None):
        self.heard, self.refused = [], False
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        ready = threading.Event()

        def on_connect(_client, _userdata, _flags, code, _properties):
            self.refused = code.is_failure
            ready.set() if self.refused else client.subscribe("loadtrim/v1/#", 1)

        client.on_connect, client.on_socket_open = on_connect, no_delay
        client.on_subscribe = lambda *_: ready.set()
        client.on_message = lambda _c, _u, m: self.heard.append((m.topic[12:], m.payload))
        if login:
            client.username_pw_set(*login)
        client.connect(HOST, port)
        client.loop_start()
        assert ready.wait(PATIENCE_S)

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()

    def send(self, topic, fields, retain=False):
        payload = fields if isinstance(fields, bytes) else msgpack.packb(fields)
        self._client.publish(f"loadtrim/v1/{topic}", payload, 1, retain).wait_for_publish(
            PATIENCE_S
        )

    def catch_up(self):
        """Wait until all that the broker has passed on so far has been heard."""
        mark = {"mark": uuid4().hex}
        self.send("marks", mark)
        self.expect("marks", **mark)

    def all(self, topic):
        return [_fields(payload) for heard, payload in self.heard.copy() if heard == topic]

    def expect(self, topic, where=lambda _: True, **fields):
        """The latest message on the topic that has these fields, once there is one."""

        def matches():
            return [m for m in self.all(topic) if m and fields.items() <= m.items() and where(m)]

        return eventually(matches, f"{topic} with {fields}")[-1]

    def placement(self, name, where=lambda _: True, **revs):
        topic = f"vehicles/{name}/placement"
        return self.expect(topic, lambda m: revs.items() <= m["revs"].items() and where(m))


def _fields(payload):
    if not payload:
        return None
    return json.loads(payload) if payload.startswith(b"{") else msgpack.unpackb(payload)


class Wire:
    """A TCP relay that can be cut or frozen, and can lose what the client sends."""

    def __init__(self, port):
        self._target, self._listener = port, socket.create_server((HOST, 0))
        self.url = f"mqtt://{HOST}:{self._listener.getsockname()[1]}"
        self.mute = self.cut = self.frozen = self._closed = False
        self._thread = threading.Thread(target=self._relay)
        self._thread.start()

    def close(self):
        self._closed = True
        self._thread.join()

    def _relay(self):
        with selectors.DefaultSelector() as selector, self._listener:
            selector.register(self._listener, selectors.EVENT_READ)
            while not self._closed:
                while self.frozen and not self._closed:
                    time.sleep(0.02)
                for key, _ in selector.select(0.02):
                    if key.fileobj is self._listener:
                        near, far = (
                            self._listener.accept()[0],
                            socket.create_connection((HOST, self._target)),
                        )
                        selector.register(near, selectors.EVENT_READ, (far, True))
                        selector.register(far, selectors.EVENT_READ, (near, False))
                    elif not self._pass_on(key.fileobj, *key.data):
                        self._drop(selector, key.fileobj, key.data[0])
                if self.cut or self._closed:
                    self._drop(
                        selector, *(k.fileobj for k in selector.get_map().values() if k.data)
                    )

    def _pass_on(self, source, sink, from_client):
        with suppress(OSError):
            data = source.recv(65536)
            if not (from_client and self.mute) and not self.cut:
                sink.sendall(data)
            return bool(data)
        return False

    @staticmethod
    def _drop(selector, *sockets):
        for sock in sockets:
            with suppress(KeyError, ValueError):
                selector.unregister(sock)
            sock.close()
