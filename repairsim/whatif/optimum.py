"""What an optimisation found."""

from __future__ import annotations

import io
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from repairsim.language import Language, language
from repairsim.results import frame
from repairsim.whatif.answer import Answer
from repairsim.whatif.factors import Space
from simulation.seeking.aims import Aim
from simulation.summary import Row

if TYPE_CHECKING:
    import pandas as pd

    from repairsim.report.document import Document
    from repairsim.whatif.answer import Charts


@dataclass(frozen=True)
class Candidate:
    label: str
    settings: dict[str, str]
    status: str  # "best", "tie", "worse", "not ruled out", "infeasible", or what else keeps it out
    replications: int
    fresh: bool  # its figures are those of the confirmation
    figures: list[Row]  # the objective, then each constraint's metric; none if it has no fair ones
    lag: Row | None = None  # of a finalist: its objective less the winner's


@dataclass(frozen=True, repr=False)
class Optimum(Answer):
    _space: Space
    _aim: Aim
    _candidates: list[Candidate]  # best first
    _results: list[Row]
    _differences: list[Row]
    _scenario: dict[str, Any]
    _doubts: list[str]  # those of the warnings that are about the choice

    @property
    def best(self) -> dict[str, str]:
        """The winner's value for each path."""
        return self._candidates[0].settings

    @property
    def ties(self) -> list[dict[str, str]]:
        """The settings that could not be told from the winner."""
        return [each.settings for each in self._ties]

    @property
    def _ties(self) -> list[Candidate]:
        return [each for each in self._candidates if each.status in ("tie", "not ruled out")]

    def _charts(self) -> Charts:
        from repairsim.charts.candidates import candidates

        return {"candidates": candidates}

    def _report(self, say: Language) -> Document:
        from repairsim.report.whatif import optimum_report

        return optimum_report(self, say)

    def _files(self) -> dict[str, pd.DataFrame | str]:
        return {
            "summary.csv": self.summary,
            "differences.csv": self.differences,
            "optimum.yaml": self.scenario,
        }

    @property
    def scenario(self) -> str:
        """The winner as YAML, to add to the study."""
        return self._worded(language("en"))

    def _worded(self, say: Language) -> str:
        from ruamel.yaml import YAML

        yaml, text = YAML(typ="safe", pure=True), io.StringIO()
        yaml.default_flow_style, yaml.width = False, 10_000
        yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
        yaml.dump({"scenarios": self._scenario}, text)
        comments = [say("If the study has 'scenarios:' already, put the entry under that.")]
        comments += [
            say("Found with {setting}", setting=f"--set {' '.join(each.split())}")
            for each in self.study._settings
        ]
        return text.getvalue() + "".join(f"# {comment}\n" for comment in comments)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """All figures of the base and the finalists on the fresh seeds, as in `Results.summary`."""
        return frame(self._results)

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each finalist less `base`, on the fresh seeds."""
        return frame(self._differences)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        candidates = [
            {"scenario": c.label, "settings": c.settings, "status": c.status, "replications": c.replications}
            | {"fresh": c.fresh, "figures": [each._asdict() for each in c.figures]}
            for c in self._candidates
        ]
        return {
            "format": 1,
            "best": self.best,
            "ties": self.ties,
            "scenarios": self._scenario,
            "candidates": candidates,
            "results": [each._asdict() for each in self._results],
            "differences": [each._asdict() for each in self._differences],
            "warnings": list(self.warnings),
        }
