import re

import numpy as np
import pytest
from scipy import stats

from homewater import InputError
from homewater.prepare.mixture import fit_mixture, pearson
from tests.support.tools import column, run

LOWER = np.arange(0, 40, 0.5)


def exact(means, sds, shares=(0.7, 0.3), label="", shift=0.0):
    """Rows of the counts that 2,000 animals would give, with no noise."""
    below = sum(
        share * stats.norm.cdf([*LOWER, 40], mean, sd)
        for mean, sd, share in zip(means, sds, shares, strict=True)
    )
    pairs = zip(LOWER + shift, 2000 * np.diff(below), strict=True)
    return "".join(f"{label}{length},{count:.6f}\n" for length, count in pairs if count > 1e-6)


@pytest.mark.parametrize("name", ["pike65.csv", "pikeraw.csv"])
def test_the_youngest_pike_have_the_lengths_that_their_scales_give(reference_data, name):
    found = run("mixture", reference_data / "prepare" / name, cohorts=5)
    np.testing.assert_allclose(found.samples[0].means[:3], [23.3, 33.1, 41.3], rtol=0.05)
    assert found.samples[0].animals == 523
    assert found.samples[0].p_value > 0.05


@pytest.mark.parametrize(
    ("spread", "sds"), [("constant-cv", [1, 2.5]), ("equal", [1.5, 1.5]), ("free", [1.6, 1.1])]
)
@pytest.mark.parametrize(("edges", "shift"), [(None, 0), ("middle", 0.25), ("upper", 0.5)])
def test_exact_counts_give_their_own_mixture(spread, sds, edges, shift):
    text = "length,freq\n" + exact([8, 20], sds, shift=shift)
    [found] = run("mixture", text, spread=spread, edges=edges).samples
    np.testing.assert_allclose(
        [found.means, found.sds, found.proportions], [[8, 20], sds, [0.7, 0.3]], rtol=1e-3
    )
    assert found.chi_square < 0.01


def test_errors_and_the_test_of_fit_are_calibrated():
    rng, cuts = np.random.default_rng(1), np.arange(4.0, 26)
    chances = np.diff([0, *(stats.norm.cdf(cuts[:, None], [9, 17], [1.35, 2.55]) @ [0.6, 0.4]), 1])
    fits = [
        fit_mixture(cuts, counts, 2, "constant-cv", [8, 18])
        for counts in rng.multinomial(600, chances, 200)
    ]
    spread = np.std([fit.means for fit in fits], axis=0)
    np.testing.assert_allclose(np.mean([fit.mean_errors for fit in fits], 0), spread, rtol=0.15)
    assert stats.kstest([fit.p_value for fit in fits], "uniform").pvalue > 0.001


def test_sparse_bins_are_joined():
    found = pearson(np.array([1, 3, 12, 6, 0]), np.array([2, 4, 10, 5, 1]))
    assert found == (pytest.approx(4 / 6 + 4 / 10 + 0), 3)


def test_too_few_cohorts_are_flagged():
    found = run("mixture", "length,n\n" + exact([8, 20], [1, 2.5]), cohorts=1)
    assert any("fits poorly" in note for note in found.notes)


def test_shares_and_growth_follow_equations_1_a1_and_a2():
    samples = {"2005,10,": [6, 15], "2005,12,": [8, 16], "2006,10,": [7, 14]}
    text = "year,month,length,count\n" + "".join(
        exact(means, np.array(means) / 10, label=label) for label, means in samples.items()
    )
    found = run("mixture", text, weight_exponent=3)
    share = 0.3 * 15**3 / (0.3 * 15**3 + 0.7 * 6**3)
    assert column(found, "share_group1")[0] == pytest.approx(share, rel=1e-3)
    growth = [np.log(14**3 / 6**3), 6 * np.log(16**3 / 15**3)]
    assert [found.growth_group0, found.growth_group1] == pytest.approx(growth, rel=1e-3)
    expected = {"group0_growth": growth[0] - 1.851, "growth": growth[1] - 0.657}
    assert found.configuration["priors"] == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,count\n1,2", "1.csv, row 1: expected the columns length; found 'size', 'count'"),
        ("length,count\n1,2\n2,-3", "row 3, column count: expected a number at least 0"),
        ("length,count\n1,2\n2,\n3,1", "row 3, column count: is empty"),
        ("length,count\n1,2\n2,3\n3.5,1", "the classes are not all of one width"),
        ("length,count\n1,2\n2,3\n3,1", "has animals in 3 classes, and 2 cohorts need 5"),
        ("length\n1\n1.001\n30", "bin_width: a width of 0.001 would give over 500 bins"),
        ("length,count\n", "has no rows"),
        ("length,nb\n1,2\n2,3\n3,1", "count: each length occurs once"),
    ],
)
def test_bad_lengths_are_named(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        run("mixture", text)
