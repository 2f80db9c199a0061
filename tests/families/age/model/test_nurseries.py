"""The nurseries' options, against the papers on sole."""

import numpy as np
import pytest
from scipy import integrate, stats

from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.model.exchangeable import around_a_mean
from homewater.families.age.target import build
from homewater.families.distributions import PRIOR_FREEDOM
from tests.support import spatial_stock
from tests.support.gradients import check_slopes
from tests.support.spatial_stock import AREAS, NURSERIES, YEARS


def test_the_presets_have_the_papers_values():
    rochette, archambault = (
        AgeConfig(preset=name).nurseries for name in ("rochette-2013", "archambault-2016")
    )
    assert (rochette.age_1_timing, archambault.age_1_timing) == (2 / 3, 0)  # 13, and A.11
    assert archambault.max_survival_sd == pytest.approx(0.1**0.5, abs=0.005)  # Table A.1
    assert np.log(archambault.max_survival) == pytest.approx(-3, abs=0.005)
    stored = AgeConfig.as_stored({"nurseries": {"max_survival": 0.05}}).nurseries
    assert (stored.age_1_timing, stored.max_survival_sd) == (0, None)


def test_the_age_1_index_follows_rochettes_equation_13():
    content = spatial_stock.texts()
    content["catch_numbers.csv"] += "".join(f"{year},1,500\n" for year in YEARS)
    model = spatial_stock.model(content, nurseries={"age_1_timing": 2 / 3, "max_survival_sd": 0.32})
    point = model.start(np.random.default_rng(1))
    states, checked = model.states(np, point), 0
    for counted, (series, row) in zip(states.counted, model.observations.cells, strict=True):
        if series.label in NURSERIES:
            n, age = list(NURSERIES).index(series.label), int(checked >= 42)
            f = states.f[AREAS.index(NURSERIES[series.label][0]), row, 0]
            z = f + spatial_stock.BIOLOGY.natural_mortality[0]
            assert f > 0
            assert np.log(counted) == pytest.approx(
                point[f"log_age_{age}"][n, row] - 2 / 3 * z * age
            )
            checked += 1
    assert checked == 2 * 42
    check_slopes(build(model.stock), point)


def test_the_prior_of_table_a1_is_on_the_mean_that_nurseries_vary_around():
    def hierarchical(values):
        def joint(variance):
            covariance = 0.32**2 + variance * np.eye(5)
            prior = stats.invgamma.pdf(variance, PRIOR_FREEDOM / 2, scale=PRIOR_FREEDOM / 2)
            return prior * stats.multivariate_normal.pdf(values, np.full(5, -3), covariance)

        return np.log(integrate.quad(joint, 1e-3, np.inf, epsabs=0)[0])

    cases = np.random.default_rng(1).normal([[-3], [-1], [-6]], [[0.1], [1], [3]], (3, 5))
    gaps = [around_a_mean(np, one, 5, -3, (0.32, 1)) - hierarchical(one) for one in cases]
    assert np.ptp(gaps) < 1e-4
