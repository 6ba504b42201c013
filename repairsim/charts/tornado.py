"""How far each assumption moves the result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from repairsim.charts.common import WIDTH, figure_beside, labelled, numbered, rows_of, scale_of, whisker
from repairsim.charts.settings import place_name, value_name
from repairsim.charts.style import BLUE, INK, ORANGE, chart, legend, wrapped
from repairsim.digits import spans_zero
from repairsim.language import Language
from repairsim.language.terms import figure_title, scenario_name

if TYPE_CHECKING:
    from repairsim.whatif.sensed import Sensitivity

_MOST_BARS = 15
_PALE = 0.3


def tornado(found: Sensitivity, say: Language) -> Figure:
    swings, result = found._swings[:_MOST_BARS], found._result
    factor, share = scale_of(result), say.number(100 * found._swing)
    title = say("What moves the result of “{name}”", name=scenario_name(result.scenario, say))
    with chart(WIDTH, 1.4 + 0.46 * len(swings), title) as figure:
        axes = figure.subplots()
        for at, swing in enumerate(swings):
            for side, y, colour in ((swing.lower, at - 0.2, BLUE), (swing.higher, at + 0.2, ORANGE)):
                words = wrapped(value_name(side.value, say), 34, 1)
                figure_beside(axes, words if side.change else f"{words}: {say('no result')}", y)
                if row := side.change:
                    axes.barh(y, factor * row.mean, 0.38, color=colour, alpha=_PALE if spans_zero(row) else 1)
                    whisker(axes, row, y, factor)
        rows_of(axes, [place_name(swing.place, say) for swing in swings], say)
        numbered(axes.xaxis, say, 5)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.use_sticky_edges = False
        axis = say(
            "{metric}: change from {value}", metric=figure_title(result, say), value=say.interval(result)
        )
        labelled(axes, axis, found.replications, say)
        keys = [Patch(color=BLUE), Patch(color=ORANGE), Patch(color=BLUE, alpha=_PALE)]
        names = (
            say("{share} % lower", share=share),
            say("{share} % higher", share=share),
            say("pale: undecided"),
        )
        legend(figure, keys, names)
    return figure
