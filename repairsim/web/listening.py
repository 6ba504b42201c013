"""The server's socket. It is opened before the slow imports, so that a port in use is told of at once."""

from __future__ import annotations

import errno
import socket

from processmodel.errors import InputError


def listening(host: str, port: int) -> socket.socket:
    if not host.strip():  # a socket would take it for every address
        raise InputError("--host is empty", "Give an address, or leave the option out.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            remedy = "Stop the program that has it, or choose another with --port; 0 takes any free one."
            raise InputError(f"port {port} is in use", remedy) from None
        remedy = "Give --host an address of this computer, and --port a number above 1023."
        raise InputError(f"cannot listen on {host}, port {port}: {error}", remedy) from None
