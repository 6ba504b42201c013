"""What every request passes first. Any site that the user has open can send requests to loopback."""

from __future__ import annotations

import ipaddress
import re
import socket
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from repairsim.files import MOST_BYTES

MOST_REQUEST_BYTES = MOST_BYTES + 1_000_000  # the files, and the form round them
_TOO_LARGE = f"An upload may have up to {MOST_BYTES // 10**6} MB."
_HEADERS = {
    # Vue compiles its templates in the page, hence eval. No source but this server is allowed.
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def is_loopback(name: str) -> bool:
    return address.is_loopback if (address := _address(name)) else name.lower() == "localhost"


def is_own(header: str, host: str) -> bool:
    """Whether a Host header names this server. A site can point its own name at us, but not an address."""
    if not (match := re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", header.lower())):
        return False
    name = match[1] or match[2]
    if is_loopback(name) or name == host.lower():
        return True
    return not is_loopback(host) and (_address(name) is not None or name == socket.gethostname().lower())


@dataclass
class Guard:
    app: ASGIApp
    host: str  # on which the server listens

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
        elif not (refusal := self._refusal(Headers(scope=scope))):
            await self.app(scope, _counting(receive), _with_headers(send))
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await refusal(scope, receive, send)

    def _refusal(self, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host", "")
        if not is_own(host, self.host):
            return PlainTextResponse("This is not the server's address. Use the one that it printed.", 403)
        if any(origin.lower() != f"http://{host}".lower() for origin in headers.getlist("origin")):
            return PlainTextResponse("Other sites may not use this server.", 403)
        if int(headers.get("content-length", 0)) > MOST_REQUEST_BYTES:
            return PlainTextResponse(_TOO_LARGE, 413)
        return None


def _counting(receive: Receive) -> Receive:
    """A body that comes in chunks does not say its length."""
    size = 0

    async def counted() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > MOST_REQUEST_BYTES:
            raise HTTPException(413, _TOO_LARGE)
        return message

    return counted


def _with_headers(send: Send) -> Send:
    async def sent(message: Message) -> None:
        if message["type"] == "http.response.start":
            for name, value in _HEADERS.items():
                MutableHeaders(scope=message).append(name, value)
        await send(message)

    return sent
