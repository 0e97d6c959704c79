"""Ask a running agent for a placement: python client.py [HOST [PORT]]"""

import queue
import sys
import uuid

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from loadtrim_protocol import Item, Manifest, Request, Response, Topics, Vehicle, decode, encode

host = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1"
port = int(sys.argv[2]) if len(sys.argv) > 2 else 1883

topics, me, answers = Topics(), uuid.uuid4().hex, queue.Queue()
items = [
    Item(id="lathe", length_m=2.6, weight_kg=4200),
    Item(id="timber", length_m=4.0, weight_kg=2600),
]
request = Request(
    id="order-17", manifest=Manifest(items=items), vehicle=Vehicle(preset="rigid-18t")
)

client = Client(CallbackAPIVersion.VERSION2)
# Subscribe first, and ask only when that is confirmed, or the answer could be missed.
client.on_connect = lambda *_: client.subscribe(topics.of("response", me), qos=1)
client.on_subscribe = lambda *_: client.publish(topics.of("request", me), encode(request), qos=1)
client.on_message = lambda _client, _userdata, message: answers.put(message.payload)
client.connect(host, port)
client.loop_start()
try:
    response = decode(answers.get(timeout=10), Response)
except queue.Empty:
    sys.exit("No agent answered. A request keeps no state, so it is safe to send again.")
finally:
    client.disconnect()

if response.error:
    sys.exit(response.error.message)
print(response.placement.status)
for item in response.placement.items:
    print(f"{item.id} at {item.start_m} m")
