"""The reports of a sweep, an optimisation and a sensitivity analysis."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from repairsim.charts.candidates import STATUSES
from repairsim.charts.settings import Settings, place_name, value_name
from repairsim.language import Language
from repairsim.language.terms import figure_name, figure_title, metric_name, scenario_name
from repairsim.lookup import Lookup
from repairsim.report import closing
from repairsim.report.document import (
    Block,
    Cell,
    Chart,
    Document,
    Headline,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    Table,
    Tag,
    Tone,
    number,
)
from repairsim.report.doubts import placeholders
from repairsim.report.tables import listed
from repairsim.whatif.answer import Answer
from repairsim.whatif.optimum import Optimum
from repairsim.whatif.sensed import BreakEven, Sensitivity, times
from repairsim.whatif.sensing import FARTHEST
from repairsim.whatif.swept import Sweep, Swept
from simulation.goals import EFFECTS
from simulation.statistics import Estimate
from simulation.summary import Row

_TONES: dict[str, Tone] = {"best": "good", "tie": "unsure", "not ruled out": "unsure", "worse": "plain"}
_MOST_NAMED = 5


def _document(
    answer: Answer,
    say: Language,
    sections: Sequence[Section],
    data: Sequence[Table] = (),
    labels: Mapping[str, str] | None = None,
) -> Document:
    study, (verb, *options) = answer.study, answer._command.words
    ending = [
        closing.assumptions(study, [_relabelled(each, labels or {}) for each in answer.warnings], say),
        closing.repeating(study, answer.seed, answer._command.replications, say, verb, options),
    ]
    subtitle = closing.run_line(study, answer.seed, answer.replications, say)
    return Document(study.name, subtitle, say, [*sections, *ending], data)


def _relabelled(warning: str, labels: Mapping[str, str]) -> str:
    return re.sub(r"(?<!\w)'([^']+)'", lambda name: f"'{labels.get(name[1], name[1])}'", warning)


def _all_results(rows: Iterable[Row], labels: Mapping[str, str], say: Language) -> list[Table]:
    named = [row._replace(scenario=labels.get(row.scenario, row.scenario)) for row in rows]
    return [listed(say("All results"), named, say)]


def _charts(answer: Answer, say: Language) -> list[Chart]:
    return [Chart(name, figure) for name, draw in answer._charts().items() if (figure := draw(answer, say))]


def _key_figures(rows: Sequence[Row | None], differences: Iterable[Row], say: Language) -> KeyFigures:
    changes = Lookup(differences)

    def key(row: Row) -> KeyFigure:
        unit, note = "" if row.unit == "fraction" else say.unit(row.unit), ""
        if row.metric in EFFECTS:
            note = say("against the base")
        elif change := changes(row.scenario, row.metric, row.element):
            note = say("against the base: {change}", change=say.interval(change, sign=True))
        return KeyFigure(figure_name(row, say), say.interval(row, sign=row.metric in EFFECTS), unit, note)

    return KeyFigures([key(row) for row in rows if row])


def _sureness(
    leads: Mapping[str, Estimate | Row | None], others: int, replications: int, say: Language
) -> Iterator[Paragraph]:
    """`leads` are those over the rivals that cannot be told from the best."""

    def named(names: Sequence[str]) -> str:
        return say.quoted(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)

    if replications == 1:
        yield Paragraph(say("With one replication, nothing is known of how sure that is."), "caution")
        return
    equal = [name for name, lead in leads.items() if lead and lead.low == lead.high == 0]
    if unsure := [name for name in leads if name not in equal]:
        words = say(
            "Undecided: it cannot be told from {names}. More replications may part them.", names=named(unsure)
        )
        yield Paragraph(words, "caution")
    if equal:
        yield Paragraph(say("Exactly level with it: {names}.", names=named(equal)), "caution")
    if others and not leads:
        yield Paragraph(say("It is clearly ahead of the other settings."))


def _cautions(
    answer: Answer, doubts: Iterable[str], labels: Mapping[str, str], say: Language
) -> list[Paragraph]:
    own = (say.remark(_relabelled(each, labels)) for each in doubts)
    return [Paragraph(each, "caution") for each in (*placeholders(answer.warnings, say), *own)]


def _tone(doubts: Iterable[Paragraph]) -> Tone:
    return "unsure" if any(each.kind == "caution" for each in doubts) else "good"


def _best_setting(sweep: Sweep, labels: Mapping[str, str], say: Language) -> list[Block]:
    decision, best, doubts = sweep._decision, sweep._best, _cautions(sweep, sweep._doubts, labels, say)
    if not (decision and best and (row := best.row(sweep._shown[0]))):
        if sweep._space.changes_base:
            return [Headline(say("Each setting is compared with a base that has the same values.")), *doubts]
        return [Headline(say("No setting can be called the best by this metric."), "unsure"), *doubts]
    leads = {labels[name]: decision.leads[name] for name in decision.ties}
    doubts += _sureness(leads, len(decision.leads), sweep.replications, say)
    headline = say("Best by “{metric}”: {setting}.", metric=figure_name(row, say), setting=labels[best.label])
    figures = _key_figures([best.row(each) for each in sweep._shown], best.differences, say)
    return [Headline(headline, _tone(doubts)), figures, *doubts]


def sweep_report(sweep: Sweep, say: Language) -> Document:
    space, decision, names = sweep._space, sweep._decision, Settings(sweep._space, say)
    labels = {point.label: names.label(point.settings) for point in sweep._points}
    ties = set(decision.ties if decision else ())

    def tag(point: Swept) -> Tag | None:
        if point.overloaded:
            return Tag(say("overloaded"), "bad")
        status = "best" if point is sweep._best else "tie" if point.label in ties else ""
        return Tag(say(STATUSES[status][0]), _TONES[status]) if status else None

    rows: list[list[Cell]] = [
        [
            *names.cells(point.settings),
            *(number(point.row(f), sign=f.metric in EFFECTS) for f in sweep._shown),
            tag(point) or "",
        ]
        for point in sweep._points
    ]
    headings = [*names.headings.values(), *(figure_title(each, say) for each in sweep._shown), say("Verdict")]
    note = say(
        "Each setting is laid over “{name}”. Effects are against the base.",
        name=scenario_name(space.scenario, say),
    )
    table = Table(
        say("All settings"), headings, rows, note * ("scenario" not in space.columns), len(space.columns)
    )
    sections = [
        Section(say("The answer"), [*_best_setting(sweep, labels, say), *_charts(sweep, say)]),
        Section(say("All settings"), [table]),
    ]
    everything = [each for point in sweep._points for each in point.results]
    return _document(sweep, say, sections, _all_results(everything, labels, say), labels)


def _best_candidate(optimum: Optimum, labels: Mapping[str, str], say: Language) -> list[Block]:
    aim, winner, count = optimum._aim, optimum._candidates[0], len(optimum._candidates)
    leads = {labels[each.label]: each.lag for each in optimum._ties}
    metric, bounds = (
        figure_name(winner.figures[0], say),
        zip(aim.constraints, winner.figures[1:], strict=True),
    )
    goal = (
        say("Sought: the greatest “{metric}”.", metric=metric)
        if aim.sign > 0
        else say("Sought: the least “{metric}”.", metric=metric)
    )
    kept = [
        f"{figure_name(row, say)} {'≥' if each.sign > 0 else '≤'} {value_name(each.bound, say)}"
        for each, row in bounds
    ]
    doubts = [
        *_sureness(leads, count - 1, optimum.replications, say),
        *_cautions(optimum, optimum._doubts, labels, say),
    ]
    return [
        Headline(say("Best: {setting}.", setting=labels[winner.label]), _tone(doubts)),
        Paragraph(" ".join([goal, *[say("Constraints: {bounds}.", bounds="; ".join(kept))] * bool(kept)])),
        _key_figures(winner.figures, optimum._differences, say),
        *doubts,
        Paragraph(
            say(
                "The figures come from a fresh seed, {seed}, so the search has not flattered them.",
                seed=optimum.seed + 1,
            ),
            "note",
        ),
        *_charts(optimum, say),
        Paragraph(say("To keep it, add this to the study:")),
        Paragraph(optimum._worded(say), "code"),
    ]


def optimum_report(optimum: Optimum, say: Language) -> Document:
    winner, names = optimum._candidates[0], Settings(optimum._space, say)
    labels = {each.label: names.label(each.settings) for each in optimum._candidates}
    rows: list[list[Cell]] = [
        [
            *names.cells(each.settings),
            *([number(row) for row in each.figures] or [None] * len(winner.figures)),
            number(each.lag, sign=True),
            say("{count}, fresh", count=each.replications) if each.fresh else str(each.replications or ""),
            Tag(
                say(STATUSES[each.status][0]) if each.status in STATUSES else say.term(each.status),
                _TONES.get(each.status, "bad"),
            ),
        ]
        for each in optimum._candidates
    ]
    columns = names.headings.values()
    headings = [
        *columns,
        *(figure_title(row, say) for row in winner.figures),
        say("Against the best"),
        say("Replications"),
        say("Verdict"),
    ]
    table = Table(
        say("All candidates"),
        headings,
        rows,
        say("Clear losers were dropped after fewer replications."),
        len(columns),
    )
    sections = [
        Section(say("The answer"), _best_candidate(optimum, labels, say)),
        Section(say("All candidates"), [table]),
    ]
    return _document(optimum, say, sections, _all_results(optimum._results, labels, say), labels)


def _beyond(turn: BreakEven, say: Language) -> str:
    if turn.overloaded:
        return say("the leader cannot keep up")
    return say("“{name}” is better", name=scenario_name(turn.rival, say))


def _turning(found: Sensitivity, say: Language) -> Iterator[Block]:
    if not (decision := found._decision):
        yield Headline(
            say("No scenario has an economic effect, so there is no decision to reverse."), "unsure"
        )
        return
    best, turns = scenario_name(decision.best, say), found._break_evens
    if turns:
        words = say(
            "“{name}” leads. Measure first: {place}.", name=best, place=place_name(turns[0].place, say)
        )
    elif found._gaps:
        words = say("“{name}” leads, but not every assumption could be tried in full.", name=best)
    else:
        words = say("“{name}” leads, and no single assumption was found to reverse that.", name=best)
    leads = {scenario_name(name, say): decision.leads[name] for name in decision.ties}
    doubts = [*_sureness(leads, 0, found.replications, say), *_cautions(found, (), {}, say)]
    yield Headline(words, "unsure" if turns or found._gaps else _tone(doubts))
    yield from doubts
    note = say(
        "Scenarios are ranked by “{metric}”. Assumptions move one at a time, by 1/{times} to {times} times.",
        metric=metric_name(decision.metric, say),
        times=say.number(FARTHEST),
    )
    rows = [
        (
            place_name(t.place, say),
            value_name(t.value, say),
            value_name(t.at, say),
            times(t.multiple, say),
            _beyond(t, say),
        )
        for t in turns
    ]
    headings = (
        say("Place in the study"),
        say("Value"),
        say("Break-even"),
        say("Times the value"),
        say("Beyond it"),
    )
    yield (
        Table(say("What would reverse the decision"), headings, rows, note)
        if rows
        else Paragraph(note, "note")
    )


def sensitivity_report(found: Sensitivity, say: Language) -> Document:
    rows: list[list[Cell]] = [
        [
            place_name(each.place, say),
            value_name(each.value, say),
            *(
                cell
                for side in (each.lower, each.higher)
                for cell in (value_name(side.value, say), number(side.change, sign=True))
            ),
            str(each.replications),
        ]
        for each in found._swings
    ]
    change = say("Change")
    headings = (
        say("Place in the study"),
        say("Value"),
        say("Lower"),
        change,
        say("Higher"),
        change,
        say("Replications"),
    )
    note = say(
        "Changes in “{metric}”, paired by replication. Of a law of sizes only the scatter is scaled.",
        metric=figure_title(found._result, say),
    )
    sections = [
        Section(say("The answer"), [*_turning(found, say), *_charts(found, say)]),
        Section(say("All assumptions tried"), [Table(say("All assumptions tried"), headings, rows, note)]),
    ]
    return _document(found, say, sections)
