"""The report of a run."""

from __future__ import annotations

from collections.abc import Iterator

from repairsim.charts.results import pages
from repairsim.language import Language
from repairsim.language.terms import element_name, metric_name
from repairsim.lookup import Lookup
from repairsim.report import closing
from repairsim.report.decision import decision
from repairsim.report.diagram import process
from repairsim.report.document import Block, Chart, Document, Paragraph, Section, Table
from repairsim.report.doubts import overloads
from repairsim.report.quality import rates
from repairsim.report.tables import Line, listed, side_by_side
from repairsim.results import Results

_HEADLINES = (
    "throughput", "good_throughput", "lead_time", "lead_time_p95", "admission_wait", "wip", "availability",
    "downtime", "service_life", "failures", "warranty_repairs", "cost_per_unit", "rework_cost",
    "sunk_in_scrap", "yearly_cost",
)  # fmt: skip
_CHANGES = ("good_throughput", "lead_time", "wip", "availability", "downtime", "cost_per_unit", "yearly_cost")


def run_report(results: Results, say: Language) -> Document:
    study, summary, parts = results.study, results._summary, _Sections(results, say)
    sections = [
        decision(results, say),
        parts.comparison(),
        parts.money(),
        process(results, say),
        parts.time(),
        parts.quality(),
        closing.assumptions(study, results.warnings, say),
        closing.repeating(study, results.seed, results.replications, say),
    ]
    data = [listed(say("All results"), summary.results, say)]
    data += [listed(say("All differences"), summary.differences, say)] if summary.differences else []
    subtitle = closing.run_line(study, results.seed, results.replications, say)
    return Document(study.name, subtitle, say, sections, data)


def headlines(results: Results, say: Language) -> list[Table]:
    return _Sections(results, say).headlines()


class _Sections:
    def __init__(self, results: Results, say: Language) -> None:
        self._results, self._say, self._scenarios = results, say, results.study.scenarios
        self._rows = Lookup(results._summary.results)

    def _charts(self, *names: str) -> list[Chart]:
        return [Chart(*page) for name in names for page in pages(self._results, name, self._say).items()]

    def _table(self, title: str, lines: list[Line], note: str = "") -> list[Table]:
        return side_by_side(title, lines, self._rows, self._scenarios, self._say, note=note)

    def _each(self, *metrics: str, bare: bool = False) -> list[Line]:
        """A line for each element that has some. A `bare` one does not name its metric."""
        say, lines = self._say, []
        for metric in metrics:
            for element in filter(None, self._rows.nonzero(metric)):
                name = element_name(metric, element, say)
                title = name if bare else f"{metric_name(metric, say)}: {name}"
                lines.append((title, metric, element))
        return lines

    def _headline_lines(self) -> Iterator[Line]:
        rows = self._rows
        scrap = any(rows.mean(n, "throughput") != rows.mean(n, "good_throughput") for n in self._scenarios)
        for metric in _HEADLINES:
            if metric == "throughput" or (
                "" in rows.nonzero(metric) and (scrap or metric != "good_throughput")
            ):
                yield metric_name(metric, self._say), metric, ""
        yield from self._each("throughput", "lead_time")
        yield from self._each("beyond_repair", *["share"] * (len(rows.elements("share")) > 1))

    def headlines(self) -> list[Table]:
        return self._table(self._say("Side by side"), list(self._headline_lines()))

    def comparison(self) -> Section:
        say, changes = self._say, Lookup(self._results._summary.differences)
        lines = [(metric_name(metric, say), metric, "") for metric in _CHANGES]
        note = say("Paired by replication. A change smaller than its ± cannot be told from zero.")
        note *= self._results.replications > 1
        against = side_by_side(
            say("Change against base"), lines, changes, self._scenarios[1:], say, sign=True, note=note
        )
        doubts = [Paragraph(words, "caution") for words in overloads(self._results, say)]
        charts = self._charts("throughput", "downtime")
        return Section(say("Scenarios"), [*doubts, *self.headlines(), *against, *charts])

    def money(self) -> Section:
        say = self._say
        if not self._rows.of("yearly_cost") and not self._rows.of("economic_effect"):
            return Section(say("Money"), [Paragraph(say("The study gives no costs."))])
        lines = [*self._each("category_cost", bare=True), (say("Total"), "cost_per_unit", "")]
        costs = self._table(say("Cost per good unit"), lines)
        return Section(say("Money"), [*self._charts("effect", "cost"), *costs])

    def time(self) -> Section:
        say = self._say
        parts = [*self._each("lead_time_part", bare=True), (say("Total"), "lead_time", "")]
        along = say(
            "Measured along each unit's critical path: of parallel branches, only the slowest counts."
        )
        averaged = Paragraph(
            say("Levels over time are means over the replications, which smooth out peaks."), "note"
        )
        levels = self._charts("wip", "stock")
        blocks: list[Block] = [
            *self._charts("lead_time"),
            *self._table(say("Lead time"), parts, along),
            *self._charts("utilisation"),
            *self._table(say("Utilisation"), self._each("utilisation", bare=True) + self._each("stopped")),
            *levels,
            *[averaged] * bool(levels and self._results.replications > 1),
            *self._table(say("Stock"), self._each("stock", "shortage", "surplus")),
        ]
        return Section(say("Time, load and stock"), blocks)

    def quality(self) -> Section:
        say = self._say
        blocks: list[Block] = [*rates(self._results, say), *self._charts("sizes")]
        return Section(
            say("Sizes and inspection"),
            blocks or [Paragraph(say("No size was made or checked in this run."))],
        )
