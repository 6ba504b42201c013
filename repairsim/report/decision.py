"""The decision in plain words, claiming no more than the intervals allow."""

from __future__ import annotations

from collections.abc import Iterator

from repairsim.digits import spans_zero
from repairsim.language import Language
from repairsim.language.terms import metric_name, span
from repairsim.lookup import Lookup
from repairsim.report.closing import sorted_out
from repairsim.report.document import Block, Headline, KeyFigure, KeyFigures, Paragraph, Section
from repairsim.report.ranking import WITHHELD, payback_range, payback_years, ranking
from repairsim.results import Results
from repairsim.study import gathered
from simulation.decision import Decision
from simulation.effect import USUAL_HORIZON_H, USUAL_RATE
from simulation.experiment import BASE
from simulation.summary import STEP, Row


def decision(results: Results, say: Language) -> Section:
    return Section(say("The decision"), list(_Words(results, say).blocks()))


class _Words:
    def __init__(self, results: Results, say: Language) -> None:
        self._results, self._summary, self._say = results, results._summary, say
        self._rows, self._changes = Lookup(self._summary.results), Lookup(self._summary.differences)
        self._plans = results.study._plans

    def blocks(self) -> Iterator[Block]:
        found = self._summary.decision
        best = found.best if found else BASE
        yield self._headline(found) if found else self._without_decision()
        yield KeyFigures(list(self._present() if best == BASE else self._gains(best)))
        if found:
            for sentences in (self._money(best), self._sureness(found), self._operations(best)):
                if words := " ".join(sentences):
                    yield Paragraph(words)
        yield from (Paragraph(words, "caution") for words in self._cautions(best))
        yield Paragraph(" ".join(self._footing()), "note")
        if found:
            yield ranking(self._results, found, self._say)

    def _name(self, name: str) -> str:
        return self._say("the base") if name == BASE else self._say.quoted([name])

    def _without_decision(self) -> Headline:
        say = self._say
        if len(self._plans) == 1:
            return Headline(say("The study has one scenario, so there is nothing to choose between."))
        if any(WITHHELD in each for warnings in self._summary.warnings.values() for each in warnings):
            return Headline(
                say("No scenario can be recommended: their economic effects are withheld."), "unsure"
            )
        return Headline(say("No scenario can be recommended: the study gives no costs."), "unsure")

    def _headline(self, found: Decision) -> Headline:
        say, best = self._say, self._name(found.best)
        rivals = say.quoted(name for name in found.ties if name != BASE)
        if self._results.replications == 1:
            words = say(
                "Undecided: {best} comes out ahead, but one replication cannot tell that from chance.",
                best=best,
            )
            return Headline(words, "unsure")
        if found.best == BASE:
            if rivals:
                return Headline(say("Undecided: no scenario is shown to beat the base."), "unsure")
            if len(found.leads) < len(self._plans) - 1:
                return Headline(say("No scenario that could be judged beats the base."))
            return Headline(say("Keep the process as it is: no scenario beats the base."))
        if BASE in found.ties:
            return Headline(
                say("Undecided: {best} leads, but cannot be told from the base.", best=best), "unsure"
            )
        if rivals:
            words = say(
                "{best} leads and beats the base, but cannot be told from {rivals}.", best=best, rivals=rivals
            )
            return Headline(words, "good")
        if len(found.leads) < len(self._plans) - 1:
            return Headline(
                say("{best} is the best of the scenarios that could be judged.", best=best), "good"
            )
        return Headline(say("{best} is the best scenario.", best=best), "good")

    def _figure(self, row: Row, label: str = "", note: str = "", *, sign: bool = False) -> KeyFigure:
        say = self._say
        note = say("cannot be told from zero") if sign and spans_zero(row) and row.low != row.high else note
        return KeyFigure(
            label or metric_name(row.metric, say), say.interval(row, sign=sign), say.unit(row.unit), note
        )

    def _present(self) -> Iterator[KeyFigure]:
        note = self._say("in the base") * (len(self._plans) > 1)
        for metric in ("good_throughput", "lead_time", "downtime", "cost_per_unit"):
            if row := self._rows(BASE, metric):
                yield self._figure(row, note=note)

    def _gains(self, best: str) -> Iterator[KeyFigure]:
        say = self._say
        for metric in ("economic_effect", "npv"):
            if row := self._rows(best, metric):
                yield self._figure(row, sign=True)
        if row := self._rows(best, "payback"):
            note = say("of the whole investment") * bool(self._plans[best].builds_on)
            yield KeyFigure(say("Payback"), payback_years(row, say), payback_range(row, say), note)
        for metric in ("good_throughput", "downtime"):
            if (row := self._changes(best, metric)) and (before := self._rows(BASE, metric)):
                was = say("base: {amount}", amount=say.interval(before).partition(" ±")[0])
                yield self._figure(row, note=was, sign=True)

    def _money(self, best: str) -> Iterator[str]:
        say = self._say
        if not (effect := self._rows(best, "economic_effect")):
            return
        yield say("Against the base, its economic effect is {amount}.", amount=say.amount(effect, sign=True))
        yield from self._judged(effect, "")
        if under := self._plans[best].builds_on:
            yield say("It builds on {name}, and is judged by what its own step adds.", name=self._name(under))
            if step := self._rows(best, STEP + "economic_effect"):
                yield say("The effect of that step is {amount}.", amount=say.amount(step, sign=True))
                yield from self._judged(step, STEP)
            else:
                yield say("The effect of that step is withheld: see the warnings.")

    def _judged(self, effect: Row, prefix: str) -> Iterator[str]:
        say = self._say
        investment, payback, npv = (
            self._rows(effect.scenario, prefix + m) for m in ("investment", "payback", "npv")
        )
        if spans_zero(effect) and effect.low != effect.high:
            yield say("That is undecided, as the interval spans zero.")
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
        elif not effect.unit.endswith("/lot"):
            yield say("The investment of {amount} has no sure payback time.", amount=amount)
        yield say("The net present value is {amount}.", amount=say.amount(npv, sign=True))
        if spans_zero(npv) and npv.low != npv.high:
            yield say("Whether the investment is worth making is undecided.")

    def _sureness(self, found: Decision) -> Iterator[str]:
        say = self._say
        if found.metric == "npv":
            yield self._discounting()
        second, lead = next(iter(found.leads.items()))
        unit = self._rows.of(found.metric)[0].unit
        amount = say.amount(Row(second, found.metric, "", lead.mean, lead.low, lead.high, unit))
        names = {"best": self._name(found.best), "second": self._name(second)}
        yield say("The lead of {best} over the runner-up, {second}, is {amount}.", amount=amount, **names)
        if self._results.replications == 1:
            yield say("Run ten replications or more to learn how sure that is.")
        elif not found.ties:
            yield say("Its lead over each of the others is beyond chance, at 95 % confidence.")
        else:
            names = {"names": ", ".join(map(self._name, found.ties))}
            if all(found.leads[name].low == found.leads[name].high for name in found.ties):
                yield say("It gives exactly the same as {names}.", **names)
            else:
                yield say(
                    "Its lead over {names} may be chance; more replications would narrow that down.", **names
                )

    def _discounting(self) -> str:
        say = self._say
        terms = {(plan.economics.discount_rate, plan.economics.horizon) for plan in self._plans.values()}
        if len(terms) > 1 or any(plan.is_one_lot for plan in self._plans.values()):
            return say("Since there are investments, scenarios are ranked by net present value.")
        rate, horizon_h = terms.pop()
        return say(
            "Since there are investments, scenarios are ranked by net present value, "
            "over {horizon} at {rate} % a year.",
            horizon=span(horizon_h or USUAL_HORIZON_H, say),
            rate=say.number(100 * (USUAL_RATE if rate is None else rate)),
        )

    def _operations(self, best: str) -> Iterator[str]:
        say, changed, unclear = self._say, [], []
        for metric in ("good_throughput", "lead_time", "downtime", "cost_per_unit"):
            if row := self._changes(best, metric):
                name = metric_name(metric, say).lower()
                if spans_zero(row):
                    unclear.append(name)
                else:
                    changed.append(f"{name} {say.amount(row, sign=True)}")
        if changed:
            yield say("What it changes: {changes}.", changes="; ".join(changed))
        if unclear:
            yield say("No clear change: {metrics}.", metrics=", ".join(unclear))
        if best != BASE and self._rows(best, "availability"):
            yield say(
                "A fleet that fails less needs fewer repairs, so judge by economic effect, not throughput."
            )

    def _cautions(self, best: str) -> Iterator[str]:
        """What the run itself found wrong with the scenarios that the decision names, or could not judge."""
        say, warnings = self._say, self._summary.warnings
        unjudged = [name for name in self._plans if name != BASE and not self._rows(name, "economic_effect")]
        if unjudged and self._summary.decision:
            yield say(
                "Not ranked, as there is no economic effect to go by: {names}.", names=say.quoted(unjudged)
            )
        kept = {
            name: [each for each in sorted_out(lines)[0] if name in (BASE, best) or WITHHELD in each]
            for name, lines in warnings.items()
        }
        yield from map(say.remark, gathered(kept))

    def _footing(self) -> Iterator[str]:
        say, (warnings, defaults) = self._say, sorted_out(self._results.warnings)
        yield say("Intervals cover chance, not wrong inputs.")
        yield say(
            "Listed at the end are the figures marked as assumed ({assumed}), the kinds of figure left to a "
            "default ({defaults}) and the warnings ({warnings}).",
            assumed=len(self._results.study._assumptions),
            defaults=len(defaults),
            warnings=len(warnings),
        )
