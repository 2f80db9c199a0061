"""Which reference points the advice rests on: official, estimated, provisional or none."""

import numpy as np
import pytest

from homewater import InputError
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.results.limits import breakpoint_of
from tests.support import age_stock
from tests.support.age_forecast import rows


@pytest.fixture(scope="module")
def fitted():
    return age_stock.unsampled()


@pytest.fixture(scope="module")
def advisor(fitted):
    return age_stock.advisor(fitted)


def test_official_points_are_used_and_marked(fitted, advisor):
    estimated = advisor.status(Assumptions())
    basis = {one.key: one.basis for one in estimated.reference_points}
    assert (basis["f_msy"], basis["b_lim"]) == ("estimated", "provisional")
    assert estimated.years[-2].p_f_above_fmsy == np.mean(
        fitted.state()["fbar"][:, -1] > fitted.state()["f_msy"]
    )

    entered = age_stock.unsampled(reference_points={"f_msy": 0.25, "b_lim": 9_000})
    status = age_stock.advisor(entered).status(Assumptions())
    points = {one.key: one for one in status.reference_points}
    assert (points["f_msy"].basis, points["f_msy"].value) == ("official", 0.25)
    assert (points["b_pa"].basis, points["b_pa"].value) == (
        "provisional",
        pytest.approx(9_000 * np.exp(1.645 * 0.2)),
    )
    fbar, ratio = (entered.summary().of(name, "total")[-1].q50 for name in ("fbar", "f_over_fmsy"))
    assert ratio == pytest.approx(fbar / 0.25, rel=1e-4) == status.years[-2].f_over_fmsy[2]
    with pytest.raises(InputError, match="b_lim must not be above b_pa"):
        age_stock.advisor(entered).status(Assumptions(reference_points={"b_pa": 100}))


def test_the_provisional_b_lim_is_a_breakpoint_only_where_there_is_one():
    ssb, noise = np.geomspace(10, 100, 40), np.random.default_rng(1).lognormal(0, 0.1, 40)
    assert breakpoint_of(ssb, np.minimum(ssb, 40) * noise) == pytest.approx(40, rel=0.1)
    assert breakpoint_of(ssb, ssb**-0.1 * noise) is None


def test_a_yield_curve_with_no_maximum_says_so_and_gives_no_msy_advice():
    content = age_stock.values()
    content["natural_mortality"] = {
        year: dict.fromkeys(age_stock.AGES, 1.2) for year in age_stock.YEARS
    }
    advisor = age_stock.advisor(age_stock.unsampled(content, recruitment="constant"))
    assert not advisor.status(Assumptions()).clear_maximum
    assert "no clear maximum" in advisor.headline()
    assert not {"MSY rule", "F = F_MSY"} & set(rows(advisor))
    assert "MSY rule" in rows(advisor, reference_points={"f_msy": 0.3})
