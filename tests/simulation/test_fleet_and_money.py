import math

import pytest
from studies import diagram, each, line, simulate, tasks

ONE = line("A")
YEARS = "run: {length: 3 years, warmup: 30 d, replications: 6}\n"


def test_machine_repairman(tmp_path):
    study = """
resources: {bay: 1}
arrivals: {Start: {fleet: 6, life: exponential(80 h), downtime_cost: 10/h}}
tasks: {A: {time: exponential(10 h), needs: bay}}
"""
    found = simulate(tmp_path, ONE, YEARS + study)
    weights = [math.perm(6, n) / 8**n for n in range(7)]
    out = sum(n * weight for n, weight in enumerate(weights)) / sum(weights)
    assert found.holds("availability", "", 1 - out / 6)
    assert found.holds("downtime", "", 8760 * out)
    assert found("yearly_cost", "downtime") == pytest.approx(10 * found("downtime"))


def test_exchange_units_keep_machines_at_work(tmp_path):
    study = """
arrivals: {Start: {fleet: 1, exchange: 1, life: exponential(40 h)}}
tasks: {A: {time: exponential(20 h)}}
"""
    weights = (1, 0.5, 0.5 * 0.25)  # of 0, 1 and 2 units under repair
    assert simulate(tmp_path, ONE, YEARS + study).holds("availability", "", 1 - weights[2] / sum(weights))


def test_life_passes_only_in_running_hours_and_in_season(tmp_path):
    def fleet(keys):
        study = f"arrivals: {{Start: {{fleet: 50, life: exponential(500 h), {keys}}}}}\n"
        study += "tasks: {A: {time: 1 s}}\n"
        return simulate(
            tmp_path,
            ONE,
            YEARS + study + "calendars: {harvest: {mon-sun: 08:00-18:00, season: 1 Sep - 30 Sep}}",
        )

    assert fleet("running: 6 h/d").holds("failures", "", 50 * 6 * 365 / 500)
    assert fleet("calendar: harvest").holds("failures", "", 50 * 300 / 500)
    assert fleet("exchange: 9, exchange_time: 125 h").holds("availability", "", 0.8)


def test_a_longer_life_shows_at_once_even_in_a_short_run(tmp_path):
    study = """
run: {length: 1 year, warmup: 10 d, replications: 6}
dimensions: {d: {size: 50h9, arrives: 49.97}}
arrivals:
  Start:
    fleet: 4000
    life: weibull(10 years, 4)
    life_factor: 2 if d.size > 49.98 else 1
tasks: {A: {time: 1 h}}
scenarios:
  half tighter:
    tasks: {A: {makes: {d: "uniform(49.97, 49.99)"}}}
"""
    found = simulate(tmp_path, ONE, study)
    rate = 4000 / (10 * math.gamma(1.25))
    assert found.holds("failures", "", rate)
    assert found.holds("failures", "", rate / 1.5, "half tighter")


def test_falsely_accepted_parts_come_back_under_warranty(tmp_path):
    xml = diagram(
        "Start>Make>Check>Verdict>End Verdict>Make", tasks("Make Check"), each("exclusiveGateway", "Verdict")
    )
    study = """
dimensions: {d: {size: 50h9}}
gauges: {g: {sigma: 0.015}}
arrivals:
  Start:
    fleet: 100
    life: 2000 h
    life_factor: 1 if 49.938 <= d.size <= 50 else 0.1
    warranty: {within: 500 h, cost: 1000}
tasks:
  Make: {time: 1 min, makes: {d: {cp: 0.4}}}
  Check: {time: 1 min, inspects: {d: g}}
gateways: {Verdict: {End: d.ok, Make: otherwise}}
scenarios: {exact: {gauges: {g: {sigma: 0}}}}
"""
    found = simulate(tmp_path, xml, YEARS + study)
    slipped, rejected, bad = (
        found(f"{each}_calculated", "Check") for each in ("false_accept", "false_reject", "defect_rate")
    )
    short = slipped / (1 - bad - rejected + slipped)
    repairs = 100 * 8760 / (2000 * (1 - 0.9 * short))
    assert found.holds("warranty_repairs", "", short * repairs)
    assert found("warranty_repairs", "", "exact") == 0
    assert found("category_effect", "warranty", "exact") == pytest.approx(1000 * found("warranty_repairs"))


REWORK = diagram(
    "Start>Build>Test>Verdict>End Verdict>Adjust>Test Verdict>Scrapped",
    tasks("Build Test Adjust"),
    each("exclusiveGateway", "Verdict"),
    each("endEvent", "Scrapped"),
)
PRICED = """
economics: {social_charges: 30%, discount_rate: 10%, horizon: 3 years}
resources: {f: {count: 2, cost: 100/h}}
tasks:
  Build: {time: 0.5 h, needs: f, cost: 1000}
  Test: {time: 0.1 h, cost: {inspection: 40}}
  Adjust: {time: 1 h, needs: f, cost: 60}
events: {Scrapped: {scrap: true, cost: 200}}
gateways: {Verdict: {Adjust: 20%, Scrapped: 8%, End: otherwise}}
"""


def test_categories_rework_and_sunk_cost(tmp_path):
    found = simulate(tmp_path, REWORK, PRICED)
    good, adjustments = 0.9, 0.25
    expected = {"labour": 260, "parts": 1000 + 60 * adjustments, "inspection": 40 * 1.25, "scrap": 20}
    for category, per_arrival in expected.items():
        assert found.holds("category_cost", category, per_arrival / good)
    assert sum(found("category_cost", each) for each in expected) == pytest.approx(
        found("cost_per_unit"), rel=1e-11
    )
    rework = adjustments * (130 + 60 + 40)
    assert found.holds("rework_cost", "", rework / good)
    assert found.holds("sunk_in_scrap", "", 0.1 * (1000 + 65 + 40 + rework) / good)
    assert found.holds("good_throughput", "", 24 * good)


def test_effect_payback_and_net_present_value(tmp_path):
    scenarios = """
scenarios:
  jig: {investment: 500000, tasks: {Build: {cost: 900}}}
  jig and paint: {builds_on: jig, investment: 100000, tasks: {Build: {cost: 905}}}
"""
    found = simulate(tmp_path, REWORK, PRICED + scenarios)
    assert found.holds("economic_effect", "", 876_000, "jig")
    effect = found("economic_effect", "", "jig")
    assert found("category_effect", "parts", "jig") == pytest.approx(effect)
    assert found("payback", "", "jig") == pytest.approx(500_000 / effect)
    assert found("npv", "", "jig") == pytest.approx(sum(effect / 1.1**year for year in (1, 2, 3)) - 500_000)
    assert found.holds("step_economic_effect", "", -5 * 8760, "jig and paint")
    assert found("step_investment", "", "jig and paint") == 100_000
    assert found("investment", "", "jig and paint") == 600_000
    assert not found.has("step_payback", "", "jig and paint")


UNDERSTAFFED = """
resources: {f: {count: 2, cost: 100/h}}
tasks: {A: {time: 1.25 h, needs: f, cost: 50}}
scenarios:
  one fitter: {resources: {f: {count: 1}}}
  fewer orders: {arrivals: {Start: {every: exponential(2 h)}}}
"""


def test_finishing_fewer_units_is_no_saving(tmp_path):
    found = simulate(tmp_path, ONE, UNDERSTAFFED + "arrivals: {Start: {every: exponential(1 h)}}")
    assert found("cost_per_unit", "", "one fitter") < found("cost_per_unit")
    assert not found.has("economic_effect", "", "one fitter")
    assert "No economic effect is given, because it leaves work undone" in found.warnings
    assert found.holds("economic_effect", "", -200 * 8760, "fewer orders")


def test_lost_output_is_charged_at_the_value_of_a_unit(tmp_path):
    found = simulate(
        tmp_path, ONE, UNDERSTAFFED + "arrivals: {Start: {every: 1 h}}\neconomics: {unit_value: 1050}"
    )
    assert found.holds("economic_effect", "", (100 - 0.2 * 1000) * 8760, "one fitter")


def test_unpriced_downtime_is_no_saving(tmp_path):
    study = """
resources: {f: {count: 3, cost: 100/h}}
arrivals: {Start: {fleet: 10, life: exponential(50 h)}}
tasks: {A: {time: 8 h, needs: f}}
scenarios: {lean: {resources: {f: {count: 1}}}}
"""
    found = simulate(tmp_path, ONE, study)
    assert not found.has("economic_effect", "", "lean")
    assert "give the fleet a downtime_cost" in found.warnings


def test_scenarios_share_their_luck(tmp_path):
    study = """
tasks: {A: {time: exponential(1 h)}, B: {time: exponential(1 h)}}
scenarios: {same: {}, slower: {tasks: {B: {time: exponential(1.1 h)}}}}
"""
    found = simulate(tmp_path, line("A B"), study)
    assert all(row["low"] == row["high"] == 0 for key, row in found.differences.items() if key[0] == "same")
    paired, alone = found.differences["slower", "lead_time", ""], found.rows["base", "lead_time", ""]
    assert paired["mean"] == pytest.approx(0.1, abs=0.01)
    assert paired["high"] - paired["low"] < (alone["high"] - alone["low"]) / 4


SCRAPPING = diagram(
    "Start>A>Verdict>End Verdict>Scrapped Order>A",
    tasks("A"),
    each("exclusiveGateway", "Verdict"),
    each("endEvent", "Scrapped"),
    each("startEvent", "Order"),
)
SHOP = """
calendars: {week: {mon-fri: 08:00-16:00}, harvest: {season: 1 Feb - 1 Mar}}
tasks: {A: {time: 1 h, cost: 100}}
events: {Scrapped: {scrap: true}}
gateways: {Verdict: {Scrapped: 0, End: otherwise}}
"""
FLEET = "Start: {fleet: 20, life: exponential(100 h), downtime_cost: 5/h}"
ORDERS = "Order: {every: exponential(1 h)}"
MORE_SCRAP = "{gateways: {Verdict: {Scrapped: 50%}}, tasks: {A: {cost: 50}}}"


@pytest.mark.parametrize(
    ("arrivals", "scenario", "reason"),
    [
        (FLEET, MORE_SCRAP, "a new one has no price"),
        (FLEET, "{arrivals: {Start: {calendar: week}}}", "different fleets"),
        (FLEET, "{arrivals: {Start: {downtime_cost: null}}}", "different prices on downtime"),
        (ORDERS, MORE_SCRAP[:-1] + ", economics: {unit_value: 10}}", "unit_value is below"),
    ],
)
def test_no_effect_where_a_lower_cost_is_no_saving(tmp_path, arrivals, scenario, reason):
    study = SHOP.replace(", harvest: {season: 1 Feb - 1 Mar}", "")
    found = simulate(
        tmp_path, SCRAPPING, f"{study}arrivals: {{{arrivals}}}\nscenarios: {{cheap: {scenario}}}"
    )
    assert not found.has("economic_effect", "", "cheap")
    assert reason in found.warnings


def test_part_of_a_seasonal_year_is_not_scaled_up(tmp_path):
    study = (
        SHOP
        + "arrivals: {Order: {every: 1 h, calendar: harvest}}\nscenarios: {cheap: {tasks: {A: {cost: 90}}}}\n"
    )
    found = simulate(tmp_path, SCRAPPING, study)
    assert not found.has("economic_effect", "", "cheap")
    assert "not a whole number of years" in found.warnings
    whole = simulate(tmp_path, SCRAPPING, study + "run: {length: 1 year, warmup: 0 d}")
    assert whole("economic_effect", "", "cheap") == 10 * 29 * 24


def test_orders_scrapped_beside_a_fleet_are_lost_output(tmp_path):
    study = SHOP.replace(", harvest: {season: 1 Feb - 1 Mar}", "").replace(
        "scrap: true", "scrap: true, cost: 1"
    )
    study += f"arrivals: {{{FLEET}, {ORDERS}}}\nscenarios: {{cheap: {MORE_SCRAP}}}\n"
    assert "fewer good units from outside" in simulate(tmp_path, SCRAPPING, study).warnings
    priced = simulate(tmp_path, SCRAPPING, study + "economics: {unit_value: 500}")
    assert priced.holds("category_effect", "change in output", -500 * 8760 / 2, "cheap")


def test_one_lot_has_an_effect_but_no_year(tmp_path):
    study = """
run: {length: until done}
arrivals: {Start: {every: 1 h, limit: 100}}
tasks: {A: {time: 1 h, cost: 300}}
scenarios: {cheap: {investment: 4000, tasks: {A: {time: 50 h, cost: 200}}}}
"""
    found = simulate(tmp_path, ONE, study)
    assert (found("economic_effect", "", "cheap"), found("npv", "", "cheap")) == (10_000, 6000)
    assert not found.has("payback", "", "cheap")


def test_unmarked_ends_are_said_to_count_as_good(tmp_path):
    assert "counts as good at every end" in simulate(tmp_path, REWORK, "name: x").warnings
    assert "counts as good" not in simulate(tmp_path, REWORK, PRICED).warnings


def test_types_that_share_a_load_share_its_cost(tmp_path):
    study = """
resources: {oven: {count: 1, running_cost: 400/h}}
tasks: {A: {time: 1 h, needs: oven, batch: {size: 4}, rework: true}}
types: {heavy: {share: 30%}, light: {share: otherwise}}
"""
    found = simulate(tmp_path, ONE, study)
    assert found.holds("cost_per_unit", "", 100)
    assert found.holds("rework_cost", "", 100)


def test_without_good_units_no_cost_per_unit_is_compared(tmp_path):
    study = PRICED + "scenarios: {ruin: {events: {End: {scrap: true}}}}"
    found = simulate(tmp_path, REWORK, study, replications=2)
    assert ("ruin", "category_cost", "parts") not in found.differences
    assert ("ruin", "yearly_cost", "parts") in found.differences
