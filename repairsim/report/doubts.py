"""What the reader must know before acting on the decision, or why there is none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from repairsim.language import Language
from repairsim.language.terms import scenario_name
from repairsim.report.closing import sorted_out
from repairsim.report.document import Headline
from repairsim.results import Results
from repairsim.study import Study, gathered
from simulation.experiment import BASE

_WITHHELD = "No economic effect is given"  # begins the engine's warning
_OVERLOADED = "The shop is overloaded"  # likewise
# The defaults that are mere placeholders, unlike a discount rate or a steel's strength.
_PLACEHOLDERS = (
    "a task time of", "a wait of", "units arrive every exponential", "equal shares for all branches",
    "for each optional branch", "a loop goes round again",
)  # fmt: skip
_MOST_PLACES = 3


def why_no_ranking(results: Results, say: Language) -> Headline:
    if len(results.study.scenarios) == 1:
        return Headline(say("The study has one scenario, so there is nothing to choose between."))
    if any(row.metric == "economic_effect" for row in results._summary.results):
        words = say(
            "No scenario can be recommended: the effect of one lot cannot be set against a yearly one."
        )
    elif any(_WITHHELD in each for each in results.warnings):
        words = say("No scenario can be recommended: their economic effects are withheld.")
    else:
        words = say("No scenario can be recommended: the study gives no costs.")
    return Headline(words, "unsure")


def placeholders(warnings: Iterable[str], say: Language) -> Iterator[str]:
    if any(mark in each for each in sorted_out(warnings)[1] for mark in _PLACEHOLDERS):
        yield say(
            "Some times, arrivals or shares were not given, and placeholders stand in for them. These "
            "figures do not describe your plant until you replace the defaults listed at the end."
        )


def overloads(results: Results, say: Language) -> Iterator[str]:
    warned = results._summary.warnings
    if names := [name for name in warned if any(each.startswith(_OVERLOADED) for each in warned[name])]:
        yield say(
            "Overloaded: {names}. Work piles up there, so times, downtime and costs depend on the length "
            "of the run.",
            names=say.quoted(scenario_name(name, say) for name in names),
        )


def cautions(results: Results, say: Language) -> Iterator[str]:
    """Placeholders, and what the run found wrong with the base, the leader or one that is not ranked."""
    found = results._summary.decision
    yield from placeholders(results.warnings, say)
    if found and (left := found.left_out(results.study.scenarios)):
        yield say("Not ranked, as there is no economic effect to go by: {names}.", names=say.quoted(left))
    named = (BASE, found.best) if found else results.study.scenarios
    kept = {
        name: [each for each in sorted_out(lines)[0] if name in named or _WITHHELD in each]
        for name, lines in results._summary.warnings.items()
    }
    yield from map(say.remark, gathered(kept))


def footing(results: Results, say: Language) -> str:
    (warnings, defaults), assumed = sorted_out(results.warnings), results.study._assumptions
    counts = (
        assumed and say.count(len(assumed), "assumed figure|assumed figures"),
        defaults and say.count(len(defaults), "default|defaults"),
        warnings and say.count(len(warnings), "warning|warnings"),
    )
    words = [say("Intervals cover chance, not wrong inputs.")] * (results.replications > 1)
    if listed := [each for each in counts if each]:
        words.append(say("Listed at the end: {counts}.", counts=", ".join(listed)))
    found = results._summary.decision
    layers = list(_layers(results.study, found.best if found else BASE))
    if own := list(dict.fromkeys(each.place for each in assumed if each.scenario in layers)):
        places = "; ".join(own[:_MOST_PLACES]) + "; …" * (len(own) > _MOST_PLACES)
        words.append(say("The leading scenario itself assumes: {places}.", places=places))
    return " ".join(words)


def _layers(study: Study, scenario: str) -> Iterator[str]:
    """The scenario and those that it builds on, without the base."""
    while scenario != BASE:
        yield scenario
        scenario = study._plans[scenario].builds_on or BASE
