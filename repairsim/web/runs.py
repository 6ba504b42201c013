"""One run of a study as it stood, in a process that can be ended with its workers."""

from __future__ import annotations

import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Literal

from repairsim.web import child, uploads
from repairsim.web.review import unrooted
from repairsim.web.uploads import Files

Stage = Literal["running", "writing", "finished", "cancelled", "failed"]


class Run:
    def __init__(self, folder: Path, files: Files, main: str, version: str, lang: str) -> None:
        self.folder, self.main, self.version = folder, main, version
        self.done = self.total = 0
        self.error = ""
        self.languages: list[str] = []  # in which the report has been written
        uploads.write(folder / child.INPUTS, files)
        self._start(lang, "running")

    @property
    def is_busy(self) -> bool:
        return self.stage in ("running", "writing")

    def files(self) -> Files:
        return uploads.read(self.folder / child.INPUTS)

    def translate(self, lang: str) -> None:
        if self.languages and lang not in self.languages and not self.is_busy:
            self._start(lang, "writing")

    def cancel(self) -> None:
        if self.is_busy:
            self._cancelled = True
            _end_tree(self._process)
        self.wait()

    def wait(self) -> None:
        self._listener.join()

    def discard(self) -> None:
        self.cancel()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _start(self, lang: str, stage: Stage) -> None:
        self.stage, self.error, self._cancelled = stage, "", False
        with (self.folder / "errors.txt").open("wb") as errors:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", child.__name__, str(self.folder), self.main, lang],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(p).absolute()) for p in sys.path)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                # A group of its own: Ctrl-C does not reach it, and one signal reaches all its workers.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._listener = threading.Thread(target=self._listen, args=(lang,), daemon=True)
        self._listener.start()

    def _listen(self, lang: str) -> None:
        news: dict[str, object] = {}
        with self._process as process:
            assert process.stdout
            for line in process.stdout:
                news = json.loads(line)
                if isinstance(done := news.get("done"), int) and isinstance(total := news["total"], int):
                    self.done, self.total = done, total
                elif news.get("writing"):
                    self.stage = "writing"
            if not news.keys() & {"saved", "error"} and not self._cancelled:
                _end_tree(process)  # its workers outlive it
        if news.get("saved"):
            self.languages.append(lang)
        elif not self._cancelled:
            self.error = unrooted(str(news.get("error") or self._crash()), self.folder / child.INPUTS)
        self.stage = "finished" if news.get("saved") else "cancelled" if self._cancelled else "failed"

    def _crash(self) -> str:
        details = (self.folder / "errors.txt").read_text(encoding="utf-8", errors="replace")
        logging.getLogger("repairsim").error("A run stopped unexpectedly.\n%s", details)
        return (
            "The run stopped unexpectedly, perhaps for want of memory. The server's terminal has the details."
        )


def _end_tree(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError, PermissionError):  # macOS refuses a group that has ended
            os.killpg(process.pid, signal.SIGTERM)  # not SIGKILL: joblib's tracker then frees its semaphores
