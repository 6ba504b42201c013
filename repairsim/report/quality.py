"""Each inspection and joint: true sizes against limits, and rates simulated beside calculated."""

from __future__ import annotations

from repairsim.digits import significant
from repairsim.language import Language
from repairsim.language.terms import metric_name, scenario_name
from repairsim.lookup import Lookup
from repairsim.report.document import Cell, Number, Table, number
from repairsim.results import Results
from simulation.metrics import CALCULATED, RATES
from simulation.summary import Row

_LEAST_PERCENT = 0.0001


def rates(results: Results, say: Language) -> list[Table]:
    """A line for each check, and a further one for each scenario in which it clearly differs."""
    rows = Lookup(results._summary.results)
    checked = {(each.scenario, each.element): each.checked for each in results._summary.scatters}
    metrics = [metric for metric in RATES if rows.of(metric)]
    cells: list[list[Cell]] = []
    for element in dict.fromkeys(element for _, element in checked):
        for name in rows.differing(element, (n for n in results.study.scenarios if (n, element) in checked)):
            cells.append([element, scenario_name(name, say)])
            for metric in metrics:
                cells[-1].append(_simulated(rows(name, metric, element), checked[name, element], say))
                cells[-1].append(_calculated(rows(name, metric + CALCULATED, element), say))
    headings = [say("Check"), say("Scenario"), *[say("simulated"), say("calculated")] * len(metrics)]
    groups = ["", "", *(metric_name(metric, say) for metric in metrics for _ in range(2))]
    note = say(
        "A scenario is listed only where it differs from those above it by more than the intervals. False "
        "verdicts are shares of all readings. For a rare event go by the calculated rate. "
        "There is none where sizes come by different laws or have been sorted on the way."
    )
    return [Table(say("Defects and false verdicts"), headings, cells, note, 2, groups)] if cells else []


def _simulated(row: Row | None, checked: int, say: Language) -> Number | None:
    never = row is not None and not row.mean
    return number(row, shown=say("0 of {count}", count=say.number(checked)) if never else "")


def _calculated(row: Row | None, say: Language) -> Number | None:
    if row is None:
        return None
    percent = significant(100 * row.mean, 3)
    shown = f"< {say.number(_LEAST_PERCENT)}" if 0 < percent < _LEAST_PERCENT else say.number(percent)
    return number(row, shown=f"{shown}\N{NO-BREAK SPACE}%")
