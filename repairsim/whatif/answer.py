"""What a sweep, an optimisation and a sensitivity analysis have in common."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from processmodel.errors import InputError
from processmodel.names import suggestion
from repairsim.cells import csv_bytes
from repairsim.language import Language, language
from repairsim.study import Study

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from repairsim.report.document import Document

    Charts = Mapping[str, Callable[[Any, Language], Figure | None]]


@dataclass(frozen=True)
class Command:
    """What repeats an answer, apart from the study, its settings and the seed."""

    words: tuple[str, ...]
    replications: int

    @classmethod
    def of(cls, verb: str, replications: int, **options: object) -> Command:
        words = [verb]
        for name, given in options.items():
            for value in given if isinstance(given, list) else [] if given is None else [given]:
                words += [f"--{name.replace('_', '-')}", str(value)]
        return cls(tuple(words), replications)


def texts(given: Iterable[str]) -> list[str]:
    """One text is a list of one, not of its letters."""
    return [given] if isinstance(given, str) else list(given)


@dataclass(frozen=True, repr=False)
class Answer(ABC):
    study: Study
    seed: int
    replications: int  # the most that any figure rests on
    warnings: list[str]
    _command: Command

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""

    @abstractmethod
    def _charts(self) -> Charts: ...

    @abstractmethod
    def _report(self, say: Language) -> Document: ...

    @abstractmethod
    def _files(self) -> Mapping[str, pd.DataFrame | str]: ...

    def chart(self, name: str | None = None, *, lang: str = "en") -> Figure:
        """The first chart, or the one whose files have this name."""
        charts = self._charts()
        name = name or next(iter(charts))
        if name not in charts or not (figure := charts[name](self, language(lang))):
            raise InputError(f"there is no chart '{name}' here", suggestion(name, set(charts) - {name}))
        return figure

    def save(self, folder: str | os.PathLike[str], *, lang: str = "en") -> list[Path]:
        """Write the report, the tables and the charts, as `--out` does: all of them, or on a failure none."""
        from repairsim.report.files import write_report

        others = {
            "warnings.txt": "".join(f"{warning}\n" for warning in self.warnings),
            "results.json": json.dumps(self.to_dict(), ensure_ascii=False, indent=1),
            **self._files(),
        }
        files = {
            name: each.encode() if isinstance(each, str) else _csv(each) for name, each in others.items()
        }
        return write_report(Path(folder), self._report(language(lang)), files, self._charts())

    def _repr_html_(self) -> str:
        from repairsim.report.page import framed

        return framed(self._report(language("en")))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of '{self.study.name}': seed {self.seed}>"


def _csv(table: pd.DataFrame) -> bytes:
    cells = table.astype(object).where(table.notna(), None)
    return csv_bytes(list(table.columns), cells.itertuples(index=False))
