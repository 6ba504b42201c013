"""The report's opening claims what the intervals support, and no more."""

import pytest
from commands import repairsim_command
from studies import line, write

import repairsim
from repairsim import terminal
from repairsim.language import language
from repairsim.report.decision import decision
from repairsim.report.document import Bullets, Headline, KeyFigures, Paragraph, Table
from repairsim.report.doubts import overloads

SHOP = """
currency: RUB
resources: {fitter: {count: 2, cost: 400/h}}
tasks:
  Wash: {time: exponential(50 min), needs: fitter, cost: 100}
  Grind: {time: exponential(30 min), needs: fitter, cost: 300}
"""
# A unit every hour and nothing left to chance: 8,760 units a year.
STEADY = SHOP.replace("exponential(50 min)", "50 min").replace("exponential(30 min)", "30 min")
STEADY += "arrivals: {Start: {every: 1 h}}\n"
RUN = "run: {length: 20 d, warmup: 2 d, replications: 4}\n"


def grinding(cost, more=""):
    return f"{{tasks: {{Grind: {{cost: {cost}}}}}, {more}}}"


class Opening:
    def __init__(self, results):
        blocks = decision(results, language("en")).blocks

        def all_of(kind):
            return [block for block in blocks if isinstance(block, kind)]

        assert isinstance(blocks[0], Headline)
        self.headline, self.tone = blocks[0].text, blocks[0].tone
        sentences = [each.text for each in all_of(Paragraph)] + [i for b in all_of(Bullets) for i in b.items]
        self.words = " ".join(" ".join(sentences).split())
        self.figures = {each.label: " ".join(each.value.split()) for each in all_of(KeyFigures)[0].figures}
        self.ranking = [row for table in all_of(Table) for row in table.rows]
        self.verdicts = {row[0]: row[-1] and row[-1].text for row in self.ranking}


@pytest.fixture
def opening(tmp_path):
    def of(shop=SHOP, replications=None, **scenarios):
        listed = "".join(f"  {name}: {changes}\n" for name, changes in scenarios.items())
        file = write(tmp_path, line("Wash Grind"), shop + RUN + (listed and f"scenarios:\n{listed}"))
        return Opening(repairsim.run(repairsim.load(file), replications, workers=1))

    return of


def test_a_clear_winner_with_its_effect_and_payback(opening):
    found = opening(STEADY, jig=grinding(200, "investment: 438000"), dear=grinding(400))
    assert (found.headline, found.tone) == ("“jig” is the best scenario.", "good")
    assert found.figures == {
        "Economic effect": "+876,000",
        "Payback": "0.5 years",
        "Change in good throughput": "0",
        "Change in downtime": "0",
    }
    assert found.verdicts == {"jig": "pays", "base": "as it is now", "dear": "does not pay"}
    assert found.ranking[2][-2].mean == pytest.approx(-876_000 * 3.790787)


def test_a_saving_that_does_not_repay_its_investment_does_not_win(opening):
    found = opening(STEADY, jig=grinding(200, "investment: 4000000"))
    assert found.headline == "Keep the process as it is: no scenario beats the base."
    assert found.verdicts["jig"] == "does not pay"


@pytest.mark.parametrize(
    ("beyond", "headline"),
    [
        (-1000, "Undecided: “jig” leads, but cannot be told from the base."),
        (1000, "Undecided: no scenario is shown to beat the base."),
    ],
)
def test_a_difference_within_chance_is_undecided(opening, beyond, headline):
    investment = round(3.790787 * opening(jig=grinding(200)).ranking[0][1].mean) + beyond
    found = opening(jig=grinding(200, f"investment: {investment}"))
    assert (found.headline, found.tone, found.verdicts["jig"]) == (headline, "unsure", "undecided")
    assert "may be chance" in found.words
    assert "confidence" not in found.words


def test_equal_leaders_are_not_told_apart(opening):
    found = opening(**dict.fromkeys("abcde", grinding(200)))
    assert found.headline == "“a” beats the base, but cannot be told from “b”, “c”, “d” and 1 more."
    assert "Exactly level" in found.words


def test_a_scenario_that_changes_nothing_leaves_no_doubt(opening):
    found = opening(same="{}", dear=grinding(400))
    assert found.headline.startswith("Keep the process as it is")
    assert found.verdicts["same"] == "changes nothing"


def test_one_replication_decides_nothing(opening):
    found = opening(replications=1, jig=grinding(200))
    assert found.headline.startswith("Undecided")
    assert found.figures["Economic effect"].endswith(",000")
    assert (found.verdicts["jig"], "±" in found.words) == ("undecided", False)
    assert "In this one replication: cost per good unit" in found.words


def test_an_investment_is_paid_back_by_its_own_step(opening):
    found = opening(STEADY, a=grinding(200), b=grinding(190, "builds_on: a, investment: 175200"))
    assert found.headline == "“b” is the best scenario."
    assert (found.figures["Economic effect"], found.figures["Payback"]) == ("+963,600", "2 years")
    assert found.words.count("pays back") == 1
    assert "net present value of that step is +156,873" in found.words


def test_the_loss_of_the_scenario_under_a_step_counts_against_its_investment(opening):
    found = opening(STEADY, a=grinding(350), b=grinding(250, "builds_on: a, investment: 876000"))
    assert (found.figures["Economic effect"], found.figures["Payback"]) == ("+438,000", "2 years")
    assert found.words.count("pays back") == 1
    assert "The net present value is +784,365" in found.words
    assert "By itself “a” loses money" in found.words


def test_the_terminal_counts_that_loss_too(tmp_path):
    scenarios = f"scenarios: {{a: {grinding(350)}, b: {grinding(250, 'builds_on: a, investment: 876000')}}}"
    ran = repairsim_command(
        "run", write(tmp_path, line("Wash Grind"), STEADY + RUN + scenarios), "--workers", 1
    )
    assert "The investment of 876,000 RUB pays back in 2 years" in " ".join(ran.out.split())


def test_a_step_that_pays_does_not_hide_a_scenario_that_loses(opening):
    found = opening(STEADY, a=grinding(400), b=grinding(350, "builds_on: a, investment: 1000"))
    assert (found.verdicts["b"], found.verdicts["↳ its own step beyond “a”"]) == ("does not pay", "pays")


def test_the_figures_of_an_overloaded_scenario_come_with_a_caution(tmp_path):
    study = STEADY + RUN + "scenarios: {lean: {resources: {fitter: {count: 1}}}, same: {}}"
    results = repairsim.run(repairsim.load(write(tmp_path, line("Wash Grind"), study)), 2, workers=1)
    (caution,) = overloads(results, language("en"))
    assert caution.startswith("Overloaded: “lean”. Work piles up")


def test_one_scenario(opening):
    found = opening(STEADY)
    assert "nothing to choose" in found.headline
    assert (found.figures["Good throughput"], found.figures["Cost per good unit"]) == ("24", "1,200")


def test_without_costs_it_gives_the_changes_and_no_advice(opening):
    shop = SHOP.replace(", cost: 400/h", "").replace(", cost: 100", "").replace(", cost: 300", "")
    found = opening(shop, three="{resources: {fitter: {count: 3}}}")
    assert found.headline == "No scenario can be recommended: the study gives no costs."
    assert "“three”. What it changes: lead time −" in found.words


def test_a_cheaper_shop_that_cannot_keep_up_is_not_ranked(opening):
    lean = "{resources: {fitter: {count: 1}}}"
    assert "withheld" in opening(lean=lean).headline
    found = opening(lean=lean, jig=grinding(200))
    assert found.headline == "“jig” is the best of the scenarios that could be judged."
    assert found.verdicts["lean"] == "effect withheld"
    assert "it leaves work undone" in found.words


def test_a_lot_is_not_ranked_against_a_year(opening):
    lot = grinding(100, "arrivals: {Start: {every: 1 h, limit: 500}}")
    found = opening(STEADY, lot=lot, jig=grinding(290))
    assert "one lot cannot be set against a yearly one" in found.headline
    assert found.ranking == []


def test_a_winner_that_rests_on_placeholders_is_flagged(opening):
    found = opening(
        SHOP.replace("time: exponential(30 min), ", "").replace("count: 2", "count: 4"), jig=grinding(200)
    )
    assert (found.headline, found.tone) == ("“jig” is the best scenario.", "unsure")
    assert "placeholders" in found.words


def test_the_leaders_own_assumptions_are_named(opening):
    assert "itself assumes: tasks > Grind > cost." in opening(STEADY, jig=grinding("assumed 200")).words
    found = opening(STEADY, jig=grinding("assumed 200"), more="{builds_on: jig, tasks: {Wash: {cost: 9}}}")
    assert found.headline == "“more” is the best scenario."
    assert "itself assumes: tasks > Grind > cost." in found.words


def in_the_terminal(folder, scenarios):
    file = write(folder, line("Wash Grind"), STEADY + RUN + scenarios)
    with (out := terminal.console()).capture() as printed:
        terminal.show(repairsim.run(repairsim.load(file), workers=1), out)
    return " ".join(printed.get().split())


def test_the_terminal_claims_no_lead_over_a_scenario_that_was_not_judged(tmp_path):
    scenarios = f"jig: {grinding(200)}, dear: {grinding(400)}, lean: {{resources: {{fitter: {{count: 1}}}}}}"
    assert "ahead of the rest; not ranked: 'lean'." in in_the_terminal(
        tmp_path, f"scenarios: {{{scenarios}}}"
    )


def test_the_terminal_asks_no_payback_of_a_smaller_investment(tmp_path):
    text = in_the_terminal(
        tmp_path, f"investment: 900\nscenarios: {{jig: {grinding(200, 'investment: 400')}}}"
    )
    assert "It needs 500 RUB less investment;" in text
