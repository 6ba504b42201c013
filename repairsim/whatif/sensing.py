"""Which assumptions move the result most, and at what value each would reverse the decision."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from statistics import fmean

from processmodel.errors import InputError
from processmodel.names import fold, quoted, suggestion
from repairsim.effort import Effort, closing_notes, running, vetted_scenarios, whole
from repairsim.marks import marks
from repairsim.scenarios import Data
from repairsim.study import Study, gathered
from repairsim.whatif.answer import Command, texts
from repairsim.whatif.bench import Bench, Reading
from repairsim.whatif.levers import Lever, lever_of
from repairsim.whatif.sensed import BreakEven, Sensitivity, Side, Swing
from simulation.experiment import Lab
from simulation.goals import Metric
from simulation.running.runner import Progress
from simulation.seeking import turning
from simulation.statistics import estimate
from simulation.study import units
from simulation.summary import row

USUAL_SWING = "20%"
FARTHEST = 4.0  # times, or a part of, the present value: how far a break-even is sought
SCREENING = 4  # replications
IN_FULL = 12  # of the assumptions that need replications of their own

Ends = Sequence[tuple[Lever, turning.Turn | turning.Barrier]]


def sensitivity(
    study: Study,
    *,
    swing: str | float = USUAL_SWING,
    only: Iterable[str] = (),
    scenarios: Iterable[str] = (),
    metric: str | None = None,
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """Move each figure that the study marks as `assumed` down and up by `swing`, in all scenarios at once.

    The result that is watched is the leading scenario's worth against the base, or else its `metric`.
    `only` keeps the assumptions whose place holds one of these texts, and `scenarios` those that compete
    with the base. The rest is as in `run`.
    """
    effort, share = Effort.of(study, whole("replications", replications, 2), seed), _share(swing)
    watched = None if metric is None else Metric.parse(metric, f"--metric {metric}")
    only, scenarios, faults = texts(only), texts(scenarios), vetted_scenarios(study)
    with running(workers, scheduler, cache, progress) as (runner, notes):
        bench = Bench(study, scenarios, Lab(runner, effort.seed), max(2, effort.count), watched)
        levers, fixed = _levers(study, bench.data, only)
        bench.start()
        counts = _counts(bench, levers, share)
        swings = [_swing(bench, lever, share, count) for lever, count in counts.items()]
        ends = _ends(bench, [lever for lever in levers if counts[lever] == bench.count], share)
    turns = [_break_even(lever, end) for lever, end in ends if isinstance(end, turning.Turn)]
    gaps = list(_doubts(swings, fixed, bench.count, ends))
    doubts = [*gaps, *gathered(bench.warnings), *gathered(faults), *notes]
    return Sensitivity(
        study,
        effort.seed,
        bench.count,
        [*doubts, *closing_notes(study, effort)],
        Command.of("sensitivity", bench.count, swing=swing, only=only, scenario=scenarios, metric=metric),
        bench.result,
        share,
        sorted(swings, key=lambda each: (each.replications < bench.count, -each.width)),
        sorted(turns, key=lambda each: max(each.multiple.mean, 1 / (each.multiple.mean or 1 / FARTHEST))),
        bench.decision,
        bool(gaps),
    )


def _share(swing: str | float) -> float:
    try:
        if 0.001 <= (share := units.share(swing)) <= 1 - 1 / FARTHEST:
            return share
    except ValueError:
        pass
    raise InputError(f"the swing cannot be {swing}", f"Give a share from 0.1% to {1 - 1 / FARTHEST:.0%}.")


def _levers(study: Study, data: Data, only: list[str]) -> tuple[list[Lever], list[str]]:
    """The figures that can be scaled, and the places of those that cannot."""

    def holds(place: str, text: str) -> bool:
        return fold(text.replace(">", ".")) in fold(place.replace(">", "."))

    found = list(marks(data))
    if not found:
        remedy = "Mark those that you doubt, as in 'time: assumed 30 min'."
        raise InputError("the study marks no figure as assumed", remedy, file=study._document.file)
    for text in (text for text in only if not any(holds(mark.place, text) for mark in found)):
        parts = dict.fromkeys(str(part) for mark in found for part in mark.key)
        raise InputError("no assumed figure stands there", suggestion(text, parts), file=f"--only {text}")
    levers = {mark: lever_of(mark) for mark in found if not only or any(holds(mark.place, t) for t in only)}
    fixed = [mark.place for mark, lever in levers.items() if not lever]
    if len(fixed) == len(levers):
        cause = f"none of the assumed figures is a number or a law that can be scaled: {quoted(fixed)}"
        raise InputError(cause, "Try other values for them with 'repairsim sweep'.")
    return [lever for lever in levers.values() if lever], fixed


def _multiples(lever: Lever, share: float) -> tuple[float, float]:
    return lever.snap(1 - share), lever.snap(1 + share)


def _counts(bench: Bench, levers: Sequence[Lever], share: float) -> dict[Lever, int]:
    """Prices need no replications of their own. Of the others, only those that matter most get them all."""

    def tries(some: Iterable[Lever]) -> list[tuple[Lever, float]]:
        return [(lever, multiple) for lever in some for multiple in _multiples(lever, share)]

    dear = [lever for lever in levers if not bench.is_price(lever, _multiples(lever, share)[1])]
    counts = dict.fromkeys(levers, bench.count)
    if len(dear) > IN_FULL and bench.count > SCREENING:
        bench.prepare(tries(dear), SCREENING)
        by_swing = sorted(dear, key=lambda lever: -_swing(bench, lever, share, SCREENING).width)
        by_threat = sorted(dear, key=lambda lever: -_threat(bench, lever, share))
        order = dict.fromkeys(lever for pair in zip(by_swing, by_threat, strict=True) for lever in pair)
        counts |= dict.fromkeys(list(order)[IN_FULL:], SCREENING)
    bench.prepare(tries(lever for lever in levers if counts[lever] == bench.count), bench.count)
    return counts


def _threat(bench: Bench, lever: Lever, share: float) -> float:
    """The largest part of a lead that the swing takes away."""
    if not bench.decision:
        return 0.0
    parts, before = [0.0], bench.contest(lever, 1.0, SCREENING).leads
    for after in (bench.contest(lever, multiple, SCREENING) for multiple in _multiples(lever, share)):
        parts += [math.inf] * bool(after.heir)
        for rival, lead in after.leads.items():
            if whole_lead := bench.decision.leads[rival].mean:
                parts.append((fmean(before[rival]) - fmean(lead)) / whole_lead)
    return max(parts)


def _swing(bench: Bench, lever: Lever, share: float, count: int) -> Swing:
    def side(multiple: float) -> Side:
        reading: Reading = bench.reading(lever, multiple, count)
        if reading.fault:
            return Side(lever.scaled(multiple), None, reading.fault)
        change = estimate(
            [after - before for before, after in zip(bench.now.values, reading.values, strict=False)]
        )
        return Side(lever.scaled(multiple), row(bench.subject, bench.figure, change))

    return Swing(lever.name, lever.mark.value, lever.scatter, count, *map(side, _multiples(lever, share)))


def _ends(bench: Bench, levers: Sequence[Lever], share: float) -> Ends:
    """On each side of each figure, where the leader stops leading or can no longer be judged."""
    few, found = min(SCREENING, bench.count), []
    fars = {lever: (lever.snap(1 / FARTHEST), lever.snap(FARTHEST)) for lever in levers if bench.decision}
    bench.prepare([(lever, far) for lever in fars for far in fars[lever]], few)
    for lever in fars:
        contest = partial(bench.contest, lever)
        for near, far in zip(_multiples(lever, share), fars[lever], strict=True):
            if end := turning.Side(contest, partial(contest, count=few), lever.snap, near, far).search():
                found.append((lever, end))
    return found


def _break_even(lever: Lever, turn: turning.Turn) -> BreakEven:
    found = turn.multiple
    low, high = (lever.near(end) if end and end > 0 else None for end in (found.low, found.high))
    value = lever.mark.value
    return BreakEven(lever.name, value, found, lever.near(found.mean), low, high, turn.rival, turn.collapse)


def _doubts(swings: Sequence[Swing], fixed: Sequence[str], count: int, ends: Ends) -> Iterator[str]:
    for swing in swings:
        for side in (side for side in (swing.lower, swing.higher) if side.fault):
            yield f"With {swing.place} at {side.value} there is no result to compare: {side.fault}."
    for lever, end in ends:
        if isinstance(end, turning.Barrier) and end.multiple != 1:
            reach = lever.near(end.multiple)
            yield f"With {lever.name} beyond {reach} there is no result to compare: {end.fault}."
    if screened := [swing.place for swing in swings if swing.replications < count]:
        yield (
            f"{len(screened)} assumption(s) moved the result least in a first {SCREENING} replications, "
            "and got no more, nor a break-even. Name any of them with --only to try it in full."
        )
    if fixed:
        yield f"These assumptions cannot be scaled, and were not tried: {'; '.join(fixed)}."
