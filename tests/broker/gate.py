"""A relay that gives a real broker the habits of a stricter one."""

import socket
import threading
from contextlib import suppress

from loadtrim.mqtt.local_broker import HOST

PUBLISH, SUBSCRIBE, UNSUBSCRIBE = 3, 8, 10


class Gate:
    """Set `drops`, `refuses` or `most_filters`. `filters` is what the session holds."""

    def __init__(self, port):
        self.drops = lambda topic, retain: False  # a publish, without confirming it
        self.refuses = lambda topic: False  # a subscription, with all in its packet
        self.most_filters = None  # past this many it hangs up
        self.filters, self.connections = set(), 0
        self._port, self._listener = port, socket.create_server((HOST, 0))
        self.url = f"mqtt://{HOST}:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, far = self._listener.accept()[0], socket.create_connection((HOST, self._port))
                self.connections += 1
                for source, sink in ((near, far), (far, near)):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    relay = (source, sink, source is near)
                    threading.Thread(target=self._relay, args=relay, daemon=True).start()

    def _relay(self, source, sink, from_client):
        with suppress(OSError, IndexError), source.makefile("rb") as stream:
            while True:
                head, body = _packet(stream)
                if not from_client or self._passes(head[0], body, source):
                    sink.sendall(head + body)
        _hang_up(source, sink)

    def _passes(self, first, body, client):
        kind = first >> 4
        if kind == PUBLISH:
            return not self.drops(next(_texts(body, 0)), bool(first & 1))
        if kind == UNSUBSCRIBE:
            self.filters -= set(_texts(body[2:], 0))
        if kind == SUBSCRIBE:
            asked = list(_texts(body[2:], 1))
            if any(map(self.refuses, asked)):
                client.sendall(bytes([0x90, 2 + len(asked)]) + body[:2] + b"\x80" * len(asked))
                return False
            if self.most_filters and len(self.filters | set(asked)) > self.most_filters:
                raise ConnectionAbortedError
            self.filters |= set(asked)
        return True


def _packet(stream):
    head, length = stream.read(2), 0
    while head[-1] & 0x80:
        head += bytes([stream.read(1)[0]])
    for byte in reversed([head[1], *head[2:]]):
        length = length << 7 | byte & 0x7F
    return head, stream.read(length)


def _texts(body, bytes_after_each):
    while body:
        end = 2 + int.from_bytes(body[:2])
        yield body[2:end].decode()
        body = body[end + bytes_after_each :]


def _hang_up(*sockets):
    for sock in sockets:
        with suppress(OSError):
            sock.shutdown(socket.SHUT_RDWR)
        sock.close()
