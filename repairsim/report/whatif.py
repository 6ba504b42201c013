"""The reports of a sweep, an optimisation and a sensitivity analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from repairsim.charts.candidates import STATUSES
from repairsim.language import Language
from repairsim.language.terms import figure_name, figure_title, metric_name, scenario_name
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
from repairsim.report.tables import listed
from repairsim.whatif.answer import Answer
from repairsim.whatif.optimum import Optimum
from repairsim.whatif.sensed import BreakEven, Sensitivity, times
from repairsim.whatif.sensing import FARTHEST
from repairsim.whatif.swept import Sweep, Swept
from simulation.goals import EFFECTS
from simulation.summary import Row

_TONES: dict[str, Tone] = {"best": "good", "tie": "unsure", "not ruled out": "unsure", "worse": "plain"}
_MOST_NAMED = 5


def _document(
    answer: Answer, say: Language, sections: Sequence[Section], data: Sequence[Table] = ()
) -> Document:
    study, (verb, *options) = answer.study, answer._command.words
    ending = [
        closing.assumptions(study, answer.warnings, say),
        closing.repeating(study, answer.seed, answer._command.replications, say, verb, options),
    ]
    subtitle = closing.run_line(study, answer.seed, answer.replications, say)
    return Document(study.name, subtitle, say, [*sections, *ending], data)


def _charts(answer: Answer, say: Language) -> list[Chart]:
    return [Chart(name, figure) for name, draw in answer._charts().items() if (figure := draw(answer, say))]


def _key_figures(rows: Sequence[Row | None], say: Language) -> KeyFigures:
    def key(row: Row) -> KeyFigure:
        unit = "" if row.unit == "fraction" else say.unit(row.unit)
        return KeyFigure(figure_name(row, say), say.interval(row, sign=row.metric in EFFECTS), unit)

    return KeyFigures([key(row) for row in rows if row])


def _sureness(ties: Sequence[str], others: int, replications: int, say: Language) -> Iterator[Paragraph]:
    if replications == 1:
        yield Paragraph(say("With one replication, nothing is known of how sure that is."), "caution")
    elif ties:
        names = say.quoted(ties[:_MOST_NAMED]) + "…" * (len(ties) > _MOST_NAMED)
        yield Paragraph(
            say("Undecided: it cannot be told from {names}. More replications may part them.", names=names),
            "caution",
        )
    elif others:
        yield Paragraph(say("It is clearly ahead of the other settings."))


def _cautions(doubts: Sequence[str], say: Language) -> list[Paragraph]:
    return [Paragraph(say.remark(each), "caution") for each in doubts]


def sweep_report(sweep: Sweep, say: Language) -> Document:
    space, decision, best = sweep._space, sweep._decision, sweep._best
    opening: list[Block] = [Headline(say("No setting can be called the best by this metric."), "unsure")]
    if any(factor.shared for factor in space.factors):
        opening = [Headline(say("Each setting is compared with a base that has the same values."))]
    opening += _cautions(sweep._doubts, say)
    if decision and best and (row := best.row(sweep._shown[0])):
        doubts = [
            *_cautions(sweep._doubts, say),
            *_sureness(decision.ties, len(decision.leads), sweep.replications, say),
        ]
        tone: Tone = "unsure" if any(each.kind == "caution" for each in doubts) else "good"
        headline = say("Best by “{metric}”: {setting}.", metric=figure_name(row, say), setting=best.label)
        opening = [
            Headline(headline, tone),
            _key_figures([best.row(each) for each in sweep._shown], say),
            *doubts,
        ]

    def tag(point: Swept) -> Tag | None:
        if point.overloaded:
            return Tag(say("overloaded"), "bad")
        status = "best" if point is best else "tie" if decision and point.label in decision.ties else ""
        return Tag(say(STATUSES[status][0]), _TONES[status]) if status else None

    rows: list[list[Cell]] = [
        [
            *point.settings.values(),
            *(number(point.row(f), sign=f.metric in EFFECTS) for f in sweep._shown),
            tag(point) or "",
        ]
        for point in sweep._points
    ]
    headings = [*space.headings, *(figure_title(each, say) for each in sweep._shown), say("Verdict")]
    note = say(
        "Each setting is laid over “{name}”. Effects are against the base.",
        name=scenario_name(space.scenario, say),
    )
    table = Table(
        say("All settings"), headings, rows, note * ("scenario" not in space.columns), len(space.columns)
    )
    sections = [
        Section(say("The answer"), [*opening, *_charts(sweep, say)]),
        Section(say("All settings"), [table]),
    ]
    everything = [each for point in sweep._points for each in point.results]
    return _document(sweep, say, sections, [listed(say("All results"), everything, say)])


def optimum_report(optimum: Optimum, say: Language) -> Document:
    aim, winner, count = optimum._aim, optimum._candidates[0], len(optimum._candidates)
    ties = [each.label for each in optimum._ties]
    metric, bounds = (
        figure_name(winner.figures[0], say),
        zip(aim.constraints, winner.figures[1:], strict=True),
    )
    goal = (
        say("Sought: the greatest “{metric}”.", metric=metric)
        if aim.sign > 0
        else say("Sought: the least “{metric}”.", metric=metric)
    )
    kept = [f"{figure_name(row, say)} {'≥' if each.sign > 0 else '≤'} {each.bound}" for each, row in bounds]
    doubts = [*_sureness(ties, count - 1, optimum.replications, say), *_cautions(optimum._doubts, say)]
    opening: list[Block] = [
        Headline(
            say("Best: {setting}.", setting=winner.label),
            "unsure" if any(d.kind == "caution" for d in doubts) else "good",
        ),
        Paragraph(" ".join([goal, *[say("Constraints: {bounds}.", bounds="; ".join(kept))] * bool(kept)])),
        _key_figures(winner.figures, say),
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
        Paragraph(optimum.scenario, "code"),
    ]
    rows: list[list[Cell]] = [
        [
            *each.settings.values(),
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
    columns = optimum._space.headings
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
    sections = [Section(say("The answer"), opening), Section(say("All candidates"), [table])]
    return _document(optimum, say, sections, [listed(say("All results"), optimum._results, say)])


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
        words = say("“{name}” leads. Measure first: {place}.", name=best, place=turns[0].place)
    elif found._gaps:
        words = say("“{name}” leads, but not every assumption could be tried in full.", name=best)
    else:
        words = say("“{name}” leads, and no single assumption was found to reverse that.", name=best)
    yield Headline(words, "unsure" if turns or decision.ties or found._gaps else "good")
    if decision.ties:
        yield from _sureness([scenario_name(name, say) for name in decision.ties], 0, found.replications, say)
    note = say(
        "Scenarios are ranked by “{metric}”. Assumptions move one at a time, by 1/{times} to {times} times.",
        metric=metric_name(decision.metric, say),
        times=say.number(FARTHEST),
    )
    rows = [(t.place, t.value, t.at, times(t.multiple, say), _beyond(t, say)) for t in turns]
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
            each.place,
            each.value,
            *(
                cell
                for side in (each.lower, each.higher)
                for cell in (side.value, number(side.change, sign=True))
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
