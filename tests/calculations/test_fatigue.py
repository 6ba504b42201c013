import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calculations import CalculationError, shaft_tables
from calculations.build_up import build_up_processes
from calculations.fatigue import (
    CrossSection,
    Factors,
    Fillet,
    Keyway,
    equivalent_stress_mpa,
    factors,
    failure_probability,
    fatigue_safety,
    notch_ratios,
    static_safety,
    total_factor,
)
from calculations.shaft_repair import Repair, repair_warnings, repaired
from calculations.steels import GRADES, steel

STEEL = steel("45")
A = CrossSection(63, 0.8, keyway=Keyway(18, 7), fit="interference")
B = CrossSection(63, 0.8, fillet=Fillet(1.5, 71))
C = CrossSection(60, 0.8, fit="interference")


def three(found):
    return found.bending, found.torsion, found.total


def ratios(section, notch, of=STEEL):
    return tuple(each.value for each in notch_ratios(section, of)[notch])


@pytest.mark.parametrize(
    ("section", "moment", "moduli", "stresses", "printed_factors", "expected"),
    [
        (A, 315.641, (21412.31, 45960.61), (14.741, 14.686), (4.3, 3.07), (6.468, 10.912, 5.564)),
        (
            B,
            286.476,
            (24548.3, 49096.6),
            (11.670, 13.748),
            (1.75 / 0.77, 1.42 / 0.77),
            (15.457, 19.202, 12.040),
        ),
        (C, 259.84, (21205.8, 42411.5), (12.253, 15.915), (4.003, 2.933), (8.360, 10.533, 6.548)),
    ],
)
def test_the_printed_arithmetic(section, moment, moduli, stresses, printed_factors, expected):
    assert section.moduli_mm3 == approx(moduli, abs=0.05)
    assert section.stresses_mpa(moment, 675) == approx(stresses, abs=6e-4)
    printed = replace(STEEL, torsion_endurance_mpa=250, psi=0.05)
    found = fatigue_safety(section, printed, moment, 675, given=Factors(*printed_factors))
    assert three(found) == approx(expected, abs=0.002)


@pytest.mark.parametrize(
    ("section", "moment", "printed_ratios", "first", "second", "stress", "static"),
    [
        (A, 315.66, (4.3, 3.07), (6.390, 9.872, 5.364), (6.233, 9.682, 5.241), 29.40, 22.1),
        (
            B,
            285.51,
            (1.75 / 0.77, 1.42 / 0.77),
            (15.160, 17.187, 11.369),
            (12.295, 12.331, 8.706),
            26.50,
            24.5,
        ),
        (C, 259.84, (3.95, 2.88), (8.360, 9.690, 6.330), (7.531, 8.949, 5.762), 30.17, 21.5),
    ],
)
def test_the_stated_method(section, moment, printed_ratios, first, second, stress, static):
    full = Factors(*(total_factor(ratio, 0.95) for ratio in printed_ratios))
    assert three(fatigue_safety(section, replace(STEEL, psi=0.05), moment, 675, given=full)) == approx(
        first, abs=1e-3
    )
    assert three(fatigue_safety(section, STEEL, moment, 675)) == approx(second, abs=1e-3)
    assert equivalent_stress_mpa(section, moment, 675) == approx(stress, abs=0.005)
    assert static_safety(section, STEEL, moment, 675, 1) == approx(static, abs=0.05)


def test_interpolated_coefficients():
    fillet = [curve.at(4 / 1.5, 1.5 / 63, 900).value for curve in shaft_tables.FILLETS]
    assert fillet == approx([2.152, 1.717], abs=5e-4)
    assert [each.value for each in shaft_tables.size_factors(63, alloy=False)] == approx([0.7775, 0.6675])
    assert ratios(A, "fit") == approx((4.363, 3.093), abs=5e-4)
    assert ratios(C, "fit") == approx((4.344, 3.088), abs=5e-4)
    assert shaft_tables.KEYWAYS["disc"][1].at(900).value == approx(2.05)
    assert [each.value for each in shaft_tables.roughness_factors(0.8, 900)] == approx([0.91, 0.96])
    assert [each.value for each in shaft_tables.roughness_factors(2.4, 600)] == approx([0.875, 0.93])


def test_a_stronger_steel_barely_helps_under_a_hub():
    seat = replace(C, diameter_mm=50)
    found = [each.bending_endurance_mpa / ratios(seat, "fit", each)[0] for each in (STEEL, steel("18ХГТ"))]
    assert found == approx([96, 99], abs=0.5)


def test_sound_cells_of_the_seat_table_follow_its_pattern():
    checked = 0
    for d in (30, 50, 100):
        for strength in (400, 500, 600, 700, 800, 900, 1000, 1200):
            tight = shaft_tables.SEATS["interference"][0].at(d, strength).value
            for fit, share in (("interference", 1), ("transition", 0.75), ("sliding", 0.65)):
                bending, torsion = (curve.at(d, strength) for curve in shaft_tables.SEATS[fit])
                assert bending.warnings or bending.value == approx(share * tight, abs=0.035)
                assert torsion.warnings or torsion.value == approx(0.4 + 0.6 * share * tight, abs=0.035)
                checked += not torsion.warnings
    assert checked == 61


@pytest.mark.parametrize(
    ("notch", "name", "expected"),
    [
        ({}, "none", (1, 1)),
        ({"spline": "straight"}, "spline", (1.72, 2.70)),
        ({"thread": True}, "thread", (2.61, 2.22)),
        ({"hole_mm": 5}, "hole", (2.20, 1.90)),
        ({"hole_mm": 10}, "hole", (2.00, 1.90)),
        ({"keyway": Keyway(14, 5.5)}, "keyway", (2.26, 2.22)),
        ({"keyway": Keyway(14, 5.5, "disc")}, "keyway", (1.77, 2.22)),
        ({"concentration": (2.5, 1.9)}, "given", (2.5, 1.9)),
    ],
)
def test_each_notch_is_divided_by_the_size_factor(notch, name, expected):
    found = ratios(CrossSection(50, 0.2, **notch), name, replace(STEEL, ultimate_mpa=1000))
    assert found == approx((expected[0] / 0.81, expected[1] / 0.70))


def test_one_kind_of_stress_alone_and_a_reversing_drive():
    assert three(fatigue_safety(C, STEEL, 0, 675)) == approx((math.inf, 8.949, 8.949), abs=1e-3)
    assert three(fatigue_safety(C, STEEL, 259.84, 0)) == approx((7.531, math.inf, 7.531), abs=1e-3)
    assert fatigue_safety(C, STEEL, 0, 675, reversing=True).total == approx(230 / (3.1297 * 15.915), rel=1e-4)


def test_failure_probabilities():
    found = [failure_probability(safety, 0.12, 0.2) for safety in (1.3, 1.5, 2.0, 2.5)]
    assert found == approx([0.118, 0.0316, 6.85e-4, 1.59e-5], rel=5e-3)


@pytest.mark.parametrize(
    ("repair", "safety", "tripled", "probability"),
    [
        (Repair("reground", 60), 5.762, 1.921, 1.28e-3),
        (Repair("reground", 59), 5.485, 1.828, 2.64e-3),
        (Repair("sleeved", 55), 4.462, 1.487, 3.45e-2),
        (Repair("welded", 60, 0.85), 4.898, 1.633, 1.19e-2),
        (Repair("welded", 60, 0.6), 3.457, 1.152, 0.265),
        (Repair("welded", 60, 0.6, "burnishing"), 6.160, 2.053, 4.52e-4),
    ],
)
def test_repairs(repair, safety, tripled, probability):
    found, heavy = (fatigue_safety(repaired(C, repair), STEEL, n * 259.84, n * 675).total for n in (1, 3))
    assert (found, heavy) == approx((safety, tripled), abs=5e-4)
    assert failure_probability(heavy, 0.12, 0.2) == approx(probability, rel=5e-3)
    assert any("stronger than a new" in text for text in repair_warnings(repair, found, 5.762)) == (
        safety > 6
    )


def test_what_a_repair_changes():
    after = repaired(replace(A, fit=None, hardening="induction"), Repair("sleeved", 59, roughness_um=1.6))
    assert after == CrossSection(59, 1.6, keyway=Keyway(18, 5), fit="interference")
    assert repaired(B, Repair("reground", 62, fillet_radius_mm=1)).fillet == Fillet(1, 71)
    assert repaired(A, Repair("reground", 62, keyway_depth_mm=7)).keyway == A.keyway


def test_build_up_processes():
    assert "submerged-arc surfacing" in set(build_up_processes(50)) - set(build_up_processes(49))
    assert build_up_processes(5) == ("chromium plating",)
    assert build_up_processes(39, bore=True) == ()


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (replace(C, diameter_mm=25), "the diameter is below 30"),
        (replace(C, roughness_um=6.3), "Ra is above 3.2"),
        (replace(B, fillet=Fillet(0.3, 71)), "step/radius is above 5"),
        (replace(B, fillet=Fillet(0.3, 71)), "radius/diameter is below 0.01"),
        (CrossSection(120, 0.8), "the diameter is above 100"),
        (CrossSection(60, 0.8, hole_mm=20), "cross holes covers"),
        (C, "looks misprinted"),
        (B, "restored"),
    ],
)
def test_edges_and_doubtful_cells_are_reported(section, words):
    assert any(words in warning for warning in factors(section, STEEL).warnings)


def test_sound_cells_bring_no_warning():
    assert factors(replace(C, diameter_mm=120), STEEL).warnings == ()


@pytest.mark.parametrize(
    "call",
    [
        lambda: CrossSection(0, 0.8),
        lambda: CrossSection(20, 0.8, keyway=Keyway(18, 7)),
        lambda: CrossSection(63, 0.8, fillet=Fillet(1.5, 4)),
        lambda: Repair("welded", 60),
        lambda: Repair("reground", 60, 0.8),
        lambda: repaired(C, Repair("welded", 60, 0)),
        lambda: repaired(A, Repair("sleeved", 48)),
        lambda: steel("45", 130),
        lambda: steel("bronze"),
        lambda: replace(STEEL, yield_mpa=1000),
    ],
)
def test_impossible_input(call):
    with pytest.raises(CalculationError):
        call()


STEELS = st.sampled_from([row for rows in GRADES.values() for row in rows])
SECTIONS = st.builds(
    CrossSection,
    st.floats(15, 150),
    st.floats(0.1, 6.3),
    fit=st.sampled_from([None, *shaft_tables.SEATS]),
    thread=st.booleans(),
)
MOMENTS = st.floats(1, 5000)


@given(SECTIONS, STEELS, MOMENTS, MOMENTS, st.floats(1.01, 2))
def test_load_roughness_and_lost_metal_never_help(section, material, moment, torque, more):
    def safety(changed, scale=1):
        return fatigue_safety(changed, material, scale * moment, scale * torque).total

    plain = safety(section)
    assert safety(section, more) == approx(plain / more)
    assert safety(replace(section, diameter_mm=section.diameter_mm / more)) < plain
    assert safety(replace(section, roughness_um=section.roughness_um * more)) <= plain
    assert safety(replace(section, spline="straight")) <= plain
    assert failure_probability(plain * more, 0.1, 0.2) <= failure_probability(plain, 0.1, 0.2)
