import re
from dataclasses import replace
from statistics import fmean

import pytest
from bpmn_xml import definitions, flows, noted, process
from hypothesis import given, settings
from hypothesis import strategies as st

import bpmn
from processmodel.errors import InputError

SHOP = f"""<laneSet><lane id="l" name="Bench"><flowNodeRef>u</flowNodeRef></lane></laneSet>
    <startEvent id="s"/>
    <task id="t" name="Grind"><performer><resourceRef>R</resourceRef></performer></task><task id="u"/>
    <exclusiveGateway id="g" name="Good?"/><boundaryEvent id="b" attachedToRef="u" cancelActivity="false"/>
    <endEvent id="e"/>{flows("s>t", "t>g", "g>t", "g>u", "u>e", "b>e")}"""


def file_of(*scenarios, version="2.0", shop=SHOP):
    block = f'<BPSimData xmlns="http://www.bpsim.org/schemas/{version}">{"".join(scenarios)}</BPSimData>'
    resources = '<resource id="R" name="Fitter"/><resource id="M" name="Lathe"/>'
    relationship = f"<relationship><extensionElements>{block}</extensionElements></relationship>"
    return definitions(resources + process(shop) + relationship).encode()


def embedded(*scenarios, **options):
    data = file_of(*scenarios, **options)
    return bpmn.embedded(data, bpmn.read(data, "f"))


def scenario(*parts, attributes='id="S"'):
    return f"<Scenario {attributes}>{''.join(parts)}</Scenario>"


def on(id, **parameters):
    each = "".join(f"<{name}>{value}</{name}>" for name, value in parameters.items())
    return f'<ElementParameters elementRef="{id}"><SomeParameters>{each}</SomeParameters></ElementParameters>'


def figure(value, during=""):
    return f'<FloatingParameter value="{value}" validFor="{during}"/>'


def expression(text):
    return f'<ExpressionParameter value="{text}"/>'


def calendar(id, start, end, rule="FREQ=DAILY"):
    event = f"DTSTART:20270301T{start}00\nDTEND;TZID=Europe/Moscow:20270301T{end}00\nRRULE:{rule}"
    return f'<Calendar id="{id}">BEGIN:VCALENDAR\nBEGIN:VEVENT\n{event}\nEND:VEVENT\nEND:VCALENDAR</Calendar>'


def point(probability, value):
    return (
        f'<UserDistributionDataPoint probability="{probability}">{figure(value)}</UserDistributionDataPoint>'
    )


@pytest.mark.parametrize(
    ("value", "time", "approximate"),
    [
        (figure(90), "1.5 h", False),
        ('<NumericParameter value="2" timeUnit="day"/>', "2 d", False),
        ('<DurationParameter value="PT30S"/>', "30 s", False),
        (
            '<TriangularDistribution min="20" mode="30" max="50"/>',
            "triangular(20 min, 30 min, 50 min)",
            False,
        ),
        ('<UniformDistribution min="1" max="2" timeUnit="hour"/>', "uniform(1 h, 2 h)", False),
        ('<NegativeExponentialDistribution mean="5"/>', "exponential(5 min)", False),
        ('<LogNormalDistribution mean="5" standardDeviation="2"/>', "lognormal(5 min, 2 min)", False),
        ('<GammaDistribution shape="4" scale="3"/>', "gamma(12 min, 6 min)", False),
        ('<ErlangDistribution mean="12" k="9"/>', "gamma(12 min, 4 min)", False),
        ('<WeibullDistribution shape="2.1" scale="120"/>', "weibull(2 h, 2.1)", False),
        (
            '<TruncatedNormalDistribution mean="2" standardDeviation="1" min="0"/>',
            "normal(2 min, 1 min)",
            False,
        ),
        ('<PoissonDistribution mean="9"/>', "gamma(9 min, 3 min)", True),
        ('<BinomialDistribution trials="16" probability="0.5"/>', "gamma(8 min, 2 min)", True),
        (f"<EnumParameter>{figure(1)}{figure(3)}</EnumParameter>", "measured(1 min, 3 min)", False),
        (
            f'<UserDistribution discrete="1" timeUnit="s">{point(0.5, 1)}{point(0.5, 2)}</UserDistribution>',
            "measured(1 s, 2 s)",
            False,
        ),
    ],
)
def test_distributions(value, time, approximate):
    found = embedded(scenario(on("t", ProcessingTime="<ResultRequest>mean</ResultRequest>" + value)))
    assert found.study["tasks"]["t"] == {"time": time}
    assert noted(found, "'Grind'", "approximate") == approximate


def test_a_normal_law_cut_at_its_mean_keeps_the_half_normal_mean():
    law = '<TruncatedNormalDistribution mean="10" standardDeviation="5" min="10" max="999" timeUnit="s"/>'
    time = embedded(scenario(on("t", ProcessingTime=law))).study["tasks"]["t"]["time"]
    assert fmean(map(float, re.findall(r"([\d.]+) s", time))) == pytest.approx(10 + 5 * 0.7979, rel=0.003)


def test_the_parts_of_a_time_add_up():
    work = '<UniformDistribution min="1" max="2"/>'
    found = embedded(scenario(on("t", SetUpTime=figure(2), ProcessingTime=work, WaitTime=figure(1))))
    assert found.study["tasks"] == {"t": {"time": "uniform(4 min, 5 min)"}, "u": {"time": "0 s"}}
    assert noted(found, "no time", "'u'")


def test_a_normal_law_cut_at_zero_keeps_its_moments_in_a_sum():
    work = '<TruncatedNormalDistribution mean="2" standardDeviation="2" min="0" timeUnit="s"/>'
    found = embedded(scenario(on("t", SetUpTime='<DurationParameter value="PT1S"/>', ProcessingTime=work)))
    name, mean, sd = re.fullmatch(r"(\w+)\((.*) s, (.*) s\)", found.study["tasks"]["t"]["time"]).groups()
    assert name == "gamma"  # a normal law would be cut at zero a second time
    # A standard normal law cut at -1 has the mean 0.28760 and the deviation 0.79353.
    assert (float(mean), float(sd)) == pytest.approx((1 + 2 + 2 * 0.28760, 2 * 0.79353), rel=1e-5)
    assert noted(found, "'Grind'", "approximate")


def test_normal_laws_clear_of_zero_add_up_exactly():
    first, second = (f'<NormalDistribution mean="20" standardDeviation="{sd}"/>' for sd in (3, 4))
    found = embedded(scenario(on("t", SetUpTime=first, ProcessingTime=second)))
    assert found.study["tasks"]["t"] == {"time": "normal(40 min, 5 min)"}
    assert not noted(found, "approximate")


def test_the_run_and_its_arrivals():
    general = f"""<ScenarioParameters replication="3" seed="7" baseTimeUnit="hour" baseCurrencyUnit="RUB">
        <Start><DateTimeParameter value="2027-03-01T09:00:00"/></Start><Warmup>{figure(8)}</Warmup>
        <Duration><DurationParameter value="P1M"/></Duration></ScenarioParameters>"""
    found = embedded(
        scenario(general, on("s", InterTriggerTimer=figure(6), TriggerCount=figure(40))), version="1.0"
    )
    run = {"length": "30 d", "warmup": "8 h", "replications": 3, "seed": 7, "start": "2027-03-01 09:00:00"}
    assert (found.source, found.study["currency"], found.study["run"]) == ("BPSim 1.0", "RUB", run)
    assert found.study["arrivals"] == {"s": {"every": "6 h", "limit": 40}}


@pytest.mark.parametrize(
    ("chances", "shares", "weights"),
    [
        ({"g_t": 0.6, "g_u": 0.4}, ("60%", "40%"), False),
        ({"g_t": 60, "g_u": 40}, ("60%", "40%"), False),
        ({"g_t": 1, "g_u": 99}, ("1%", "99%"), False),
        ({"g_t": 1, "g_u": 3}, ("25%", "75%"), True),
        ({"g_t": 15}, ("15%", "85%"), False),
    ],
)
def test_shares(chances, shares, weights):
    found = embedded(scenario(*(on(id, Probability=figure(p)) for id, p in chances.items())))
    assert found.study["gateways"] == {"g": dict(zip(("g_t", "g_u"), shares, strict=True))}
    assert noted(found, "'Good?'", "weights") == weights


def test_a_boundary_event():
    def event(**parameters):
        return embedded(scenario(on("b", **parameters))).study["events"]["b"]

    assert event(Probability=figure(0.05)) == {"share": "5%"}
    assert event(InterTriggerTimer=figure(5)) == {"time": "5 min", "repeats": "always"}
    assert event(InterTriggerTimer=figure(5), TriggerCount=figure(2)) == {"time": "5 min", "repeats": 2}


def test_resources_and_costs():
    study = embedded(
        scenario(
            on("R", Quantity=figure(3), UnitCost=figure(0.5), FixedCost=figure(7)),
            on("l", Quantity=figure(2)),
            on("t", ProcessingTime=figure(10), FixedCost=figure(100), UnitCost=figure(2)),
        )
    ).study
    assert study["resources"] == {"Fitter": {"count": 3, "running_cost": "30/h"}, "Bench": {"count": 2}}
    assert study["tasks"]["t"] == {"time": "10 min", "needs": {"Fitter": 1}, "cost": 7 + 100 + 2 * 10}
    assert study["tasks"]["u"]["needs"] == {"Bench": 1}


@pytest.mark.parametrize(("name", "resources"), [("Bench", ("Bench", "Bench (2)")), ("", ("one", "two"))])
def test_a_task_needs_its_own_lane_whatever_the_lanes_are_called(name, resources):
    lanes = "".join(
        f'<lane id="{id}" name="{name}"><flowNodeRef>{task}</flowNodeRef></lane>'
        for id, task in (("one", "t"), ("two", "u"))
    )
    shop = f'<laneSet>{lanes}</laneSet><task id="t"/><task id="u"/>{flows("t>u")}'
    study = embedded(scenario(on("one", Quantity=figure(1)), on("two", Quantity=figure(5))), shop=shop).study
    assert [study["resources"][each]["count"] for each in resources] == [1, 5]
    assert [study["tasks"][id]["needs"] for id in "tu"] == [{each: 1} for each in resources]


def test_a_task_called_from_another_file_needs_the_lane_of_its_name():
    data = file_of(scenario(on("l", Quantity=figure(2))))
    model = bpmn.read(data, "f")
    called = replace(model.nodes["u"], id="far", file="other.bpmn")
    study = bpmn.embedded(data, replace(model, nodes=model.nodes | {"far": called})).study
    assert study["tasks"]["far"]["needs"] == {"Bench": 1}


@pytest.mark.parametrize(
    ("selection", "needs"),
    [
        ("bpsim:getResource('R', 2) and getResource('M', 1)", {"Fitter": 2, "Lathe": 1}),
        ("orResource(getResource('R', 1), getResource('M', 1))", {"either": [{"Fitter": 1}, {"Lathe": 1}]}),
        ("getResourceByRoles('turner', 1)", None),
        ("getResource('R', 1) or getResource('M', 1)", None),
        ("getResource('gone', 1)", None),
    ],
)
def test_selection(selection, needs):
    found = embedded(scenario(on("t", Selection=expression(selection))))
    assert found.study["tasks"]["t"].get("needs") == needs
    assert noted(found, "Selection", "'Grind'") == (needs is None)


SHIFTS = calendar("A", "0600", "1200") + calendar("B", "1200", "1400")


def test_shifts_of_different_sizes_keep_their_hours_of_work():
    found = embedded(scenario(on("R", Quantity=figure(0) + figure(2, "A") + figure(6, "B")), SHIFTS))
    assert found.study["resources"] == {"Fitter": {"count": (6 * 2 + 2 * 6) / 8, "calendar": "shifts"}}
    assert found.study["calendars"] == {"shifts": {"mon-sun": "06:00-14:00"}}
    assert noted(found, "'Fitter'", "from 2 to 6")


def test_arrivals_that_vary_keep_their_daily_number():
    found = embedded(scenario(on("s", InterTriggerTimer=figure(60, "A") + figure(12, "B")), SHIFTS))
    assert found.study["arrivals"]["s"] == {"every": f"{8 * 60 // (6 + 10)} min", "calendar": "s"}
    assert noted(found, "arrivals", "approximate")


@pytest.mark.parametrize(
    ("rule", "calendars"),
    [
        ("FREQ=WEEKLY;BYDAY=MO,TU,WE,SA", {"shifts": {"mon-wed": "08:00-17:00", "sat": "08:00-17:00"}}),
        ("FREQ=WEEKLY", {"shifts": {"mon": "08:00-17:00"}}),
        ("FREQ=MONTHLY", None),
        ("FREQ=DAILY;INTERVAL=2", None),
    ],
)
def test_availability(rule, calendars):
    available = '<BooleanParameter value="true" validFor="C"/>'
    found = embedded(scenario(on("R", Availability=available), calendar("C", "0800", "1700", rule)))
    assert found.study.get("calendars") == calendars
    assert noted(found, "Availability", "left out") == (calendars is None)


def counter(id, value):
    parameters = f'<PropertyParameters><Property name="n">{value}</Property></PropertyParameters>'
    return f'<ElementParameters elementRef="{id}">{parameters}</ElementParameters>'


COUNTED = counter("s", figure(4)) + counter("t", expression("getProperty('n') - 1"))


def test_a_counted_loop_keeps_its_mean_number_of_passes():
    found = embedded(scenario(COUNTED, on("g_t", Condition=expression("getProperty('n') &gt; 0"))))
    assert found.study["gateways"] == {"g": {"g_t": "75%", "g_u": "25%"}}
    assert noted(found, "'Good?'", "approximate")


def test_other_conditions_and_parameters_are_listed():
    condition = on("g_t", Condition=expression("getProperty('n') &gt; 2"))
    found = embedded(
        scenario(COUNTED, condition, on("u", Priority=figure(1)), on("gone", FixedCost=figure(1)))
    )
    assert "gateways" not in found.study
    for words in (("'Good?'", "not evaluated"), ("'Grind'", "property n"), ("'u'", "Priority"), ("'gone'",)):
        assert noted(found, *words)


def test_scenarios_inherit_and_become_overlays():
    longer = f"<ScenarioParameters><Duration>{figure(120)}</Duration></ScenarioParameters>"
    found = embedded(
        scenario(on("t", ProcessingTime=figure(5), FixedCost=figure(9)), attributes='id="A"'),
        scenario(on("t", ProcessingTime=figure(6)), longer, attributes='id="B" name="Slow" inherits="A"'),
        scenario(on("u", ProcessingTime=figure(1)), attributes='id="C" inherits="B"'),
        scenario(on("t", ProcessingTime=figure(5)), attributes='id="D" name="Base"'),
        scenario(on("t", ProcessingTime=figure(1)), attributes='id="E" result="A"'),
    )
    assert found.study["scenarios"] == {
        "Slow": {"tasks": {"t": {"time": "6 min"}}},
        "C": {"tasks": {"t": {"time": "6 min"}, "u": {"time": "1 min"}}},
        "Base (2)": {"tasks": {"t": {"cost": None}}},
    }
    assert noted(found, "'Slow'", "length 2 h")


@pytest.mark.parametrize("parent", ["S", "gone"])
def test_a_scenario_with_a_bad_parent_is_refused(parent):
    with pytest.raises(InputError, match=f"inherits from '{parent}'"):
        embedded(scenario(on("t", FixedCost=figure(1)), attributes=f'id="S" inherits="{parent}"'))


def test_an_empty_scenario_is_no_data():
    assert embedded(scenario(on("t", ProcessingTime="<ResultRequest>mean</ResultRequest>"))) is None
    zeros = on("t", ProcessingTime='<NormalDistribution mean="0" standardDeviation="0"/>', Quantity=figure(0))
    assert embedded(scenario(zeros)) is None


def test_a_task_time_given_by_shift_is_noted():
    found = embedded(scenario(on("t", ProcessingTime=figure(5, "A")), SHIFTS))
    assert found.study["tasks"]["t"] == {"time": "5 min"}
    assert noted(found, "'Grind'", "part of the week")


RICH = scenario(
    COUNTED,
    SHIFTS,
    on("g_t", Condition=expression("getProperty('n') &gt; 0")),
    on("s", InterTriggerTimer=figure(60, "A") + figure(12, "B"), TriggerCount=figure(9)),
    on("R", Quantity=figure(0) + figure(2, "A"), UnitCost=figure(1), FixedCost=figure(2)),
    on("t", ProcessingTime='<WeibullDistribution shape="2" scale="3"/>', UnitCost=figure(1)),
    on("u", SetUpTime='<BetaDistribution shape="2" scale="3"/>', ProcessingTime=figure(1)),
    on("b", Probability=figure(0.1), TriggerCount=figure(2)),
)
PIECES = re.split(r'(?<==")(\w*)(?=")', RICH)
WORDS = st.sampled_from([*sorted(set(PIECES[1::2])), "-1", "NaN", "1e13", "1e-300", "1e999", "g", "e", "l"])


@settings(max_examples=200)
@given(st.dictionaries(st.integers(0, len(PIECES) // 2 - 1), WORDS, min_size=1, max_size=4))
def test_changed_figures_give_a_study_of_finite_figures(changes):
    pieces = list(PIECES)
    for index, word in changes.items():
        pieces[2 * index + 1] = word
    assert not re.search(r"\b(nan|inf)\b", str(embedded("".join(pieces)).study))
