"""Recorded densities, against NumPy, SciPy and differences."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special, stats

from homewater.inference.gradients.flat import flatten, kernel_of
from homewater.inference.posterior import Target
from homewater.inference.sampling.stretch import Stretch, stretched

RNG = np.random.default_rng(0)
POINT = {"x": RNG.normal(size=(3, 4)), "positive": RNG.lognormal(size=4)}
KNOWN, SPARSE = RNG.normal(size=(3, 4)), RNG.normal(size=(4, 4)) * np.eye(4, k=1)
EXPRESSIONS = {
    "arithmetic": lambda x, p: (x - p) * (2 - x) / (p + 1) + 3 / p - x * KNOWN,
    "one node twice": lambda x, p: x * x + (x - x) + (x + x) * p,
    "powers": lambda x, p: x**2 + p**-2 + p**0.5 + 2.0**x + p**x + p**KNOWN,
    "odd powers": lambda x, p: x**3 + x**4 + x**-1 + x**-3 + x**1 + x**0,
    "logs": lambda x, p: np.exp(x) + np.log(p) + np.log1p(p) + np.expm1(x) + np.sqrt(p),
    "sigmoids": lambda x, p: np.tanh(x) + np.logaddexp(40 * x, p) + np.logaddexp(0, x),
    "log gamma": lambda x, p: special.gammaln(p) + special.gammaln(50 * p + 1) * x,
    "extremes": lambda x, p: (
        np.minimum(x, 0.1) + np.maximum(x, p) * x.max(axis=0) - x.min(axis=1, keepdims=True)
    ),
    "sums": lambda x, p: x.sum(axis=0) * x.mean(axis=-1, keepdims=True) + x.sum() * p.mean(),
    "products of matrices": lambda x, p: (
        (x @ SPARSE @ x.T @ x) * (p @ x.T @ KNOWN) + (x @ p)[:, None]
    ),
    "a log determinant": lambda x, p: np.linalg.slogdet(x.T @ x + np.eye(4) * p)[1] * x,
    "quotients": lambda x, p: np.where(KNOWN > 0, x, 0) / p + KNOWN / p + x / KNOWN + 0 / p,
    "sums of sums": lambda x, p: np.exp(((x + p) + x[::-1]).sum(axis=0) / 9) * (x + p),
    "stacks of matrices": lambda x, p: np.stack([x, x * p]) @ np.stack([x.T, KNOWN.T]),
    "indexing": lambda x, p: x[[2, 0, 0], 1:].T.swapaxes(0, 1).ravel() * x.reshape(2, 6)[1, 2],
    "partly known": lambda x, p: np.exp(np.concatenate([x, KNOWN])) * np.concatenate([KNOWN, x]),
    "where": lambda x, p: np.where(KNOWN > 0, x, np.log(p)) * np.full_like(x, 2.0),
    "groups": lambda x, p: np.bincount(np.array([3, 0, 3, 1]), p**2) * x,
    "a value that is not used": lambda x, p: np.stack([np.sqrt(p - 9), p**2])[1] * x,
}


def target_of(expression):
    def log_density(_, point):
        with np.errstate(invalid="ignore"):
            values = expression(*point.values()).ravel()
        return (values * np.linspace(1, 2, len(values))).sum()

    return Target(log_density, None, None)


@pytest.mark.parametrize("expression", EXPRESSIONS.values(), ids=EXPRESSIONS)
def test_a_tape_gives_numpys_value_and_its_slope_at_another_point(expression):
    target = target_of(expression)
    kernel = kernel_of(target, [{name: np.ones_like(one) for name, one in POINT.items()}])

    def in_numpy(flat):
        return target.log_density(np, {"x": flat[:12].reshape(3, 4), "positive": flat[12:]})

    flat = flatten(POINT)
    slopes = [(in_numpy(flat + h) - in_numpy(flat - h)) / 2e-7 for h in 1e-7 * np.eye(16)]
    value, gradient = kernel(flat)
    assert value == pytest.approx(in_numpy(flat), rel=1e-11)
    assert gradient == pytest.approx(slopes, rel=1e-5, abs=1e-8 * abs(value) + 1e-6)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (lambda x, p: np.sin(x), "sin cannot be recorded"),
        (lambda x, p: np.cumsum(x), "cumsum cannot be recorded"),
        (lambda x, p: x if p[0] else -x, "cannot branch"),
        (lambda x, p: np.where(x, 1, p), "cannot branch"),
        (lambda x, p: np.array([p, p]), "has no value"),
    ],
)
def test_what_cannot_be_recorded_is_refused(expression, message):
    with pytest.raises(TypeError, match=message):
        kernel_of(target_of(expression), [POINT])


def test_copies_of_a_kernel_run_side_by_side():
    target = Target(lambda xp, at: xp.exp(at["x"] * at["x"][::-1]).sum(), None, None)
    points = RNG.normal(size=(2, 20_000))
    kernel = kernel_of(target, [{"x": points[0]}])
    ones = np.ones((1, 20_000))
    inside = stretched(Stretch(0 * ones[0], ones[0], ones, np.ones(1), [kernel], 0 * ones[0]))

    def values(point):
        own = inside.copy()
        return {own(point)[0] for _ in range(300)}

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(values, points)) == [{kernel(point)[0]} for point in points]


def test_a_new_process_with_another_model_compiles_nothing(tmp_path):
    script = (
        "import sys, numpy as np\n"
        "from homewater.inference.gradients.flat import kernel_of\n"
        "from homewater.inference.posterior import Target\n"
        "target = Target(lambda xp, at: getattr(xp, sys.argv[1])(at['x']).sum(), None, None)\n"
        "print(kernel_of(target, [{'x': np.ones(int(sys.argv[2]))}]).function.cache_hits)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    hits = [
        subprocess.check_output([sys.executable, "-c", script, *model], env=environment, text=True)
        for model in (["exp", "3"], ["log", "50"])
    ]
    assert hits == ["0\n", "1\n"]


def over(function, values):
    """The tape's value and slope at each."""
    kernel = kernel_of(
        Target(lambda _, at: function(at["x"]).sum(), None, None), [{"x": np.ones(1)}]
    )
    return np.array([np.hstack(kernel(np.array([x]))) for x in values])


def test_exp_and_log_are_numpys_to_the_last_digits():
    x = np.concatenate([np.linspace(-707, 708, 10_001), RNG.normal(size=2_000) * 1e-3, [1e-300]])
    for function, at in [(np.exp, x), (np.expm1, x), (np.log, np.exp(x)), (np.log1p, np.expm1(x))]:
        at = at[at != -1]
        np.testing.assert_allclose(over(function, at)[:, 0], function(at), rtol=1e-15)
    edges = [np.nan, -np.nan, np.inf, -np.inf, 0, -1e4, 1e4]
    with np.errstate(all="ignore"):
        for function in (np.exp, np.expm1, np.log):
            np.testing.assert_allclose(over(function, edges)[:, 0], function(edges), rtol=1e-15)
    assert not np.isfinite(over(np.log1p, [-1, -2, np.nan])[:, 0]).any()


def test_the_normal_distribution_function_and_its_derivative_far_into_the_tail():
    x = np.linspace(-37, 9, 2_001)
    expected = np.column_stack([stats.norm.cdf(x), stats.norm.pdf(x)])
    np.testing.assert_allclose(over(special.ndtr, x), expected, rtol=1e-11)
    np.testing.assert_array_equal(over(special.ndtr, [-1e4, 1e4]), [[0, 0], [1, 0]])


def test_log_gamma_and_its_derivative():
    x = [1e-9, 0.05, 1, 7.5, 100, 1e6]
    expected = np.column_stack([special.gammaln(x), special.digamma(x)])
    assert over(special.gammaln, x) == pytest.approx(expected, rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("shape", [(1, 1, 1), (3, 17, 2), (8, 8, 8), (9, 2, 23), (20, 5, 7)])
def test_products_and_determinants_of_matrices_of_any_size_have_their_textbook_slopes(shape):
    a, b, weights = (RNG.normal(size=np.take(shape, axes)) for axes in ([0, 1], [1, 2], [0, 2]))

    def log_density(xp, at):
        gram = np.eye(len(a)) + at["a"] @ at["a"].T
        return (weights * (at["a"] @ at["b"])).sum() + xp.linalg.slogdet(gram)[1]

    point = {"a": a, "b": b}
    gradient = kernel_of(Target(log_density, None, None), [point])(flatten(point))[1]
    by_a = weights @ b.T + 2 * np.linalg.solve(np.eye(len(a)) + a @ a.T, a)
    np.testing.assert_allclose(gradient, flatten({"a": by_a, "b": a.T @ weights}), atol=1e-11)


@pytest.mark.parametrize("years", [5, 8, 21])
def test_an_impossible_point_leaves_nothing_behind(years):
    """Neighbouring nodes are read together, and some hold what the last point left there."""
    is_open = RNG.random((years, 3)) < 0.7

    def log_density(xp, at):
        logs = xp.log(at["x"]) * is_open
        steps = xp.sqrt(at["x"][1:]) / (2 + logs[:-1] ** 2)
        return (steps * logs[1:]).sum() + xp.linalg.slogdet(np.eye(3) + steps.T @ steps)[1]

    point = {"x": RNG.lognormal(size=(years, 3))}
    kernel = kernel_of(Target(log_density, None, None), [point])
    value, gradient = kernel(flatten(point))
    assert np.isfinite(gradient).all()
    for impossible in (-1, 0, np.inf, np.nan):
        assert not np.isfinite(kernel(np.full(3 * years, impossible))[0])
        assert kernel(flatten(point))[0] == value
        np.testing.assert_array_equal(kernel(flatten(point))[1], gradient)


def test_a_tape_that_is_not_the_model_is_refused():
    scales = iter([1, 1.001])
    target = Target(lambda _, at: (next(scales) * at["positive"] ** 2).sum(), None, None)
    with pytest.raises(RuntimeError, match="where the model gives"):
        kernel_of(target, [POINT])
