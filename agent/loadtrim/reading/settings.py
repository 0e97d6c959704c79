"""Settings. Flags win over the environment, that over `.env`, and that over the TOML file."""

import io
import os
import re
import socket
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self
from urllib.parse import urlsplit

from dotenv import dotenv_values
from platformdirs import user_state_path
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from loadtrim_protocol import Encoding, Topics
from loadtrim_protocol.limits import MAX_ID_LENGTH, MAX_ITEMS
from loadtrim_protocol.topics import check_id

from .textfile import FileError, read_text, read_toml

_ENV_PREFIX = "LOADTRIM_"
_DEFAULT_FILE = Path("loadtrim.toml")
_PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}


def _expanded(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        raise ValueError("names a home folder that does not exist") from None


_TopicId = Annotated[str, AfterValidator(check_id)]
_Path = Annotated[Path, AfterValidator(_expanded)]
_Lower = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class SettingsError(Exception):
    """A setting cannot be used. The message names it, and never holds a password."""


class Broker(NamedTuple):
    scheme: str
    host: str
    port: int
    path: str

    @classmethod
    def parse(cls, url: str) -> "Broker":
        if "@" in url:
            raise ValueError("must not hold a login; use LOADTRIM_USERNAME and LOADTRIM_PASSWORD")
        try:
            parts = urlsplit(url)
            host, port = parts.hostname or "", parts.port or _PORTS[parts.scheme]
            if parts.scheme in _PORTS and host.encode("idna"):
                query = f"?{parts.query}" if parts.query else ""
                return cls(parts.scheme, host, port, (parts.path or "/mqtt") + query)
        except (KeyError, ValueError):
            pass
        raise ValueError("should be a URL like mqtt://host:1883, with mqtt, mqtts, ws or wss")

    @property
    def secure(self) -> bool:
        return self.scheme in ("mqtts", "wss")

    def __str__(self) -> str:
        # Without the path, where some services put a token.
        return f"{self.scheme}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


def fit_for_a_topic(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "-", name)[:MAX_ID_LENGTH] or "agent"


def _default_state_dir() -> Path:
    """A service's user may have no home folder, as under systemd's `DynamicUser`."""
    with suppress(RuntimeError, KeyError):
        if (folder := user_state_path("loadtrim")).is_absolute():  # or else it begins with ~
            return folder
    return Path("/var/lib/loadtrim")


class Settings(BaseSettings):
    """docs/operations.md describes each of these."""

    model_config = SettingsConfigDict(env_prefix=_ENV_PREFIX, env_ignore_empty=True, frozen=True)

    broker: str = "mqtt://127.0.0.1:1883"
    prefix: str = "loadtrim"
    username: str | None = None
    password: SecretStr | None = None
    password_file: _Path | None = None
    ca_file: _Path | None = None
    cert_file: _Path | None = None
    key_file: _Path | None = None
    keepalive_s: int = Field(60, ge=5, le=65_535)

    agent_id: _TopicId = Field(default_factory=lambda: fit_for_a_topic(socket.gethostname()))
    state_dir: _Path = Field(default_factory=_default_state_dir)
    vehicles: Annotated[frozenset[_TopicId] | None, NoDecode] = None  # None: all of them
    share_group: _TopicId | None = None
    encoding: Annotated[Encoding, _Lower] = "msgpack"
    status_interval_s: float = Field(30, gt=0, allow_inf_nan=False)
    max_vehicles: int = Field(100_000, ge=1)
    precompute_items: int = Field(66, ge=0, le=MAX_ITEMS)
    cache_mb: int = Field(76, ge=1)
    search_processes: int = Field(4, ge=0, le=256)

    log_level: Annotated[Literal["debug", "info", "warning", "error"], _Lower] = "info"
    log_format: Annotated[Literal["text", "json"], _Lower] = "text"
    metrics_port: int | None = Field(None, ge=1, le=65_535)
    metrics_host: str = "127.0.0.1"

    cab_host: str = Field("127.0.0.1", min_length=1)
    cab_port: int = Field(8080, ge=0, le=65_535)
    cab_names: Annotated[frozenset[str], NoDecode] = frozenset()
    cab_token: SecretStr | None = None
    cab_token_file: _Path | None = None

    @field_validator("broker")
    @classmethod
    def _check_broker(cls, url: str) -> str:
        Broker.parse(url)
        return url

    @field_validator("prefix")
    @classmethod
    def _check_prefix(cls, prefix: str) -> str:
        return Topics(prefix).prefix

    @field_validator("vehicles", mode="before")
    @classmethod
    def _split_vehicles(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        if value.strip() == "*":
            return None
        return [] if value.strip() == "none" else [name.strip() for name in value.split(",")]

    @field_validator("cab_names", mode="before")
    @classmethod
    def _split_names(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("username", "password")
    @classmethod
    def _check_text(cls, value: str | SecretStr | None) -> str | SecretStr | None:
        text = value.get_secret_value() if isinstance(value, SecretStr) else value or ""
        if text.encode(errors="replace").decode() != text or len(text) > 16_000:
            raise ValueError("should be UTF-8 text of at most 16,000 characters")
        return value

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.password and self.password_file:
            raise ValueError("set LOADTRIM_PASSWORD or LOADTRIM_PASSWORD_FILE, not both")
        if self.cab_token and self.cab_token_file:
            raise ValueError("set LOADTRIM_CAB_TOKEN or LOADTRIM_CAB_TOKEN_FILE, not both")
        if (self.password or self.password_file) and not self.username:
            raise ValueError("a password needs LOADTRIM_USERNAME")
        if self.key_file and not self.cert_file:
            raise ValueError("LOADTRIM_KEY_FILE needs LOADTRIM_CERT_FILE")
        if (self.ca_file or self.cert_file) and not Broker.parse(self.broker).secure:
            raise ValueError("certificates are set, so LOADTRIM_BROKER must be mqtts:// or wss://")
        return self

    @property
    def topics(self) -> Topics:
        return Topics(self.prefix)

    @property
    def keeps_vehicles(self) -> bool:
        return self.vehicles != frozenset()

    def serves(self, vehicle: str) -> bool:
        return self.vehicles is None or vehicle in self.vehicles

    @property
    def client_id(self) -> str:
        return f"{fit_for_a_topic(self.prefix)}-{self.agent_id}"


def load_settings(file: Path | None = None, **flags: object) -> Settings:
    """`flags` that are None were not given."""
    try:
        stored = _from_toml(file or _DEFAULT_FILE, required=file is not None) | _from_dotenv()
    except FileError as error:
        raise SettingsError(str(error)) from None
    # Arguments outrank the environment, so the files pass on only what it does not set.
    in_environment = {name.lower() for name, value in os.environ.items() if value}
    values = {k: v for k, v in stored.items() if f"{_ENV_PREFIX}{k}".lower() not in in_environment}
    values |= {name: value for name, value in flags.items() if value is not None}
    try:
        return Settings(**values)
    except ValidationError as failure:
        fault = failure.errors()[0]
        name = f"{_ENV_PREFIX}{fault['loc'][0]}: ".upper() if fault["loc"] else ""
        raise SettingsError(name + fault["msg"].removeprefix("Value error, ")) from None


def _from_toml(path: Path, required: bool) -> dict[str, Any]:
    values = read_toml(path) if required or path.is_file() else {}
    return _known({name.lower(): value for name, value in values.items()}, path)


def _from_dotenv() -> dict[str, Any]:
    path = Path(".env")
    if not path.is_file():
        return {}
    # Not interpolated: a password may well contain a dollar sign.
    values = dotenv_values(stream=io.StringIO(read_text(path), newline=None), interpolate=False)
    ours = {n.upper(): v for n, v in values.items() if n.upper().startswith(_ENV_PREFIX) and v}
    return _known({name.removeprefix(_ENV_PREFIX).lower(): v for name, v in ours.items()}, path)


def _known(values: dict[str, Any], path: Path) -> dict[str, Any]:
    for name in values.keys() - Settings.model_fields.keys():
        close = get_close_matches(name, list(Settings.model_fields), n=1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise SettingsError(f"{path}: {name} is not a setting{hint}")
    return values
