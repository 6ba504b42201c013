import math
from dataclasses import dataclass, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calculations import CalculationError, Limits, joining
from calculations.fits import Fit, parse_fit
from calculations.interference import (
    MATERIALS,
    MOUNTINGS,
    Duty,
    HubJoint,
    Material,
    Surface,
    least_pressure_mpa,
    opening_pressures_mpa,
    rotation_loss_um,
    rz_per_ra,
    thermal_loss_um,
    window,
)
from calculations.laws import Normal
from calculations.press_fits import Candidate, grip_torque, slip_probability, standard_fits
from calculations.scatter import capable

STEEL, IRON = MATERIALS["steel"], MATERIALS["grey iron"]


def steel(yield_mpa, modulus_mpa=200_000):
    return replace(STEEL, yield_mpa=yield_mpa, modulus_mpa=modulus_mpa)


@dataclass(frozen=True)
class AsPrinted(HubJoint):
    """A joint with the source's Cd and CD in place of those that follow from its sizes."""

    coefficients: tuple[float, float] = (0.98, 2.38)


def hoop_stress_mpa(joint, pressure_mpa):
    inner, outer = joint.size_mm**2, joint.hub_diameter_mm**2
    return pressure_mpa * (outer + inner) / (outer - inner)


OWN_A = HubJoint(50, 58, 95, STEEL, IRON, 10, 14)
A = AsPrinted(**vars(OWN_A))
B = HubJoint(30, 58, 50, STEEL, steel(355), 10, 14)
C = HubJoint(80, 170, 175, STEEL, steel(200), 10, 22)
D = HubJoint(65, 105, 135, STEEL, steel(200), 0, 18)
DUTIES = {50: Duty(400, temperatures_c=((0, 0), (60, 60))), 30: Duty(200), 80: Duty(715), 65: Duty(715)}


def surfaces(crushed):
    return Surface(1.25, crushed), Surface(2.5, crushed)


def solved(joint, method, **more):
    mounting = MOUNTINGS[method]
    friction = {"lubricated": 0.1, "heated": 0.2}[method] if joint.size_mm == 50 else mounting.friction
    return window(joint, DUTIES[joint.size_mm], friction, surfaces(mounting.crushed), **more)


def ends(joint, method):
    found = solved(joint, method)
    return found.low_um, found.high_um


@pytest.mark.parametrize(
    ("joint", "lame", "compliance", "pressure", "interference"),
    [
        (OWN_A, (0.813, 2.036), 1.0964, 86.38, 94.71),
        (A, (0.98, 2.38), 1.2889, 86.38, 111.34),
        (replace(B, hub=steel(206)), (0.980, 2.395), 0.5063, 76.47, 38.71),
        (B, (0.980, 2.395), 0.5063, 131.78, 66.71),
        (C, (0.762, 1.798), 1.0240, 91.76, 93.97),
        (D, (0.730, 1.874), 0.8462, 89.11, 75.40),
    ],
)
def test_onset_of_yield(joint, lame, compliance, pressure, interference):
    found = solved(joint, "lubricated")
    assert joint.coefficients == approx(lame, abs=5e-4)
    assert joint.compliance_um_per_mpa == approx(compliance, abs=6e-5)
    assert (found.greatest_pressure_mpa, found.functional_um[1]) == approx((pressure, interference), abs=0.02)


@pytest.mark.parametrize(
    ("joint", "method", "expected"),
    [
        (A, "lubricated", (19.28, 24.85, 37.74, 116.98)),
        (A, "heated", (9.640, 12.42, 31.11, 122.78)),
        (B, "lubricated", (35.81, 18.13, 29.72, 76.30)),
        (B, "heated", (11.94, 6.04, 23.42, 82.09)),
        (C, "lubricated", (5.73, 5.87, 17.46, 102.73)),
        (C, "dry", (3.82, 3.91, 17.43, 104.67)),
        (C, "heated", (1.91, 1.96, 19.34, 108.53)),
        (D, "lubricated", (14.07, 11.90, 23.49, 84.73)),
        (D, "dry", (9.38, 7.93, 21.45, 86.66)),
        (D, "heated", (4.69, 3.97, 21.35, 90.52)),
    ],
)
def test_published_windows(joint, method, expected):
    found = solved(joint, method)
    assert (found.least_pressure_mpa, found.functional_um[0], *ends(joint, method)) == approx(
        expected, abs=0.02
    )
    assert found.warnings == () or joint is B


@pytest.mark.parametrize(
    ("joint", "method", "expected"),
    [
        (OWN_A, "lubricated", (34.03, 100.86)),
        (OWN_A, "heated", (29.25, 106.65)),
        (replace(B, hub=steel(206)), "lubricated", (29.72, 49.14)),
        (replace(C, hub=steel(200, 114_000)), "lubricated", (20.57, 151.03)),
        (replace(D, hub=steel(200, 114_000)), "lubricated", (29.95, 124.43)),
    ],
)
def test_windows_from_the_stated_geometry_and_materials(joint, method, expected):
    assert ends(joint, method) == approx(expected, abs=0.02)


def test_the_other_printed_yield_strength():
    found = [solved(replace(joint, hub=steel(274)), "dry").functional_um[1] for joint in (C, D)]
    assert found == approx([128.73, 103.30], abs=0.02)


def test_corrections():
    assert [solved(C, method).roughness_um for method in MOUNTINGS] == approx(
        [11.59, 13.52, 17.38], abs=0.005
    )
    assert [thermal_loss_um(A, t, t) for t in (60, 0)] == approx([-2.6, 1.3])
    assert rotation_loss_um(HubJoint(50, 58, 95, STEEL, STEEL), 1500) == approx(0.09, abs=0.005)
    for regular, expected in ((True, 11.89), (False, 10.94)):
        losses = [Surface(ra, 0.3, rz_per_ra(ra, regular=regular)).loss_um for ra in (1.25, 2.5)]
        assert sum(losses) == approx(expected, abs=0.005)


def test_repeated_pressing_raises_only_the_lower_limit():
    again, (low, high) = solved(C, "dry", repressing_um=8), ends(C, "dry")
    assert (again.low_um, again.high_um) == approx((low + 8, high))


def test_keyway_axial_force_and_overhung_load():
    plain = replace(A, keyway_mm=0)
    assert least_pressure_mpa(A, Duty(400), 0.1) / least_pressure_mpa(plain, Duty(400), 0.1) == approx(
        1.098, abs=5e-4
    )
    assert least_pressure_mpa(plain, Duty(400, 12_000), 0.1) == approx(
        least_pressure_mpa(plain, Duty(500), 0.1)
    )
    overhung = Duty(radial_n=2000, moment_nm=100)
    assert opening_pressures_mpa(A, overhung) == approx((0.439, 2.271), abs=5e-4)
    assert least_pressure_mpa(A, overhung, 0.1) == approx(3.613, abs=5e-4)


def test_a_brittle_hub_fails_when_its_hoop_stress_reaches_its_strength():
    joint = replace(OWN_A, hub=replace(IRON, brittle=True), shaft=replace(STEEL, brittle=True))
    of_shaft, of_hub = joint.yield_pressures_mpa
    assert hoop_stress_mpa(joint, of_hub) == approx(206)
    assert of_shaft == approx(363 * 0.96 / 2)


def test_thin_walls_need_no_formula_of_their_own():
    thin_um = 1000 / 2 * (99**2 + 101**2) / 200_000
    assert HubJoint(100, 50, 102, STEEL, STEEL, 98).compliance_um_per_mpa == approx(thin_um, rel=1e-3)


@pytest.mark.parametrize(
    ("shaft", "hub", "interference", "pressure", "hoop"),
    [(1.5, 2.5, 0.0023, 14_720, None), (1.5, 2.5, 0.0007, 4480, None), (1, 2, 0.002, 22_500, 37_500)],
)
def test_textbook_problems_in_inches(shaft, hub, interference, pressure, hoop):
    psi = 0.00689476
    material = Material(30e6 * psi, 0.3, 400, 1e-5)
    joint = HubJoint(25.4 * shaft, 30, 25.4 * hub, material, material)
    assert joint.pressure_mpa(25_400 * interference) / psi == approx(pressure)
    assert hoop is None or hoop_stress_mpa(joint, joint.pressure_mpa(25_400 * interference)) / psi == approx(
        hoop
    )


@pytest.mark.parametrize(
    ("fit", "printed_window", "service", "strength", "factor"),
    [
        ("50H8/v7", (37.75, 116.98), 4.25, 10.98, 1.24),
        ("50H8/u8", (31.11, 122.78), -0.11, 13.78, 1.18),
        ("30H7/v7", (29.73, 76.30), 4.27, 0.30, 1.11),
        ("30H8/x6", (23.43, 82.09), 7.57, 5.09, 1.28),
        ("80H8/t6", (17.46, 102.73), 11.54, 8.73, 1.31),
        ("80H8/t7", (19.34, 108.53), 9.66, 3.53, 1.17),
        ("65H8/t6", (23.50, 84.73), -3.50, -0.27, 0.94),
        ("65H7/t6", (23.50, 84.73), 12.50, -0.27, 1.25),
        ("65H7/t6", (21.35, 90.52), 14.65, 5.52, 1.41),
    ],
)
def test_reserves(fit, printed_window, service, strength, factor):
    found = Candidate(parse_fit(fit), printed_window)
    figures = found.service_reserve_um, found.strength_reserve_um, found.accuracy_reserve
    assert figures == approx((service, strength, factor), abs=0.005)
    assert found.passes == (min(service, strength) > 0)


@pytest.mark.parametrize(
    ("joint", "method", "best", "failing"),
    [
        (A, "lubricated", {"H8/v7"}, {"H8/u7"}),
        (A, "heated", {"H8/v8"}, {"H8/u8"}),
        (OWN_A, "lubricated", {"H8/v6", "H7/u7"}, {"H8/v7"}),
        (OWN_A, "heated", {"H8/u7", "H8/v7"}, {"H8/u8"}),
        (B, "lubricated", {"H7/v7"}, {"H8/x6"}),
        (B, "heated", {"H8/x6"}, {"H8/x7"}),
        (C, "lubricated", {"H8/t6"}, {"H8/t7"}),
        (C, "dry", {"H8/t6"}, {"H8/t7"}),
        (C, "heated", {"H8/t7"}, {"H8/t8"}),
        (D, "heated", {"H7/s7"}, {"H8/t6"}),
        (D, "dry", {"H7/s7"}, {"H8/t6"}),
    ],
)
def test_the_coarsest_passing_fit_leads(joint, method, best, failing):
    ranked = standard_fits(joint.size_mm, ends(joint, method))
    passing = [f"{each.fit.hole.name}/{each.fit.shaft.name}" for each in ranked if each.passes]
    assert set(passing[: len(best)]) == best
    assert not failing & set(passing)


def test_no_fit_passes_by_rounding():
    nearest = standard_fits(65, ends(D, "lubricated"))[0]
    assert (str(nearest.fit), nearest.passes) == ("65H7/t6", False)
    assert not standard_fits(30, ends(replace(B, hub=steel(206)), "lubricated"))[0].passes


@pytest.mark.parametrize(
    ("joint", "fit", "probable_um", "in_kn", "out_kn"),
    [
        (A, "50H8/v7", 97.2, 59.9, 68.7),
        (OWN_A, "50H8/v7", 97.2, 70.5, 80.7),
        (B, "30H7/v7", 69.8, 65.7, 75.4),
        (C, "80H8/t6", 86.4, 313.7, 360.4),
        (D, "65H7/t6", 78.3, 172.3, 198.3),
    ],
)
def test_press_forces(joint, fit, probable_um, in_kn, out_kn):
    fit = parse_fit(fit)
    out_n = joining.press_out_force_n(joint, fit, 0.08)
    assert (joining.press_in_force_n(joint, fit, 0.08) / 1000, out_n / 1000) == approx(
        (in_kn, out_kn), abs=0.06
    )
    assert joining.pullable_interference_um(joint, out_n, 0.08) == approx(probable_um, abs=0.05)


def test_the_first_row_of_forces_as_printed_with_a_compliance_of_one():
    joint = replace(A, coefficients=(2, 1.14))
    assert joint.compliance_um_per_mpa == approx(1)
    probable_um = (109 + 42 + math.hypot(25, 39)) / 2
    assert joining.sliding_force_n(joint, 109, 0.08) == approx(79_400, abs=50)
    assert 1.25 * joining.sliding_force_n(joint, probable_um, 0.08) == approx(89_900, abs=50)


def test_pullers():
    forces = [joining.screw_puller_force_n(hand, 300, 11, 10, 3, 0.12) for hand in (100, 150)]
    assert forces == approx([11_200, 16_800], abs=50)
    assert (
        joining.pullable_interference_um(C, 294_000, 0.08) < parse_fit("80H8/t6").probable_interference_um[1]
    )


@pytest.mark.parametrize(
    ("fit", "hub", "expected"),
    [
        ("50H8/u8", STEEL, 228.8),
        ("50H8/u8", IRON, 256.0),
        ("30H7/v7", STEEL, 264.8),
        ("30H8/x6", STEEL, 267.8),
        ("80H8/t6", IRON, 150.0),
        ("80H8/t7", IRON, 163.75),
        ("65H7/t6", IRON, 166.2),
    ],
)
def test_heating(fit, hub, expected):
    found = joining.heating_temperature(parse_fit(fit), hub)
    assert found == approx(expected, abs=0.05)
    assert bool(joining.heating_warnings(found)) == (expected > 200)


@pytest.mark.parametrize(
    ("fit", "printed_window", "centred", "measured"),
    [
        ("50H8/v7", (37.75, 116.98), (0.000, 0.000), (0.071, 0.085)),
        ("30H7/v7", (29.73, 76.30), (0.000, 0.001), (0.009, 0.415)),
        ("65H8/t6", (23.50, 84.73), (0.024, 0.005), (0.981, 2.489)),
    ],
)
def test_slip_and_yield_shares(fit, printed_window, centred, measured):
    fit = parse_fit(fit)
    for hole, shaft, expected in (((), (), centred), ((1 / 1.81, -0.089), (1 / 1.03, 0.009), measured)):
        found = Candidate(fit, printed_window).defects(capable(fit.hole, *hole), capable(fit.shaft, *shaft))
        assert (100 * found.loose, 100 * found.tight) == approx(expected, abs=5e-4)


def test_at_the_lower_limit_the_grip_is_the_rated_torque():
    found = solved(A, "lubricated")
    grip = grip_torque(A, found, 0.1, Normal(found.low_um + 5, 5))
    assert grip.mean - grip.sd == approx(400)
    assert slip_probability(grip, 400, 0) == approx(0.158655, abs=1e-6)
    assert slip_probability(Normal(900, 30), 800, 40) == approx(0.02275, abs=1e-5)


@pytest.mark.parametrize(
    "change",
    [
        {"bore_mm": 50},
        {"hub_diameter_mm": 50},
        {"keyway_mm": 160},
        {"length_mm": 0},
        {"size_mm": math.nan},
        {"bore_mm": -1},
    ],
)
def test_impossible_geometry(change):
    with pytest.raises(CalculationError):
        replace(OWN_A, **change)


def test_limits_of_the_method_are_stated():
    def warnings(joint, duty):
        return " ".join(window(joint, duty, 0.1, surfaces(0.3)).warnings)

    assert "shorter hub" in warnings(replace(A, length_mm=20), Duty(100))
    assert "stress concentration" in warnings(replace(A, hub_diameter_mm=60), Duty(100))
    assert "room temperature" in warnings(A, Duty(100, temperatures_c=((200, 200),)))


@given(st.floats(10, 200), st.floats(1.1, 4), st.floats(1, 5000), st.floats(1.01, 3))
def test_more_torque_needs_more_interference_and_a_thicker_hub_bears_more(d, ratio, torque, more):
    def found(hub_ratio, torque_nm):
        return window(HubJoint(d, d, d * hub_ratio, STEEL, IRON), Duty(torque_nm), 0.1, surfaces(0.3))

    plain = found(ratio, torque)
    assert found(ratio, more * torque).low_um > plain.low_um > 0
    assert found(ratio, more * torque).high_um == plain.high_um
    assert found(more * ratio, torque).greatest_pressure_mpa > plain.greatest_pressure_mpa


@given(st.floats(4, 500), st.floats(0, 150), st.floats(10, 300), st.floats(0, 50))
def test_passing_fits_lie_in_the_window_and_a_wider_one_loses_none(size, low, width, wider):
    passing = [each for each in standard_fits(size, (low, low + width)) if each.passes]
    tolerances = [each.fit.tolerance_um for each in passing]
    assert tolerances == sorted(tolerances, reverse=True)
    assert all(each.accuracy_reserve >= 1 - 1e-9 for each in passing)
    in_wider = {each.fit for each in standard_fits(size, (low - wider, low + width + wider)) if each.passes}
    assert {each.fit for each in passing} <= in_wider


def test_a_clearance_needs_no_force():
    assert joining.press_in_force_n(A, Fit(Limits(50, 39, 0), Limits(50, -10, -30)), 0.1) == 0
