"""Opens connections, without costing an agent the session in which its inputs wait.

A broker may replace the client id by the login, as deploy/mosquitto-tls.conf has it. There, any
clean connection with an agent's login would erase that agent's session. So a stranger first asks,
under a new id, to resume a session: if there is one, it is somebody else's, and is left as it is.
"""

import ssl
import time
import uuid
from hashlib import blake2b
from threading import Event

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from ..reading.settings import Broker, Settings, SettingsError
from ..reading.textfile import FileError, read_text
from .confirmations import Outgoing
from .link import Link, LinkError, LoginError

_BETWEEN_CONNECTS_S = 1.1  # AWS IoT takes one a second for a client id


class LoginInUseError(SettingsError):
    def __init__(self, broker: Broker) -> None:
        super().__init__(
            f"the broker at {broker} gives each login one session, and this login's belongs to "
            "an agent or another client; use a certificate or user name of your own"
        )


class Dialler:
    """Where the broker is and how to log in. Files are read once, so a fault shows at start."""

    def __init__(self, settings: Settings) -> None:
        self.broker, self._settings = Broker.parse(settings.broker), settings
        self._tls = _tls_context(settings) if self.broker.secure else None
        self._password = settings.password.get_secret_value() if settings.password else None
        if settings.password_file:
            try:
                self._password = read_text(settings.password_file).rstrip("\r\n")
            except FileError as error:
                raise SettingsError(f"LOADTRIM_PASSWORD_FILE: {error}") from None
        self.login = _login(settings, self.broker)
        # Whether asking broke off, and so left an empty session that is nobody else's. This is
        # never so for an agent with vehicles, whose session may have inputs by now.
        self._left_a_session = False

    def open(
        self,
        client_id: str,
        stop: Event | None = None,
        *,
        clean: bool = True,
        will: Outgoing | None = None,
    ) -> Link:
        broker, websockets = self.broker, self.broker.scheme.startswith("ws")
        client = Client(
            CallbackAPIVersion.VERSION2,
            client_id,
            clean_session=clean,
            transport="websockets" if websockets else "tcp",
            reconnect_on_failure=False,
            manual_ack=True,
        )
        client.max_inflight_messages = 0  # callers bound this by `unconfirmed`
        client.ws_set_options(broker.path)
        if self._tls:
            client.tls_set_context(self._tls)
        if self._settings.username:
            client.username_pw_set(self._settings.username, self._password)
        if will:
            client.will_set(will.topic, will.payload, qos=1, retain=will.retain)
        return Link(client, broker, self._settings.keepalive_s, stop or Event())

    def visit(self) -> Link:
        """A clean connection under a new id. Raises LoginInUseError rather than erase a session."""
        client_id = f"loadtrim{uuid.uuid4().hex[:15]}"
        if not self.login:
            return self.open(client_id)
        if not self._left_a_session:
            try:
                if self._resumes(client_id, None):
                    raise LoginInUseError(self.broker)
            except LoginError as failure:
                # If only its answer was lost, the broker has begun a session all the same.
                self._left_a_session = not failure.was_refused
                raise
        self._left_a_session = True
        link = self._open_again(client_id)
        self._left_a_session = False
        return link

    def ties_id_to_login(self, stop: Event) -> bool:
        """Whether two ids lead to one session. Raises LoginInUseError if there is one already."""
        if not self.login:
            return False
        first, second = (f"{self._settings.client_id}-{uuid.uuid4().hex[:8]}" for _ in range(2))
        if self._resumes(first, stop) and not self._left_a_session:
            raise LoginInUseError(self.broker)
        self._left_a_session = not self._settings.keeps_vehicles
        try:
            tied = self._resumes(second, stop)
        finally:
            self._open_again(first).close()
            self._left_a_session = False
        if not tied:
            self._open_again(second).close()
        return tied

    def _resumes(self, client_id: str, stop: Event | None) -> bool:
        """Acknowledges nothing, so the broker keeps whatever it delivers meanwhile."""
        link = self.open(client_id, stop, clean=False)
        link.close()
        return link.resumed

    def _open_again(self, client_id: str) -> Link:
        """Being clean, this ends the session that asking has begun."""
        try:
            return self.open(client_id)
        except LinkError:
            time.sleep(_BETWEEN_CONNECTS_S)
            return self.open(client_id)


def _login(settings: Settings, broker: Broker) -> str | None:
    """Equal for settings that log in to one broker as the same client. It holds no secret."""
    if not settings.cert_file and not settings.username:
        return None
    who = settings.cert_file.read_bytes() if settings.cert_file else b""
    return blake2b(f"{broker} {settings.username} ".encode() + who, digest_size=16).hexdigest()


def _tls_context(settings: Settings) -> ssl.SSLContext:
    name = "LOADTRIM_CA_FILE"
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
        name = "LOADTRIM_CERT_FILE or LOADTRIM_KEY_FILE"
        if settings.cert_file:
            # With no password OpenSSL would stop to ask for one on the terminal.
            context.load_cert_chain(settings.cert_file, settings.key_file, password="")
    except OSError as error:
        raise SettingsError(f"{name} cannot be read as unencrypted PEM: {error}") from None
    return context
