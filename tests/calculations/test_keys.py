import pytest
from pytest import approx

from calculations import CalculationError, parse_size
from calculations.keys import Key, key_stresses, standard_key
from calculations.keyway_gauges import GaugeAllowances, gauge_sizes


def gauges(of_slot):
    return gauge_sizes(
        parse_size("50H8"), parse_size("14H9"), standard_key(50), 0.25, GaugeAllowances(6, 4, 5), of_slot
    )


def test_stresses():
    found = key_stresses(400, 50, Key(14, 9, 5.5), 58)
    assert (found.crushing_mpa, found.shear_mpa) == approx((103.9, 26.0), abs=0.05)
    assert key_stresses(400, 50, Key(14, 9, 5.5), 44, round_ends=False) == found


def test_a_range_of_diameters_includes_its_upper_end():
    assert [standard_key(d).width_mm for d in (22, 30, 31, 50, 51, 63, 110)] == [6, 8, 10, 14, 16, 18, 28]


def test_gauges():
    found = gauges(GaugeAllowances(7.5, 5, 15))
    assert (str(found.key_thickness), str(found.plug_diameter)) == ("13.995 0/-0.005", "49.995 0/-0.004")
    assert (found.height_over_key.size_mm, found.height_over_key.lower_um) == (53.5, -300)
    assert (found.prism_depth.size_mm, found.prism_depth.upper_um) == (19.75, 105)
    assert (found.worn_key_mm, found.worn_plug_mm) == (13.985, 49.982)
    assert gauges(GaugeAllowances(11, 4, 15)).key_thickness.size_mm == 13.991


@pytest.mark.parametrize(
    "call",
    [
        lambda: standard_key(17),
        lambda: standard_key(111),
        lambda: Key(14, 5, 5.5),
        lambda: key_stresses(400, 50, Key(14, 9, 5.5), 14),
        lambda: key_stresses(400, 10, Key(14, 9, 5.5), 58),
        lambda: gauges(GaugeAllowances(7.5, 5, 2)),
    ],
)
def test_impossible_keys(call):
    with pytest.raises(CalculationError):
        call()
