"""The age model's density with its SDs and catchabilities integrated out."""

import numpy as np
from scipy import special

from homewater.families.age.target import build
from homewater.inference.gradients.flat import flatten, kernel_of, unflatten


def integrated(model, point):
    """Over each log catchability, in which the density is normal, and each SD, on a grid."""
    kernel, flat = kernel_of(build(model.stock), [point]), flatten(point)
    place = unflatten(np.arange(len(flat)), point)
    q = place["log_q"]

    def without_q(flat):
        value, slopes = kernel(flat)
        curvature = (slopes - kernel(flat + np.isin(range(len(flat)), q))[1])[q]
        return value + (slopes[q] ** 2 / curvature - np.log(curvature)).sum() / 2

    # Given the states, the SDs are independent. Those of F move together, and keep their ratio.
    total = here = without_q(flat)
    for own in [*place["log_observation_sd"], *place["log_noise_sd"], place["log_f_step_sd"]]:
        moves = np.outer(np.arange(-2.5, 4, 0.05), np.isin(range(len(flat)), own))
        total += special.logsumexp([without_q(flat + move) - here for move in moves])
    return total
