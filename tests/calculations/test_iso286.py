import csv

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from calculations import CalculationError, Limits, limits, parse_size
from calculations.iso286 import LETTERS, standard_tolerance_um


def deviations(size):
    return size.upper_um, size.lower_um


def test_every_row_of_the_independent_reference(shared):
    with (shared / "reference" / "iso286.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    wrong = [
        row
        for row in rows
        if deviations(limits(float(row["size_mm"]), row["class"]))
        != (float(row["upper_um"]), float(row["lower_um"]))
    ]
    assert len(rows) > 50_000
    assert wrong == []


@pytest.mark.parametrize(
    ("size", "name", "expected"),
    [
        (50, "u8", (109, 70)),
        (50.001, "u8", (133, 87)),
        (80, "g6", (-10, -29)),
        (100, "h10", (0, -140)),
        (14, "D10", (120, 50)),
        (53.5, "h12", (0, -300)),
        (19.75, "js12", (105, -105)),
        (25, "js7", (10.5, -10.5)),
        (40, "K7", (7, -18)),
        (40, "P7", (-17, -42)),
        (40, "P8", (-26, -65)),
        (40, "N9", (0, -62)),
        (2, "N9", (-4, -29)),
        (300, "M6", (-9, -41)),
        (40, "k6", (18, 2)),
        (40, "k8", (39, 0)),
        (40, "j6", (11, -5)),
        (40, "J7", (14, -11)),
        (600, "N7", (-44, -114)),
        (3150, "H18", (33000, 0)),
    ],
)
def test_each_rule_of_the_standard(size, name, expected):
    assert deviations(limits(size, name)) == expected


@pytest.mark.parametrize(
    ("size", "name"),
    [
        (20, "t6"), (10, "v6"), (600, "x7"), (600, "a11"), (1, "a11"), (1, "h14"), (1, "N9"), (40, "K9"),
        (40, "j9"), (40, "j8"), (40, "P2"), (60, "cd7"), (0, "h7"), (3151, "h7"), (float("nan"), "h7"),
        (40, "h19"), (40, "h0"), (40, "h01"), (40, "q7"), (40, "Za7"), (40, "7"),
    ],
)  # fmt: skip
def test_what_the_standard_leaves_out_is_refused(size, name):
    with pytest.raises(CalculationError):
        limits(size, name)


@pytest.mark.parametrize(
    ("text", "low", "high", "side"),
    [
        ("100h10", 99.86, 100, "shaft"),
        ("Ø50 H8", 50, 50.039, "hole"),
        ("⌀50\u00a0Н8", 50, 50.039, "hole"),
        ("40к6", 40.002, 40.018, "shaft"),
        ("50e8", 49.911, 49.95, "shaft"),
        ("40Js6", 39.992, 40.008, "hole"),
        ("100,5 h10", 100.36, 100.5, "shaft"),
        ("100 -2.0/-3.0", 97, 98, None),
        ("100 −3,0/−2,0 мм", 97, 98, None),
        ("150 0/-0.5", 149.5, 150, None),
        ("150-0.5", 149.5, 150, None),
        ("50 (+0.05 +0.02)", 50.02, 50.05, None),
        ("47 ±0.08", 46.92, 47.08, None),
        ("47 mm +/-0.08", 46.92, 47.08, None),
        ("0 +-0.25", -0.25, 0.25, None),
    ],
)
def test_sizes_as_people_write_them(text, low, high, side):
    size = parse_size(text)
    assert (size.low_mm, size.high_mm, size.side) == (low, high, side)
    assert parse_size(str(size)) == size


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("100", "no tolerance"),
        ("1.1h18", "finer class"),
        ("h10", "nominal size"),
        ("50H8/u8", "fit of two parts"),
        ("85L5", "bearing ring"),
        ("50 +39/0 cm", "cannot read"),
        ("50H8(+0.025)", "correct one"),
        ("50 +109/+70", "not µm"),
        ("1500/-0.5", "cannot read"),
        ("100 99.9/100.1", "needs its sign"),
        ("50н8", "not a tolerance class"),
    ],
)
def test_unreadable_sizes_say_why(text, cause):
    with pytest.raises(CalculationError, match=cause):
        parse_size(text)


def test_limits_cannot_be_upside_down():
    with pytest.raises(CalculationError, match="below the lower"):
        Limits(50, -10, 10)


@given(st.floats(3, 3150), st.sampled_from(LETTERS), st.integers(1, 18), st.booleans())
def test_a_class_is_as_wide_as_its_grade(size, letter, grade, hole):
    try:
        result = limits(size, f"{letter.upper() if hole else letter}{grade}")
    except CalculationError:
        assume(False)
    assert result.tolerance_um == standard_tolerance_um(size, grade)


@pytest.mark.parametrize("text", ["50 +39/0 um", "Ø50 +39 мкм", "50H8(+0,039)", "50 мм H8", "50Н8"])
def test_deviations_may_be_in_micrometres_or_repeat_the_class(text):
    size = parse_size(text)
    assert (size.low_mm, size.high_mm) == (50, 50.039)
