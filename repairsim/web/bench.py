"""One open study: its files, the edits on their way into it, and its runs. It outlasts any page."""

from __future__ import annotations

import asyncio
import hashlib
import secrets
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from anyio.to_thread import run_sync

from processmodel.errors import InputError
from repairsim.files import reading
from repairsim.template import study_for
from repairsim.web import uploads
from repairsim.web.draft import Draft
from repairsim.web.review import Problem, problem_of, review
from repairsim.web.runs import Run
from repairsim.web.splicing import Place
from repairsim.web.uploads import Files
from simulation.experiment import BASE

Spot = tuple[str, Place]  # a scenario, and a place in its data
WHOLE: Spot = (BASE, ())  # the study's text itself

_PAUSE_S = 0.3  # keystrokes within it are checked together


@dataclass
class View:
    """Where the user is, so that a reload comes back there."""

    step: str = "diagram"
    scenario: str = BASE
    form: str = "tasks"
    report_lang: str = ""


class Bench:
    def __init__(self, home: Path, files: Files) -> None:
        self.home, self.folder = home, home / "files"
        self.main = uploads.main_file(files)
        uploads.write(self.folder, files)
        if PurePosixPath(self.main).suffix.lower() not in uploads.STUDIES:
            self._start_study()
        self.review = review(self.folder, self.folder / self.main)
        self.view, self.is_closed = View(), False
        self.unwritten: dict[Spot, str] = {}  # typed, and not yet in the study
        self.refused: dict[Spot, Problem] = {}  # why some of those cannot go in
        self.run: Run | None = None  # the latest
        self._earlier: Run | None = None
        self._last_edit: tuple[Spot, str] | None = None  # and the text before it
        self._lock = asyncio.Lock()
        self._settling: asyncio.Task[None] | None = None
        self._note_version()

    @property
    def is_checking(self) -> bool:
        return bool(self.unwritten.keys() - self.refused.keys()) or self._lock.locked()

    @property
    def problem(self) -> Problem | None:
        return next(iter(self.refused.values()), self.review.problem)

    @property
    def results(self) -> Run | None:
        """The latest run that has a report."""
        return next((run for run in (self.run, self._earlier) if run and run.languages), None)

    @property
    def is_stale(self) -> bool:
        return self.results is not None and (self.results.version != self._version or bool(self.unwritten))

    def type(self, spot: Spot, typed: str) -> None:
        """Take a field's text at once. It is written and checked shortly."""
        self.unwritten[spot] = typed
        self.refused.pop(spot, None)
        if not self._settling or self._settling.done():
            self._settling = asyncio.create_task(self._settle_soon())

    async def settle(self) -> None:
        async with self._lock:
            await self._write_typed()

    async def change(self, edit: Callable[[Draft], Draft]) -> None:
        async with self._lock:
            await self._write_all()
            await run_sync(lambda: self._store(edit(self.review.draft).text))

    async def add(self, files: Files) -> None:
        """More files, or new versions of some. They go beside the study."""
        beside = PurePosixPath(self.main).parent
        files = {str(beside / path): content for path, content in files.items()}
        if others := [
            p for p in files if PurePosixPath(p).suffix.lower() in uploads.STUDIES and p != self.main
        ]:
            raise InputError("this is another study", "Open it from the first page.", file=others[0])
        async with self._lock:
            await self._write_typed()
            await run_sync(self._add, files)

    async def files(self) -> Files:
        async with self._lock:
            await self._write_all()
            return await run_sync(uploads.read, self.folder)

    async def start(self, lang: str) -> None:
        async with self._lock:
            await self._write_typed()
            if self.problem:
                raise InputError(self.problem.full)
            if not (self.run and self.run.is_busy):
                await run_sync(self._start, lang)

    def close(self) -> None:
        self.is_closed = True
        for run in filter(None, (self.run, self._earlier)):
            run.discard()
        shutil.rmtree(self.home, ignore_errors=True)

    def _check_open(self) -> None:
        if self.is_closed:
            raise InputError("this study has been closed", "Open it again from the first page.")

    def _start_study(self) -> None:
        diagram = self.folder / self.main
        with reading(within=self.folder):
            text = study_for(diagram, diagram.parent)
        self.main = str(PurePosixPath(self.main).with_suffix(".yaml"))
        uploads.write(self.folder, {self.main: text.encode()})

    def _start(self, lang: str) -> None:
        self._check_open()
        kept = self.results
        for run in (run for run in (self.run, self._earlier) if run and run is not kept):
            run.discard()
        self._earlier, folder = kept, self.home / secrets.token_hex(4)
        self.run = Run(folder, uploads.read(self.folder), self.main, self._version, lang)

    async def _settle_soon(self) -> None:
        while self.unwritten.keys() - self.refused.keys():
            await asyncio.sleep(_PAUSE_S)
            await self.settle()

    async def _write_typed(self) -> None:
        while edits := {spot: typed for spot, typed in self.unwritten.items() if spot not in self.refused}:
            refused = await run_sync(self._write, edits)
            for spot in (spot for spot, typed in edits.items() if self.unwritten.get(spot) == typed):
                if spot in refused:
                    self.refused[spot] = refused[spot]
                else:
                    del self.unwritten[spot]
            for spot in self.refused.keys() - {WHOLE} if WHOLE in edits else ():  # its field may be gone
                del self.refused[spot], self.unwritten[spot]

    async def _write_all(self) -> None:
        self._check_open()
        await self._write_typed()
        if self.refused:
            raise InputError(next(iter(self.refused.values())).full)

    def _write(self, edits: dict[Spot, str]) -> dict[Spot, Problem]:
        draft, last, refused = self.review.draft, self._last_edit, {}
        for spot, typed in edits.items():
            # A field that is cleared and filled again keeps its line, and with it its turn and its comment.
            before = replace(draft, text=last[1]) if last and last[0] == spot else draft
            try:
                draft = replace(draft, text=typed) if spot == WHOLE else before.typed(*spot, typed)
                last = spot, before.text
            except Exception as error:
                problem = problem_of(error, self.folder)
                key = spot[1] if spot[0] == BASE else ("scenarios", spot[0], *spot[1])
                refused[spot] = Problem(f"{' > '.join(key)}: {problem.brief}", problem.brief, key)
        try:
            self._store(draft.text)
        except (InputError, UnicodeError) as error:
            return dict.fromkeys(edits, problem_of(error, self.folder))
        self._last_edit = last
        return refused

    def _store(self, text: str) -> None:
        if text != self.review.draft.text:
            self._add({self.main: text.encode()})

    def _add(self, files: Files) -> None:
        self._check_open()
        uploads.check_size(uploads.read(self.folder) | files)
        self._last_edit = None
        try:
            uploads.write(self.folder, files)
        finally:
            self._note_version()
        self.review = review(self.folder, self.folder / self.main, self.review)

    def _note_version(self) -> None:
        files = uploads.read(self.folder)
        self.file_names = list(files)
        self._version = repr([(path, hashlib.sha256(data).hexdigest()) for path, data in files.items()])
