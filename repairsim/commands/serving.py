"""`repairsim serve`."""

from __future__ import annotations

from typing import Annotated

import typer

from simulation.extras import require


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback lets others use the page.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8286,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the workbench: a web page on which to edit, run and compare studies."""
    require("web", "repairsim serve")
    from repairsim.web.guard import is_loopback
    from repairsim.web.listening import listening

    def announce(address: str) -> None:
        typer.echo(f"The workbench is at {address}")
        typer.echo("Ctrl-C stops it and discards the open studies, so download them first.")
        if not is_loopback(host):
            typer.echo(
                f"Warning: whoever can reach {host} can use it, with no password or encryption.", err=True
            )

    with listening(host, port) as listener:
        from repairsim.web import server

        server.serve(listener, host, browser=browser, announce=announce)


def register(app: typer.Typer) -> None:
    app.command()(serve)
