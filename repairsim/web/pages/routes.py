"""The server's addresses."""

from __future__ import annotations

import secrets

from fastapi import HTTPException, Request
from fastapi.responses import FileResponse
from nicegui import app, ui

from repairsim.language import Language
from repairsim.web.benches import Benches
from repairsim.web.pages.compare import REPORT
from repairsim.web.pages.fits import Calculator
from repairsim.web.pages.frame import box, head, line
from repairsim.web.pages.start import Start
from repairsim.web.pages.study import StudyPage
from repairsim.web.words import NAMES, page_language


def register(benches: Benches) -> None:
    @ui.page("/")
    def start(request: Request) -> None:
        Start(_framed(request, "/"), benches, _owner(request))

    @ui.page("/fits")
    def fits(request: Request) -> None:
        Calculator(_framed(request, "/fits"))

    @ui.page("/study/{token}")
    def study(request: Request, token: str) -> None:
        bench = benches.of(_owner(request)).get(token)
        words = _framed(request, path := f"/study/{token}" if bench else "/")
        if bench:
            StudyPage(words, bench, path)
        else:
            with box("page", "main"):
                line(words("This study is not open here"), tag="h1")
                line(words("It was closed, or the server was restarted, or it belongs to another browser."))
                ui.link(words("Open a study"), "/")

    @app.get(f"/study/{{token}}/{{run}}/{{lang}}/{REPORT}")
    def report(request: Request, token: str, run: str, lang: str) -> FileResponse:
        bench = benches.of(_owner(request)).get(token)
        found = bench.results if bench else None
        if not found or found.folder.name != run or lang not in found.languages:
            raise HTTPException(404)
        return FileResponse(found.folder / lang / REPORT, headers={"Content-Security-Policy": "sandbox"})


def _owner(request: Request) -> str:
    if "owner" not in request.session:
        request.session["owner"] = secrets.token_hex(16)
    return str(request.session["owner"])


def _framed(request: Request, path: str) -> Language:
    """Draw the head, in the language that was chosen or else in the browser's."""
    if (chosen := request.query_params.get("lang")) in NAMES:
        request.session["lang"] = chosen
    preferred = request.headers.get("accept-language", "")[:2].lower()
    words = page_language(request.session.get("lang") or (preferred if preferred in NAMES else "en"))
    head(words, path)
    return words
