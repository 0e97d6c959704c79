"""The protocol as an AsyncAPI 3 document: python -m loadtrim_protocol.asyncapi"""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from .inputs import Edit, Manifest, Request, Target, Vehicle, Weighing
from .outputs import Check, Error, Placement, Response, Status, Summary
from .state import State
from .topics import ID_PATTERN, INPUTS, QUERIES, Channel, Topics

MODELS: dict[Channel, type[BaseModel]] = {
    "manifest": Manifest,
    "edit": Edit,
    "target": Target,
    "vehicle": Vehicle,
    "placement": Placement,
    "state": State,
    "weighing": Weighing,
    "check": Check,
    "summary": Summary,
    "error": Error,
    "request": Request,
    "response": Response,
    "status": Status,
}
_REPLIES: dict[Channel, Channel] = {"request": "response", "get": "state", "weighing": "check"}
_RETAINED = ("placement", "check", "summary", "status")
_CONTENT_TYPES = {"msgpack": "application/vnd.msgpack", "json": "application/json"}
_CLEARING = "An empty payload on manifest, target or vehicle clears that input."


def document() -> dict[str, Any]:
    _, schemas = models_json_schema(
        [(model, "validation") for model in MODELS.values()],
        ref_template="#/components/schemas/{model}",
    )
    channels = {channel: _channel(channel, model) for channel, model in MODELS.items()}
    channels["get"] = _address("get") | {
        "description": "Asks for a vehicle's state.",
        "messages": {"get": {"description": "Empty. Any payload is ignored."}},
    }
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "loadtrim",
            "version": "1",
            "description": f"Seen from the agent. The prefix is a setting. {_CLEARING}",
        },
        "servers": {
            "local": {"host": "127.0.0.1:1883", "protocol": "mqtt", "protocolVersion": "3.1.1"}
        },
        "channels": channels,
        "operations": {channel: _operation(channel) for channel in channels},
        "components": {"schemas": schemas["$defs"]},
    }


def _address(channel: Channel) -> dict[str, Any]:
    return {
        "address": Topics().every(channel).replace("+", "{id}"),
        "parameters": {"id": {"description": f"Matches {ID_PATTERN.pattern}"}},
    }


def _channel(channel: Channel, model: type[BaseModel]) -> dict[str, Any]:
    payload = {"$ref": f"#/components/schemas/{model.__name__}"}
    return _address(channel) | {
        "description": model.__doc__,
        "messages": {
            f"{channel}_{name}": {"contentType": content_type, "payload": payload}
            for name, content_type in _CONTENT_TYPES.items()
        },
    }


def _operation(channel: Channel) -> dict[str, Any]:
    operation: dict[str, Any] = {
        "action": "receive" if channel in (*INPUTS, *QUERIES, "request") else "send",
        "channel": {"$ref": f"#/channels/{channel}"},
        "bindings": {"mqtt": {"qos": 1, "retain": channel in _RETAINED}},
    }
    if channel in _REPLIES:
        operation["reply"] = {"channel": {"$ref": f"#/channels/{_REPLIES[channel]}"}}
    return operation


if __name__ == "__main__":
    print(json.dumps(document(), indent=2))
