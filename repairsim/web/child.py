"""The process that runs a study for the page: `python -m repairsim.web.child RUN_FOLDER STUDY LANGUAGE`.

It reports on standard output, a JSON object to a line.
"""

from __future__ import annotations

import json
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path

import repairsim
from calculations.errors import CalculationError
from processmodel.errors import InputError
from repairsim.files import reading

INPUTS = "study"
_KEPT = "results.pickle"  # outside INPUTS, where no upload can put one


def _work(folder: Path, file: str, lang: str, tell: Callable[..., None]) -> None:
    """Results are kept, so that a report in another language needs no second run."""
    with reading(within=folder / INPUTS):
        if (folder / _KEPT).exists():
            results = pickle.loads((folder / _KEPT).read_bytes())
        else:
            study = repairsim.load(folder / INPUTS / file)
            results = repairsim.run(study, progress=lambda done, total: tell(done=done, total=total))
            (folder / _KEPT).write_bytes(pickle.dumps(results))
        tell(writing=True)
        results.save(folder / lang, lang=lang)


def _main(folder: str, file: str, lang: str) -> None:
    # Workers do not inherit the copy, so the pipe closes when this process ends and holds only its words.
    with os.fdopen(os.dup(1), "w", encoding="ascii") as channel:
        os.dup2(2, 1)

        def tell(**news: object) -> None:
            # This fails, and so ends the run, if the server is gone.
            print(json.dumps(news), file=channel, flush=True)

        try:
            _work(Path(folder), file, lang, tell)
        except (InputError, CalculationError) as error:
            tell(error=str(error))
        else:
            tell(saved=True)


if __name__ == "__main__":
    _main(*sys.argv[1:])
