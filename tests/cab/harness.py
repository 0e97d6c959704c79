"""`loadtrim cab` as a process, and loads to show on it."""

import json
import subprocess
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode

from loadtrim.mqtt.local_broker import HOST, free_port

from ..broker.harness import LOADTRIM, PATIENCE_S, Agent, eventually

RIGID = {"preset": "rigid-18t"}


def pallets(count, kg=1000, **fields):
    each = {"length_m": 1.2, "width_m": 0.8, "weight_kg": kg} | fields
    return [{"id": f"p{n + 1}"} | each for n in range(count)]


def send_trip(probe, name, items, vehicle=RIGID):
    probe.send(f"vehicles/{name}/vehicle", vehicle | {"rev": 1})
    probe.send(f"vehicles/{name}/manifest", {"rev": 1, "items": items})
    return probe.placement(name, manifest=1, vehicle=1)


def held(probe, name):
    """The agent's state, asked for now."""
    probe.catch_up()  # or an earlier answer to the page could pass for this one
    before = len(probe.all(f"vehicles/{name}/state"))
    probe.send(f"vehicles/{name}/get", b"")
    return eventually(lambda: probe.all(f"vehicles/{name}/state")[before:])[-1]


def aboard(probe, name):
    return [item["id"] for item in held(probe, name)["manifest"]["items"] if "start_m" in item]


class Answer(NamedTuple):
    status: int
    headers: object
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class Cab(Agent):
    def __init__(self, folder, url, **settings):
        self.port = free_port()
        self.url = f"http://{HOST}:{self.port}"
        super().__init__(folder, url, cab_port=self.port, **settings)

    def start(self, until="connected to"):
        with (self.folder / "log").open("w") as log:
            command = [*LOADTRIM, "cab"]
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        self.logs(until)
        return self

    def ask(self, path, body=None, **headers):
        connection = HTTPConnection(HOST, self.port, timeout=PATIENCE_S)
        if isinstance(body, dict):
            body = urlencode(body)
            headers["Content_Type"] = "application/x-www-form-urlencoded"
        try:
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request("GET" if body is None else "POST", path, body, named)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def shows(self, path, text):
        def page():
            answer = self.ask(path)
            assert answer.status == 200
            return text in answer.text and answer.text

        return eventually(page, f"{text} on {path}")
