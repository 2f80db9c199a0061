import numpy as np
import pytest

from homewater.inference.gradients.flat import kernel_of
from homewater.inference.gradients.native import in_model
from homewater.inference.posterior import Target
from homewater.inference.sampling.stretch import stretch_for, stretched


def test_the_flattest_directions_are_lengthened_to_match_the_next():
    rng = np.random.default_rng(2)
    turn = np.linalg.qr(rng.normal(size=(16, 16)))[0]
    precision = turn * np.r_[0.01, 0.05, 0.3, np.linspace(1, 3, 13)] @ turn.T * 100
    stretch = stretch_for(lambda x: (0, -precision @ x), rng.normal(size=(3, 16)), 3)
    sd = precision.diagonal() ** -0.5
    values, vectors = np.linalg.eigh(precision * np.outer(sd, sd))
    np.testing.assert_allclose(abs(stretch.directions @ vectors[:, :3]), np.eye(3), atol=1e-5)
    np.testing.assert_allclose(values[:3] * stretch.factors**2, values[3], rtol=1e-5)


def test_a_stretch_gives_the_density_at_the_point_that_is_recorded():
    def log_density(xp, at):
        x = at["x"]
        return -((x[1:] - x[:-1]) ** 2).sum() * 50 - xp.exp(x).sum() - (x**2).sum()

    centre, point = np.random.default_rng(1).normal(size=(2, 16)) / 10
    kernel = kernel_of(Target(log_density, None, None), [{"x": centre}])
    stretch = stretch_for(kernel, centre[None], 3)
    inside = stretched(stretch)
    assert stretch.from_model(in_model(inside, point)) == pytest.approx(point, abs=1e-5)
    assert inside(point)[0] == pytest.approx(kernel(in_model(inside, point))[0], rel=1e-6)
    slopes = [(inside(point + h)[0] - inside(point - h)[0]) / 2e-6 for h in 1e-6 * np.eye(16)]
    assert inside(point)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-5)


def test_a_gradient_that_is_not_finite_gives_no_stretch():
    assert stretch_for(lambda x: (0, x * np.nan), np.zeros((2, 8)), 2) is None
