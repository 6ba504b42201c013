import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calculations import CalculationError, beams, bearings, stiffness
from calculations.beams import Beam, Load
from calculations.shaft_sizing import runout_limit_mm, steps
from calculations.stiffness import Profile

WHEEL = Load(70, 4500, -1800, couple_y_nm=135)
EXAMPLE = Beam((0, 140), (WHEEL, Load(220, -3248)), 675, (70, 220))
PLAIN = Profile((0, 220), (60,))


def test_reactions():
    found = [(each.x, each.y, each.total) for each in EXAMPLE.reactions_n]
    assert found == [
        approx((-4106.0, -64.286, 4106.5), abs=0.005),
        approx((2854.0, 1864.29, 3408.9), abs=0.05),
    ]


def test_reactions_of_the_second_example():
    beam = Beam((16, 154), (Load(84, 4500, -1800, couple_y_nm=270), Load(233, -3377)))
    found = [
        (each.x, each.y, each.total, math.degrees(math.atan2(each.y, each.x))) for each in beam.reactions_n
    ]
    assert found[0] == approx((-4215.82, -1043.48, 4343.04, -166.10), abs=0.005)
    assert found[1] == approx((3092.82, 2843.48, 4201.30, 42.59), abs=0.005)


@pytest.mark.parametrize(
    ("z", "right", "expected"),
    [
        (70, False, (-4.5, -287.42, 287.46)),
        (70, True, (130.5, -287.42, 315.66)),
        (100, True, (74.571, -275.6, 285.51)),
        (110, True, (55.93, -271.66, 277.36)),
        (140, True, (0, -259.84, 259.84)),
    ],
)
def test_moments(z, right, expected):
    found = EXAMPLE.moment_nm(z, right)
    assert (found.y, found.x, found.total) == approx(expected, abs=0.005)


def test_the_worse_side_of_a_couple_counts_and_torque_has_ends():
    assert EXAMPLE.bending_nm(70) == approx(315.66, abs=0.005)
    assert [EXAMPLE.torque_at_nm(z) for z in (69, 70, 220, 221)] == [0, 675, 675, 0]
    equivalent_nm = math.sqrt(EXAMPLE.bending_nm(140) ** 2 + 0.75 * EXAMPLE.torque_at_nm(140) ** 2)
    assert 32_000 * equivalent_nm / (math.pi * 60**3) == approx(30.17, abs=0.005)


def test_forces_of_gears_belts_and_couplings():
    gear = beams.gear_load(70, 675, 300, helix_deg=math.degrees(math.atan(0.2)))
    assert (gear.x_n, gear.y_n, gear.couple_x_nm, gear.couple_y_nm) == approx(
        (4500, -1670.3, 0, 135), abs=0.05
    )
    pinion = beams.gear_load(70, 675, 300, mesh_deg=0, driving=True)
    assert (pinion.x_n, pinion.y_n) == approx((-1637.9, 4500), abs=0.05)
    assert beams.belt_load(0, 500, 180).free_n == approx(1000)
    assert beams.belt_load(0, 500, 60, 270).y_n == approx(-500)
    assert beams.coupling_force_n(675) == approx(3247.6, abs=0.05)
    assert beams.coupling_force_n(100, multi_stage_output=True) == 2500


def test_bearing_offsets():
    assert bearings.ball_bearing_offset_mm(60, 110, 22, 45) == approx(53.5)
    assert bearings.tapered_bearing_offset_mm(60, 120, 24, 0.4) == approx(24)


@given(st.floats(0, 220))
def test_a_load_of_unknown_direction_is_the_worst_of_all_directions(z):
    turned = [Load(220, 3248 * math.cos(a / 20), 3248 * math.sin(a / 20)) for a in range(126)]
    worst = max(Beam((0, 140), (WHEEL, load)).bending_nm(z) for load in turned)
    found = Beam((0, 140), (WHEEL, Load(220, free_n=3248))).bending_nm(z)
    assert worst - 1e-6 <= found <= 1.001 * worst + 1e-6


FORCES = st.floats(-1e4, 1e4)


@given(st.lists(st.builds(Load, st.floats(-100, 400), FORCES, FORCES, st.floats(-500, 500)), max_size=4))
def test_the_beam_is_in_balance(loads):
    beam = Beam((20, 250), tuple(loads))
    assert beam.bending_nm(500) == approx(0, abs=1e-6)
    assert sum(each.x for each in beam.reactions_n) == approx(-sum(load.x_n for load in loads), abs=1e-6)


def test_stiffness_of_the_example():
    deflections = [stiffness.deflection_um(EXAMPLE, PLAIN, z).total for z in (0, 70, 140, 220)]
    assert deflections == approx([0, 4.38, 0, 14.82], abs=0.005)
    assert [stiffness.slope_rad(EXAMPLE, PLAIN, z).total for z in (0, 140)] == approx(
        [8.73e-5, 1.339e-4], abs=5e-8
    )
    assert stiffness.twist_rad(EXAMPLE, PLAIN) == approx(9.82e-4, abs=5e-7)


def test_a_stepped_shaft_against_castigliano():
    thin, thick = (2.1e5 * math.pi * d**4 / 64 for d in (30, 40))
    expected_mm = 1000 / 6 * (100**3 / thin + (200**3 - 100**3) / thick)
    beam, profile = Beam((0, 400), (Load(200, 1000),)), Profile((0, 100, 300, 400), (30, 40, 30))
    assert stiffness.deflection_um(beam, profile, 200).x == approx(1000 * expected_mm)


def test_critical_speed_of_a_mass_at_midspan():
    beam, profile = Beam((0, 500), ()), Profile((0, 500), (30,))
    newtons_per_m = 1000 * 48 * 2.1e5 * math.pi * 30**4 / 64 / 500**3
    expected = 30 / math.pi * math.sqrt(newtons_per_m / 20)
    assert stiffness.critical_speed_rpm(beam, profile, [(250, 20)]) == approx(expected)
    assert stiffness.critical_speed_rpm(beam, profile, [(250, 5), (250, 15)]) == approx(expected)


def test_sizing_rounds_up():
    found = steps(675, 25)
    assert (found.end.least_mm, found.end.chosen_mm) == approx((51.30, 55), abs=0.005)
    assert found.warnings == ()


def test_the_example_s_steps_from_its_own_end():
    found = steps(675, 25, end_mm=50, bearing_chamfer_mm=2.5, wheel_chamfer_mm=2.5)
    inner = found.bearing_seat, found.bearing_shoulder, found.wheel_seat, found.wheel_shoulder
    assert [(each.least_mm, each.chosen_mm) for each in inner] == [(59, 60), (67.5, 71), (60, 63), (70.5, 71)]
    assert (found.over_key_mm, found.seat_length_mm, found.coaxiality_um) == (58.1, 72, (40, 25, 16))
    assert "below the least end" in found.warnings[0]
    assert (runout_limit_mm(1500), runout_limit_mm(1000)) == (0.032, None)


@given(st.floats(1, 3600))
def test_steps_grow_inwards(torque):
    found = steps(torque, 25)
    assert found.end.least_mm - 1e-9 <= found.end.chosen_mm < found.bearing_seat.chosen_mm
    assert found.bearing_seat.chosen_mm < found.wheel_seat.chosen_mm < found.wheel_shoulder.chosen_mm


@pytest.mark.parametrize(
    "call",
    [
        lambda: Beam((70, 70), ()),
        lambda: Load(0, math.nan),
        lambda: steps(50_000, 25),
        lambda: Profile((0, 100, 90), (30, 40)),
        lambda: stiffness.deflection_um(EXAMPLE, Profile((0, 140), (60,)), 70),
    ],
)
def test_impossible_input(call):
    with pytest.raises(CalculationError):
        call()
