"""The decision in plain words, claiming no more than the intervals allow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from repairsim.digits import significant, spans_zero
from repairsim.language import Language
from repairsim.language.terms import metric_name, span
from repairsim.lookup import Lookup, invests_in_step, judging_step
from repairsim.report.document import Block, Bullets, Headline, KeyFigure, KeyFigures, Paragraph, Section
from repairsim.report.doubts import cautions, footing, why_no_ranking
from repairsim.report.ranking import payback_range, payback_years, ranking
from repairsim.results import Results
from simulation.decision import Decision
from simulation.effect import USUAL_HORIZON_H, USUAL_RATE
from simulation.experiment import BASE
from simulation.summary import STEP, Row

_OPERATIONS = ("good_throughput", "lead_time", "downtime", "cost_per_unit")
_MOST_NAMED = 3


def decision(results: Results, say: Language) -> Section:
    return Section(say("The decision"), list(_Words(results, say).blocks()))


def _rough(row: Row) -> Row:
    """What a single replication gave is stated to three digits. An investment is not left to chance."""
    by_chance = row.low is None and not row.metric.endswith("investment")
    return row._replace(mean=significant(row.mean, 3)) if by_chance else row


def _is_open(row: Row) -> bool:
    return spans_zero(row) and row.low != row.high


class _Words:
    def __init__(self, results: Results, say: Language) -> None:
        self._results, self._say, self._plans = results, say, results.study._plans
        self._rows = Lookup(map(_rough, results._summary.results))
        self._changes = Lookup(map(_rough, results._summary.differences))

    def blocks(self) -> Iterator[Block]:
        results, say = self._results, self._say
        found = results._summary.decision
        best = found.best if found else BASE
        doubts = [Paragraph(words, "caution") for words in cautions(results, say)]
        headline = self._headline(found) if found else why_no_ranking(results, say)
        yield replace(headline, tone="unsure") if doubts else headline
        yield KeyFigures(list(self._present() if best == BASE else self._gains(best)))
        yield from doubts
        if found:
            for sentences in (self._money(best), self._sureness(found), self._operations(best)):
                if words := " ".join(sentences):
                    yield Paragraph(words)
        elif others := list(self._plans)[1:]:
            lines = [f"{self._name(name)}. {' '.join(self._differences(name))}" for name in others]
            yield Bullets(say("Each scenario against the base"), lines)
        if words := footing(results, say):
            yield Paragraph(words, "note")
        if found:
            yield ranking(results, found, say)

    def _name(self, name: str) -> str:
        return self._say("the base") if name == BASE else self._say.quoted([name])

    def _names(self, names: Sequence[str]) -> str:
        named, rest = ", ".join(map(self._name, names[:_MOST_NAMED])), len(names) - _MOST_NAMED
        return self._say("{names} and {count} more", names=named, count=rest) if rest > 0 else named

    def _headline(self, found: Decision) -> Headline:
        say, best = self._say, self._name(found.best)
        everyone = len(found.leads) == len(self._plans) - 1
        if self._results.replications == 1:
            words = say(
                "Undecided: {best} comes out ahead, but one replication cannot tell that from chance.",
                best=best,
            )
            return Headline(words, "unsure")
        if found.best == BASE:
            if _by_chance(found):
                return Headline(say("Undecided: no scenario is shown to beat the base."), "unsure")
            if not everyone:
                return Headline(say("No scenario that could be judged beats the base."))
            return Headline(say("Keep the process as it is: no scenario beats the base."))
        if BASE in found.ties:
            words = say("Undecided: {best} leads, but cannot be told from the base.", best=best)
            return Headline(words, "unsure")
        if found.ties:
            rivals = self._names(found.ties)
            words = say("{best} beats the base, but cannot be told from {rivals}.", best=best, rivals=rivals)
            return Headline(words, "unsure")
        if not everyone:
            return Headline(
                say("{best} is the best of the scenarios that could be judged.", best=best), "good"
            )
        return Headline(say("{best} is the best scenario.", best=best), "good")

    def _figure(self, row: Row, label: str = "", note: str = "", *, sign: bool = False) -> KeyFigure:
        say = self._say
        note = say("cannot be told from zero") if sign and _is_open(row) else note
        return KeyFigure(
            label or metric_name(row.metric, say), say.interval(row, sign=sign), say.unit(row.unit), note
        )

    def _present(self) -> Iterator[KeyFigure]:
        note = self._say("in the base") * (len(self._plans) > 1)
        for metric in _OPERATIONS:
            if row := self._rows(BASE, metric):
                yield self._figure(row, note=note)

    def _gains(self, best: str) -> Iterator[KeyFigure]:
        say = self._say
        if effect := self._rows(best, "economic_effect"):
            yield self._figure(effect, note=say("against the base"), sign=True)
            yield from self._payback(best, effect)
        labels = {"good_throughput": say("Change in good throughput"), "downtime": say("Change in downtime")}
        for metric, label in labels.items():
            if (row := self._changes(best, metric)) and (before := self._rows(BASE, metric)):
                was = say("base: {amount}", amount=say.interval(before).partition(" ±")[0])
                yield self._figure(row, label, was, sign=True)

    def _payback(self, best: str, effect: Row) -> Iterator[KeyFigure]:
        say, prefix = self._say, STEP * judging_step(self._rows, best)
        investment = self._rows(best, prefix + "investment")
        if not investment or investment.mean < 0:
            yield KeyFigure(say("Investment"), say("none"), note=say("nothing to pay back"))
        elif effect.unit.endswith("/lot"):
            yield self._figure(investment)
        elif row := self._rows(best, prefix + "payback"):
            invested = say("on {amount}", amount=say.amount(investment))
            yield KeyFigure(say("Payback"), payback_years(row, say), payback_range(row, say), invested)
        else:
            yield KeyFigure(say("Payback"), say("not sure"), note=say("it may never pay back"))

    def _money(self, best: str) -> Iterator[str]:
        say = self._say
        if not (effect := self._rows(best, "economic_effect")):
            return
        yield say("Against the base, its economic effect is {amount}.", amount=say.amount(effect, sign=True))
        if _is_open(effect):
            yield say("That is undecided, as the interval spans zero.")
        if not self._rows(best, "investment"):
            yield say("It needs no investment.")
        elif not judging_step(self._rows, best):
            yield from self._investment(effect, "")
        if under := self._plans[best].builds_on:
            yield from self._own_step(best, under)

    def _own_step(self, best: str, under: str) -> Iterator[str]:
        say = self._say
        if step := self._rows(best, STEP + "economic_effect"):
            amount = say.amount(step, sign=True)
            yield say(
                "It builds on {name}, and its own step adds {amount}.", name=self._name(under), amount=amount
            )
            if _is_open(step):
                yield say("That is undecided, as the interval spans zero.")
            if judging_step(self._rows, best) or not invests_in_step(self._rows, best):
                yield from self._investment(step, STEP)
        else:
            yield say("It builds on {name}; the effect of its own step is withheld.", name=self._name(under))
        if (loss := self._rows(under, "economic_effect")) and loss.high is not None and loss.high < 0:
            yield say(
                "By itself {name} loses money, so try the step without it if that is possible.",
                name=self._name(under),
            )

    def _investment(self, effect: Row, prefix: str) -> Iterator[str]:
        say = self._say
        investment, payback, npv = (
            self._rows(effect.scenario, prefix + m) for m in ("investment", "payback", "npv")
        )
        if not (investment and npv):
            return
        amount = say.amount(investment._replace(mean=abs(investment.mean), low=None, high=None))
        if investment.mean < 0:
            yield say("It needs {amount} less investment.", amount=amount)
        elif payback:
            years = payback_years(payback, say) + (
                f" ({ends})" if (ends := payback_range(payback, say)) else ""
            )
            yield say("The investment of {amount} pays back in {years}.", amount=amount, years=years)
        elif effect.unit.endswith("/lot"):
            yield say("It needs an investment of {amount}.", amount=amount)
        else:
            yield say("The investment of {amount} has no sure payback time.", amount=amount)
        worth = say.amount(npv, sign=True)
        if prefix:
            yield say("The net present value of that step is {amount}.", amount=worth)
        else:
            yield say("The net present value is {amount}.", amount=worth)
        if _is_open(npv):
            yield say("Whether the investment is worth making is undecided.")

    def _sureness(self, found: Decision) -> Iterator[str]:
        say = self._say
        if found.metric == "npv":
            yield self._discounting()
        second, lead = next(iter(found.leads.items()))
        if lead.mean:
            unit = self._rows.of(found.metric)[0].unit
            amount = say.amount(_rough(Row(second, found.metric, "", lead.mean, lead.low, lead.high, unit)))
            names = {"best": self._name(found.best), "second": self._name(second)}
            yield say("The lead of {best} over the runner-up, {second}, is {amount}.", amount=amount, **names)
        if self._results.replications == 1:
            yield say("Run ten replications or more to learn how sure that is.")
            return
        if not found.ties:
            yield say("At 95 % confidence, no other is as good.")
        if unsure := _by_chance(found):
            yield say(
                "Its lead over {names} may be chance; more replications would narrow that down.",
                names=self._names(unsure),
            )
        if equal := [name for name in found.ties if name not in unsure]:
            yield say(
                "Exactly level with {best}: {names}.", best=self._name(found.best), names=self._names(equal)
            )

    def _discounting(self) -> str:
        say = self._say
        terms = {(plan.economics.discount_rate, plan.economics.horizon) for plan in self._plans.values()}
        if len(terms) > 1 or any(plan.is_one_lot for plan in self._plans.values()):
            return say("Since investments differ, scenarios are ranked by net present value.")
        rate, horizon_h = terms.pop()
        return say(
            "Since investments differ, scenarios are ranked by net present value, "
            "over {horizon} at {rate} % a year.",
            horizon=span(horizon_h or USUAL_HORIZON_H, say),
            rate=say.number(100 * (USUAL_RATE if rate is None else rate)),
        )

    def _operations(self, best: str) -> Iterator[str]:
        if best == BASE:
            return
        yield from self._differences(best)
        if self._rows(best, "availability"):
            yield self._say(
                "A fleet that fails less needs fewer repairs, so judge by economic effect, not throughput."
            )

    def _differences(self, scenario: str) -> Iterator[str]:
        say, changed, unclear = self._say, [], []
        for row in filter(None, (self._changes(scenario, metric) for metric in _OPERATIONS)):
            name = metric_name(row.metric, say).lower()
            if spans_zero(row) or not row.mean:
                unclear.append(name)
            else:
                changed.append(f"{name} {say.amount(row, sign=True)}")
        if changed and self._results.replications == 1:
            yield say("In this one replication: {changes}.", changes="; ".join(changed))
        elif changed:
            yield say("What it changes: {changes}.", changes="; ".join(changed))
        if unclear:
            yield say("No clear change: {metrics}.", metrics=", ".join(unclear))


def _by_chance(found: Decision) -> list[str]:
    """The rivals that the leader may only seem to beat, leaving out those that give just the same."""
    return [name for name in found.ties if found.leads[name].low != found.leads[name].high]
