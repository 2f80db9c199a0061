import numpy as np
import pytest
from scipy import special

from homewater.inference.gradients.jacobian import linearised
from homewater.inference.gradients.traced import Traced

POINT = np.array([0.3, -1.2, 0, 2.5, 0.7, -0.1])
EXPRESSIONS = {
    "linear": lambda x: np.concatenate([2 * x[1:] - x[:-1] + 1, np.ones(2), x[:1]]),
    "no steps": lambda x: 3 * x[::-1] - 1,
    "nested": lambda x: np.log(np.exp(x[1:]) + np.exp(-np.exp(x[:-1]))) - x[0],
    "two inputs": lambda x: x * x[::-1] / (2 + x**2) + x * x,
    "through a sum": lambda x: special.ndtr(x) * np.tanh(x).sum(),
}


@pytest.mark.parametrize("expression", EXPRESSIONS.values(), ids=EXPRESSIONS)
def test_it_gives_numpys_values_and_the_slopes_of_differences(expression):
    values, slopes = linearised(expression(Traced.point(len(POINT))), POINT)
    expected = [(expression(POINT + h) - expression(POINT - h)) / 2e-5 for h in 1e-5 * np.eye(6)]
    np.testing.assert_allclose(values, expression(POINT), atol=1e-13)
    np.testing.assert_allclose(slopes.toarray().T, expected, atol=1e-8)


def test_a_step_on_whole_matrices_is_refused():
    square = Traced.point(4).reshape(2, 2)
    with pytest.raises(TypeError, match="no sparse slopes"):
        linearised(np.linalg.slogdet(square.T @ square)[1] * np.ones(2), POINT[:4])
