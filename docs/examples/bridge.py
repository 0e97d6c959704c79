"""From a telematics box's axle weights to weighings, and back: python bridge.py [HOST [PORT]]

The box publishes snapshots with the fields of rFMS on telematics/<vehicle>.
"""

import json
import sys

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from loadtrim_protocol import Error, Summary, Topics, Weighing, decode, encode

GROUPS = {"steer": [1], "drive": [2]}  # the box numbers the axles from 1; a tandem is [2, 3]
SUMMARIES, ERRORS = "loadtrim/v1/vehicles/+/summary", "loadtrim/v1/vehicles/+/error"
topics = Topics()


def weighing_in(snapshot):
    """A group with an axle missing is left out, since a part of its load would look legal."""
    loads = {
        axle["vehicleAxlePosition"]: axle.get("vehicleAxleLoad")
        for axle in snapshot.get("vehicleAxles", [])
    }
    parts = {group: [loads.get(axle) for axle in axles] for group, axles in GROUPS.items()}
    for trailer in snapshot.get("trailers", [])[:1]:
        parts["trailer"] = [trailer.get("trailerAxleLoadSum")]
    axles_kg = {group: sum(each) for group, each in parts.items() if None not in each}
    return Weighing(axles_kg=axles_kg, error_share=0.05, source="telematics")


def on_snapshot(client, _userdata, message):
    vehicle = message.topic.split("/")[1]
    try:
        snapshot = json.loads(message.payload)
        # Only a truck that stands can be weighed, and a retained snapshot may be days old.
        if snapshot["wheelBasedSpeed"] == 0 and not message.retain:
            client.publish(topics.of("weighing", vehicle), encode(weighing_in(snapshot)), qos=1)
    except (ValueError, LookupError, TypeError, AttributeError) as fault:
        print(f"{vehicle!r}: no weighing: {fault!r}", file=sys.stderr)


def on_summary(_client, _userdata, message):
    if message.payload:  # an empty one means that the agent has forgotten the vehicle
        summary, vehicle = decode(message.payload, Summary), message.topic.split("/")[-2]
        print(vehicle, "go" if summary.go else f"no go: {summary.reason}", flush=True)


def on_error(_client, _userdata, message):
    """A refused weighing leaves the verdict as it was, so somebody must hear of it."""
    vehicle = message.topic.split("/")[-2]
    print(vehicle, f"refused: {decode(message.payload, Error).message}", flush=True)


client = Client(CallbackAPIVersion.VERSION2)
client.on_connect = lambda *_: client.subscribe([("telematics/+", 1), (SUMMARIES, 1), (ERRORS, 1)])
client.message_callback_add("telematics/+", on_snapshot)
client.message_callback_add(SUMMARIES, on_summary)
client.message_callback_add(ERRORS, on_error)
host = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1"
client.connect(host, int(sys.argv[2]) if len(sys.argv) > 2 else 1883)
client.loop_forever()
