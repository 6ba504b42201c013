from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations import CalculationError, Limits, parse_size
from calculations.chains import Link
from calculations.laws import Measured, Normal, Triangular
from calculations.shims import Compensation, ShimSet, equal_set, graded_set


def link(name, size, ratio):
    return Link(name, parse_size(size), ratio, scatter=1.2)


COUPLING = Compensation(
    (link("A1", "150 0/-0.5", 1), link("A2", "100 0/-0.5", -1), link("A4", "47 ±0.08", -1)),
    link("A3", "3 0/-0.06", -1),
    required_mm=(-0.25, 0.25),
    closing_scatter=1.08,
)


def shims(*thicknesses, lower_um=-60):
    return ShimSet(tuple(Limits(thickness, 0, lower_um) for thickness in thicknesses), scatter=1.2)


def test_the_compensator_of_the_coupling():
    assert (COUPLING.uncompensated.mid_deviation_mm, COUPLING.correction_mm) == (0.03, 0.03)
    assert (COUPLING.largest_mm, COUPLING.needed_mm, COUPLING.step_mm) == (3.06, (2.42, 3.58), 0.5)
    assert equal_set(3.06, 0.5) == (0.44,) * 7
    assert shims(0.45, 0.91, 1.82).stacks[-1].shims_mm == (1.82, 0.91, 0.45)


@pytest.mark.parametrize(
    ("thicknesses", "percent"), [((3,), 90.7), ((0.8,) * 4, 86.6), ((0.45, 0.91, 1.82), 99.0)]
)
def test_published_sets(thicknesses, percent):
    fixable = shims(*thicknesses).fixable_share(COUPLING.gap, COUPLING.left_mm, draws=1_000_000)
    # Half a unit of the last published digit, and three standard errors of the draws.
    assert 100 * fixable == pytest.approx(percent, abs=0.05 + 0.3 * (fixable * (1 - fixable)) ** 0.5)


def test_one_shim_fixes_the_share_of_a_normal_law():
    left = Normal(0.03, 0.2 * 0.5292**0.5)
    expected = left.cdf(0.25) - left.cdf(-0.25)
    assert shims(3).fixed_share(COUPLING.gap, COUPLING.left_mm) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("gap", [Normal(1, 0.4), Triangular(0, 0.3, 2), Measured((0.1, 0.52, 1.3, 2.4))])
@pytest.mark.parametrize("lower_um", [0, -60])
def test_the_calculated_share_agrees_with_assemblies_shimmed_one_by_one(gap, lower_um):
    rng, kept = np.random.default_rng(4), shims(0.2, 0.4, 0.8, lower_um=lower_um)
    gaps = gap.sample(rng, 40_000)
    stacks = [kept.best_stack(each - 0.1) for each in gaps.tolist()]
    left = gaps - rng.normal([stack.mean_mm for stack in stacks], [stack.sd_mm for stack in stacks])
    counted = ((left >= 0.03) & (left <= 0.17)).mean()
    assert kept.fixed_share(gap, (0.03, 0.17)) == pytest.approx(counted, abs=0.008)


def test_a_chain_written_the_other_way_round_needs_the_same_shims():
    ahead = replace(COUPLING, required_mm=(0.1, 0.4))
    links = tuple(replace(each, ratio=-each.ratio) for each in COUPLING.links)
    back = Compensation(links, replace(COUPLING.shim, ratio=1), (-0.4, -0.1), 1.08)
    assert (back.gap, back.left_mm, back.needed_mm) == (ahead.gap, ahead.left_mm, ahead.needed_mm)
    assert back.needed_mm == (2.17, 3.33)


def test_of_equal_stacks_the_one_with_fewest_shims_is_kept():
    assert shims(0.1, 0.1, 0.2, lower_um=0).best_stack(0.2).shims_mm == (0.2,)


@given(st.lists(st.integers(1, 200), min_size=1, max_size=6), st.floats(-1, 10))
def test_no_stack_is_nearer_than_the_best(hundredths, wanted):
    sizes = [each / 100 for each in hundredths]
    nearest = min(abs(sum(some) - wanted) for count in range(7) for some in combinations(sizes, count))
    assert abs(shims(*sizes, lower_um=0).best_stack(wanted).mean_mm - wanted) == pytest.approx(
        nearest, abs=1e-8
    )


@given(st.sampled_from([equal_set, graded_set]), st.floats(0.1, 4), st.floats(0.05, 1))
def test_a_designed_set_reaches_far_enough_in_small_enough_steps(design, reach, step):
    means = [stack.mean_mm for stack in shims(*design(reach, step), lower_um=0).stacks]
    assert means[-1] >= reach - 1e-6
    assert max(np.diff(means)) <= step + 1e-6


@pytest.mark.parametrize(
    "call",
    [
        lambda: shims(),
        lambda: shims(0.05),
        lambda: shims(*(1 + 2**n / 1e5 for n in range(16))).stacks,
        lambda: equal_set(3, 0.001),
        lambda: graded_set(-1, 0.5),
        lambda: replace(COUPLING, shim=replace(COUPLING.shim, ratio=1)),
        lambda: replace(COUPLING, required_mm=(0, 0)),
    ],
)
def test_impossible_input_is_refused(call):
    with pytest.raises(CalculationError):
        call()
