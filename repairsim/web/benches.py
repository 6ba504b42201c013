"""The studies that are open, and whose they are."""

from __future__ import annotations

import secrets
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from anyio.to_thread import run_sync

from processmodel.errors import InputError
from repairsim.web.bench import Bench
from repairsim.web.review import problem_of
from repairsim.web.uploads import Files

MOST_OPEN = 50


@dataclass
class Benches:
    """All open studies. One is found only by its own address together with its browser's cookie."""

    home: Path
    _open: dict[tuple[str, str], Bench] = field(default_factory=dict)

    def of(self, owner: str) -> dict[str, Bench]:
        return {token: bench for (whose, token), bench in self._open.items() if whose == owner}

    async def open(self, owner: str, files: Files) -> str:
        if len(self._open) >= MOST_OPEN:
            raise InputError(f"{MOST_OPEN} studies are open already", "Close one.")
        token = secrets.token_hex(16)
        home = self.home / secrets.token_hex(4)
        try:
            self._open[owner, token] = await run_sync(Bench, home, files)
        except Exception as error:
            shutil.rmtree(home, ignore_errors=True)
            raise InputError(problem_of(error, home / "files").full) from None
        return token

    async def close(self, owner: str, token: str) -> None:
        if bench := self._open.pop((owner, token), None):
            await run_sync(bench.close)

    def close_all(self) -> None:
        while self._open:
            self._open.popitem()[1].close()
