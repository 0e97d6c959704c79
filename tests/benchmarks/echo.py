"""The floor for the agent's figures: a bare paho client that sends each target straight back."""

import socket
import sys

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

client = Client(CallbackAPIVersion.VERSION2)
client.on_socket_open = lambda _c, _u, s: s.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client.on_connect = lambda *_: client.subscribe("echo/v1/vehicles/+/target", 1)
client.on_subscribe = lambda *_: print("ready", flush=True)
client.on_message = lambda _c, _u, message: client.publish(
    message.topic.removesuffix("target") + "placement", message.payload, 1
)
client.connect("127.0.0.1", int(sys.argv[1]))
client.loop_forever()
