"""A page's live part, as soon as it differs from what the tablet has.

The tablet asks again and again. A browser has only six connections for a server, so a stream held
open by each window would leave none for a tap.
"""

import asyncio
from collections.abc import Awaitable, Callable
from hashlib import blake2b
from time import monotonic, time
from typing import TypeVar

from starlette.responses import JSONResponse

_LONGEST_WAIT_S = 0.4  # a tap may wait this long for a connection
_Seen = TypeVar("_Seen")


async def news(
    look: Callable[[], Awaitable[_Seen]],
    html_of: Callable[[_Seen], str],
    every_s: float,
    has: str | None,
) -> JSONResponse:
    """`has` is the version that the tablet shows. A tap gives `time` back, to prove it is fresh."""
    deadline = monotonic() + _LONGEST_WAIT_S
    while True:
        seen = await look()
        version = blake2b(repr(seen).encode(errors="replace"), digest_size=8).hexdigest()
        if version != has or monotonic() + every_s > deadline:
            html = html_of(seen) if version != has else None
            return JSONResponse({"html": html, "version": version, "time": time()})
        await asyncio.sleep(every_s)
