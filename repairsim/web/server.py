"""Starting and stopping the workbench."""

from __future__ import annotations

import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui
from starlette.middleware.sessions import SessionMiddleware

from repairsim.web.benches import Benches
from repairsim.web.guard import Guard
from repairsim.web.pages import routes

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M1 2h6v6H1z" fill="#0072B2"/>'
    '<path d="M9 7h6v7H9z" fill="#E69F00"/></svg>'
)


def serve(listener: socket.socket, host: str, *, browser: bool, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `announce` is given the address once the page can be opened."""
    with tempfile.TemporaryDirectory(prefix="repairsim-", ignore_cleanup_errors=True) as home:
        port, benches = listener.getsockname()[1], Benches(Path(home))
        name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        address = f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/"
        app.on_startup(lambda: announce(address))
        if browser:
            app.on_startup(threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start)
        config = uvicorn.Config(
            Guard(_application(benches, port), host),
            ws="wsproto",
            log_level="warning",
            proxy_headers=False,
            timeout_graceful_shutdown=3,
        )
        # uvicorn raises a signal again when it has stopped, which must not skip the tidying below.
        for number in (getattr(signal, each) for each in ("SIGTERM", "SIGHUP") if hasattr(signal, each)):
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])
        finally:
            benches.close_all()


def _application(benches: Benches, port: int) -> FastAPI:
    outer = FastAPI(openapi_url=None)
    # Browsers share cookies between ports, so each server names its own.
    outer.add_middleware(SessionMiddleware, secret_key=secrets.token_hex(), session_cookie=f"repairsim{port}")
    routes.register(benches)
    ui.run_with(
        outer,
        title="repairsim",
        favicon=_ICON,
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=30,  # a computer that is busy simulating answers late
        show_welcome_message=False,
    )
    return outer
