"""Runs the web server and the connection to the broker on one event loop."""

import asyncio
import os
import socket
from collections.abc import Callable
from threading import Event

import uvicorn

from ..reading.settings import Settings, SettingsError
from .guard import Access, Guard
from .hub import Hub
from .routes import application


def serve(settings: Settings, stop: Event, announce: Callable[[str], None]) -> None:
    """Until `stop`, or Ctrl-C. `announce` is given the page's address. Raises SettingsError."""
    access = Access(settings)
    hub = Hub(settings, stopping=lambda: stop.is_set() or server.should_exit)
    config = uvicorn.Config(
        Guard(application(hub, access), access),
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    server: uvicorn.Server = uvicorn.Server(config)

    async def run(listener: socket.socket) -> None:
        serving = asyncio.create_task(server.serve([listener]))
        try:
            await hub.run()
        finally:
            server.should_exit = True
            await serving

    with _listener(settings.cab_host, settings.cab_port) as listener:
        host, port = listener.getsockname()[:2]
        announce(f"http://{f'[{host}]' if ':' in host else host}:{port}/")
        asyncio.run(run(listener))


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        reason = os.strerror(number) if number > 0 else error
        advice = "choose another with --host or --port"
        raise SettingsError(f"cannot listen on {host}, port {port} ({reason}); {advice}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
