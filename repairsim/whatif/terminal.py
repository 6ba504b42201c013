"""Sweeps, optimisations and sensitivities as they are read in a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from rich.console import Console

from processmodel.names import quoted
from repairsim.digits import spans_zero, with_interval
from repairsim.language import language
from repairsim.terminal import show_heading, show_notes, show_warnings, table
from repairsim.whatif.optimum import Optimum
from repairsim.whatif.sensed import Sensitivity, Side, times
from repairsim.whatif.sensing import FARTHEST
from repairsim.whatif.swept import Sweep
from simulation.goals import EFFECTS, Metric
from simulation.metrics import Figure
from simulation.summary import Row

_MOST_LINES = 60
_MOST_CANDIDATES = 12
_MOST_SWINGS = 15


def _heading(figure: Figure | Row) -> str:
    return str(Metric(figure.metric, figure.element)) + f", {figure.unit}" * (figure.unit != "fraction")


def _cell(row: Row | None) -> str:
    return with_interval(row, sign=row.metric in EFFECTS) if row else "–"


def _figure(row: Row) -> str:
    return f"{_cell(row)} {row.unit}".removesuffix(" fraction")


def _rest(out: Console, count: int) -> None:
    out.print(f"… and {count:,} more, with --out or --json.\n" if count > 0 else "")


def show_sweep(sweep: Sweep, out: Console) -> None:
    space, decision = sweep._space, sweep._decision
    counts = {point.replications for point in sweep._points}
    show_heading(
        sweep.study, out, f"{min(counts)} to {max(counts)}" if len(counts) > 1 else max(counts), sweep.seed
    )
    made = table(*space.titles, *map(_heading, sweep._shown), "", left=len(space.titles))
    for point in sweep._points[:_MOST_LINES]:
        values = [factor.values[at] for factor, at in zip(space.factors, point.point, strict=True)]
        best, tie = point is sweep._best, decision and point.label in decision.ties
        remark = "overloaded" if point.overloaded else "best" if best else "tie" if tie else ""
        made.add_row(*values, *(_cell(point.row(figure)) for figure in sweep._shown), remark)
    out.print(made)
    _rest(out, len(sweep._points) - _MOST_LINES)
    lines = []
    if decision and sweep._best and (row := sweep._best.row(sweep._shown[0])):
        best_line = f"Best by {Metric(row.metric, row.element)}: {decision.best}, with {_figure(row)}."
        lines = [best_line, *_ties(decision.ties, sweep.replications, len(decision.leads))]
    show_warnings(out, [*lines, *sweep._doubts])
    out.print()
    show_notes(out, [each for each in sweep.warnings if each not in sweep._doubts])


def _ties(ties: Sequence[str], replications: int, others: int) -> list[str]:
    if replications == 1:
        return ["With one replication, nothing is known of how sure that is."]
    if ties:
        return [f"Undecided: it cannot be told from {quoted(ties)}. More replications may part them."]
    return ["It is clearly ahead of the other settings."] * bool(others)


def show_optimum(optimum: Optimum, out: Console) -> None:
    space, aim, winner = optimum._space, optimum._aim, optimum._candidates[0]
    show_heading(optimum.study, out, f"Up to {optimum.replications}", optimum.seed)
    bounds = " with " + " and ".join(map(str, aim.constraints)) if aim.constraints else ""
    goal = f"{'Greatest' if aim.sign > 0 else 'Least'} {aim.objective}{bounds}"
    out.print(f"{goal}, of {len(optimum._candidates):,} settings tried", style="bold")
    made = table(
        *space.titles,
        *map(_heading, winner.figures),
        "against the best",
        "replications",
        "",
        left=len(space.titles),
    )
    for each in optimum._candidates[:_MOST_CANDIDATES]:
        figures = [_cell(row) for row in each.figures] or ["–"] * len(winner.figures)
        count = f"{each.replications} fresh" if each.fresh else str(each.replications or "")
        lag = with_interval(each.lag, sign=True) if each.lag else ""
        made.add_row(
            *(each.settings[factor.path] for factor in space.factors), *figures, lag, count, each.status
        )
    out.print(made)
    _rest(out, len(optimum._candidates) - _MOST_CANDIDATES)
    ties = [each.label for each in optimum._ties]
    best = f"Best: {winner.label}, with {_figure(winner.figures[0])} on the fresh seed {optimum.seed + 1}."
    show_warnings(
        out, [best, *_ties(ties, optimum.replications, len(optimum._candidates) - 1), *optimum._doubts]
    )
    out.print("\nAs a scenario:\n")
    out.print(optimum.scenario, soft_wrap=True)
    show_notes(out, [each for each in optimum.warnings if each not in optimum._doubts])


def _side(side: Side) -> str:
    if not side.change:
        return "no result"
    return with_interval(side.change, sign=True) + (
        " ?" if side.change.mean and spans_zero(side.change) else "  "
    )


def show_sensitivity(found: Sensitivity, out: Console) -> None:
    result, decision, swing = found._result, found._decision, f"{100 * found._swing:g} %"
    show_heading(found.study, out, found.replications, found.seed)
    out.print(
        f"{Metric(result.metric, result.element)} of '{result.scenario}': {_figure(result)}", style="bold"
    )
    made = table("Its change with the assumption", "now", f"{swing} lower", f"{swing} higher", left=2)
    for each in found._swings[:_MOST_SWINGS]:
        made.add_row(
            each.place + " (its scatter)" * each.scatter, each.value, _side(each.lower), _side(each.higher)
        )
    out.print(made)
    out.print("? undecided: the interval spans zero. A whole number moves by at least 1.")
    _rest(out, len(found._swings) - _MOST_SWINGS)
    if decision:
        doubt = f", but it cannot be told from {quoted(decision.ties)}" if decision.ties else ""
        out.print(f"'{decision.best}' leads by {decision.metric}{doubt}.", style="bold")
        made = table("It stops leading when", "reaches", "times now", "and then", left=4)
        for turn in found._break_evens:
            then = "it cannot keep up" if turn.overloaded else f"'{turn.rival}' is better"
            made.add_row(turn.place, turn.at, times(turn.multiple, language("en")), then)
        none = f"It also leads with each assumption at 1/{FARTHEST:g} and at {FARTHEST:g} times its value."
        if found._gaps:
            none = "No reversal was found, but not every assumption could be tried in full: see below."
        out.print(made if found._break_evens else none)
        out.print(f"Measure first: {found._break_evens[0].place}.\n" if found._break_evens else "")
    else:
        out.print("No scenario has an economic effect, so there is no decision to reverse.\n")
    show_notes(out, found.warnings)
