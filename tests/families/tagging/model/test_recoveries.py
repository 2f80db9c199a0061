"""The likelihood by cohort, against a plain forward pass for each fish and against closed forms."""

import numpy as np
import pytest
from scipy import stats

from homewater.families.tagging.inputs.visits import visits_of
from homewater.families.tagging.model.comparison import compare, search_for
from homewater.families.tagging.model.density import TagModel
from homewater.families.tagging.model.goodness_of_fit import goodness
from homewater.families.tagging.model.maximum_likelihood import Search
from homewater.families.tagging.model.recoveries import drawn_recoveries, tag_likelihood
from homewater.families.tagging.target import build
from tests.support import tags
from tests.support.gradients import check_against_pymc, check_slopes
from tests.support.tags import AREAS

REPORTING = {"Early": 0.3, "Late": 0.6}
MOVES = np.random.default_rng(1).dirichlet([2, 2, 2], (3, 3)) / 2 + np.eye(3) / 2


def step_of(date):
    """Counted from February 2000."""
    return (12 * (int(date[:4]) - 2000) + int(date[5:7]) - 2) // 4


def deaths(step):
    """Over the states alive, fished and otherwise dead, each in three areas."""
    matrix = np.zeros((9, 9))
    for area in range(3):
        f = sum(tags.fishing(2000 + (4 * step + 1 + month) // 12, area) for month in range(4)) / 12
        z = f + (0.2 + 0.05 + 0.03) / 3
        matrix[area, area::3] = np.exp(-z), f / z * (1 - np.exp(-z)), (z - f) / z * (1 - np.exp(-z))
    matrix[3:, 6] = 1
    return matrix


def one_fish(experiment, released, home, recovered, found, last, moves_first):
    """Lecomte et al.'s hidden Markov model. None for a fish that is set aside."""
    start, end = step_of(released), step_of(recovered) if recovered else None
    if end == start and moves_first:
        return None
    found, state = home if end == start else found, np.eye(9)[AREAS.index(home)]
    state = 0.9 * state + 0.1 * np.eye(9)[6]
    for step in range(start + moves_first, min(last, start + 9) + 1):
        moving = np.eye(9)
        moving[:3, :3] = MOVES[step % 3]
        state = state @ (moving @ deaths(step) if moves_first else deaths(step) @ moving)
        if step == end:
            return np.log(state[3 + AREAS.index(found)] * REPORTING[experiment])
        state[3:6] *= 1 - REPORTING[experiment]
    return np.log(state.sum())


@pytest.mark.parametrize("timing", ["before", "after"])
def test_cohorts_give_the_likelihood_of_the_fish_one_by_one(timing):
    config = {"tag_shedding": 0.03, "initial_tag_loss": 0.1, "max_years_at_liberty": 3}
    tagged, _ = tags.tagged(movement_timing=timing, **config)
    last = max(step_of(row[3]) for row in tags.fish() if row[3])
    each = [one_fish(*row, last, timing == "before") for row in tags.fish()]
    ours = search_for(tagged, tagged.chosen).likelihood(MOVES, np.array([0.3, 0.6])).log
    assert ours == pytest.approx(sum(filter(None, each)), rel=1e-10)
    assert tagged.cohorts.counted["in_release_step"] == each.count(None)
    assert tagged.cohorts.counted["too_late"] > 0


def test_the_gradient_is_the_slope():
    tagged, _ = tags.tagged()
    search, rng = search_for(tagged, tagged.chosen), np.random.default_rng(1)
    given = [MOVES, search.survival, search.caught]
    for n, gradient in enumerate(tag_likelihood(*given, search.visits)[1:4]):
        nudge = 1e-7 * rng.normal(size=gradient.shape)
        up, down = (
            tag_likelihood(*given[:n], given[n] + sign * nudge, *given[n + 1 :], search.visits).log
            for sign in (1, -1)
        )
        assert (gradient * nudge).sum() == pytest.approx((up - down) / 2, rel=1e-5)


def test_ten_times_the_fish_make_arrays_of_the_same_size():
    once, tenfold = (
        tags.tagged(tags.fish_texts(tags.fish() * n))[0].cohorts.visits for n in (1, 10)
    )
    assert [one.shape for one in once] == [one.shape for one in tenfold]
    assert (tenfold.recovered == 10 * once.recovered).all()


def one_step(counts):
    """Two areas in which every survivor of a move is recovered with the chance 0.5."""
    visits = visits_of([0, 0], np.eye(2), np.array([400, 400]), np.zeros(2), 1)
    caught = np.repeat([[0.0], [0.5]], 2, axis=0) * np.ones(2)
    visits = visits.with_recoveries(np.vstack([np.zeros((2, 2)), counts]))
    return Search(visits, np.ones((4, 2)), caught, np.ones((1, 2, 2), bool), np.zeros(4, int))


def test_the_maximum_and_its_curvature_are_those_of_a_binomial():
    search = one_step([[75, 25], [0, 60]])
    best = search.maximum()
    assert best.moves[0] == pytest.approx(np.array([[0.75, 0.25], [0, 1]]), abs=1e-6)
    assert best.reporting == pytest.approx([160 / 800 / 0.5])
    values, vectors, gain = search.curvature(best)
    noise = np.random.default_rng(1).normal(size=(100_000, len(values)))
    moves = search.probabilities(best.coordinates + noise / np.sqrt(values) @ vectors.T)[0][:, 0]
    assert gain < 1e-6
    assert moves[:, 0, 1].std() == pytest.approx(np.sqrt(0.25 * 0.75 / 100), rel=0.02)
    # With no such recovery, the profile likelihood's limit.
    limit = -np.expm1(-stats.chi2(1).ppf(0.95) / 2 / 60)
    assert np.quantile(moves[:, 1, 0], 0.95) == pytest.approx(limit, rel=0.03)


def test_a_share_with_no_curvature_is_flat_only_if_the_tags_say_nothing_of_it():
    for counts, flat in [([[75, 25], [0, 60]], False), ([[75, 25], [0, 0]], True)]:
        search = one_step(counts)
        assert search.is_flat(search.maximum(), np.eye(6)[2]) == flat


@pytest.mark.parametrize(("shoal", "times"), [(1, 6), (3, 6), (1, 2)])
def test_the_test_of_fit_finds_the_overdispersion_that_is_there(shoal, times):
    """Fish that go in threes vary three times as much. Fewer fish leave more cells pooled."""
    tagged, _ = tags.tagged(tags.fish_texts(tags.fish() * times), movement="constant")
    search, rng, found = search_for(tagged, tagged.chosen), np.random.default_rng(1), []
    chances = search.likelihood(MOVES, np.array([0.5, 0.5])).chances
    shoals = search.visits._replace(released=search.visits.released / shoal)
    for _ in range(30):
        visits = search.visits.with_recoveries(shoal * drawn_recoveries(shoals, chances, rng))
        trial = Search(visits, search.survival, search.caught, search.allowed, search.rate)
        fit = goodness(trial, trial.maximum(), tagged.cohorts.release_step)
        found.append(fit.chi_squared / fit.freedom)
    assert np.mean(found) == pytest.approx(shoal, abs=3 * stats.sem(found))


@pytest.mark.parametrize("config", [{}, {"f_cv": 0.2}, {"reporting_rate": 0.5}], ids=str)
def test_the_sampler_and_pymc_get_the_density_and_its_true_gradient(config):
    target = build(tags.tagged(**config, method="nuts")[0])
    point = target.start(np.random.default_rng(1))
    check_slopes(target, point)
    check_against_pymc(target, point)


def test_the_samplers_coordinates_keep_the_dirichlet_prior():
    tagged, _ = tags.tagged(movement="constant", prior_weight=2, method="nuts")
    model, gaps = TagModel(tagged, compare(tagged)), []

    def leaving(point):
        return model.moves(np, point)[0][0][~np.eye(3, dtype=bool)]

    for point in np.random.default_rng(1).normal(2, 3, (3, 6)):
        [matrix], log_density = model.moves(np, point)
        slopes = [
            (leaving(point + step) - leaving(point - step)) / 2e-5 for step in 1e-5 * np.eye(6)
        ]
        prior = sum(stats.dirichlet.logpdf(row, [2, 2, 2]) for row in matrix)
        gaps.append(log_density - prior - np.linalg.slogdet(slopes)[1])
    assert np.ptp(gaps) < 1e-6
