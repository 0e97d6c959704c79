"""The protocol as an AsyncAPI 3 document: python -m loadtrim_protocol.asyncapi"""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from .inputs import Edit, Manifest, Request, Target, Vehicle
from .outputs import Error, Placement, Response, Status
from .topics import ID_PATTERN, INPUTS, Channel, Topics

MODELS: dict[Channel, type[BaseModel]] = {
    "manifest": Manifest,
    "edit": Edit,
    "target": Target,
    "vehicle": Vehicle,
    "placement": Placement,
    "error": Error,
    "request": Request,
    "response": Response,
    "status": Status,
}
_CONTENT_TYPES = {"msgpack": "application/vnd.msgpack", "json": "application/json"}
_CLEARING = "An empty payload on manifest, target or vehicle clears that input."


def document() -> dict[str, Any]:
    _, schemas = models_json_schema(
        [(model, "validation") for model in MODELS.values()],
        ref_template="#/components/schemas/{model}",
    )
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
        "channels": {channel: _channel(channel, model) for channel, model in MODELS.items()},
        "operations": {channel: _operation(channel) for channel in MODELS},
        "components": {"schemas": schemas["$defs"]},
    }


def _channel(channel: Channel, model: type[BaseModel]) -> dict[str, Any]:
    payload = {"$ref": f"#/components/schemas/{model.__name__}"}
    return {
        "address": Topics().every(channel).replace("+", "{id}"),
        "description": model.__doc__,
        "parameters": {"id": {"description": f"Matches {ID_PATTERN.pattern}"}},
        "messages": {
            f"{channel}_{name}": {"contentType": content_type, "payload": payload}
            for name, content_type in _CONTENT_TYPES.items()
        },
    }


def _operation(channel: Channel) -> dict[str, Any]:
    operation: dict[str, Any] = {
        "action": "receive" if channel in (*INPUTS, "request") else "send",
        "channel": {"$ref": f"#/channels/{channel}"},
        "bindings": {"mqtt": {"qos": 1, "retain": channel in ("placement", "status")}},
    }
    if channel == "request":
        operation["reply"] = {"channel": {"$ref": "#/channels/response"}}
    return operation


if __name__ == "__main__":
    print(json.dumps(document(), indent=2))
