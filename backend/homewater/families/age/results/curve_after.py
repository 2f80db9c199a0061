"""A stock-recruit curve for a fit that has none, which forecasts and the long run need.

It is a hockey stick through each draw's own SSB and recruits, and so never promises more recruits
than have been usual. Its deviations are AR(1), so a forecast starts from the latest recruitment.
"""

import numpy as np

from homewater.arrays import Array

KIND = "hockey-stick"
KNEES = 30
MOST_CORRELATION = 0.9


def curve_after(ssb: Array, recruits: Array, rng: np.random.Generator) -> dict[str, Array]:
    """From each year's recruits and their parents' SSB, by (draw, area, year)."""
    log_ssb, years = np.log(ssb), ssb.shape[2]
    low, high = log_ssb.min(axis=2), log_ssb.max(axis=2)

    def errors_at(log_knee: Array) -> Array:
        return np.asarray(np.log(recruits) - np.minimum(log_ssb - log_knee[..., None], 0))

    # The breakpoint is uniform on the log scale between the lowest and the highest SSB.
    misfit = [_fitted(errors_at(low + (high - low) * n / KNEES))[2] for n in np.arange(KNEES) + 0.5]
    chances = -(years - 1) / 2 * np.log(misfit) + rng.gumbel(size=(KNEES, *low.shape))
    log_knee = low + (high - low) * (chances.argmax(axis=0) + rng.random(low.shape)) / KNEES
    errors = errors_at(log_knee)
    variance, rho, _ = (one.mean(axis=1) for one in _fitted(errors))
    level_sd = np.sqrt(variance * np.minimum((1 + rho) / (1 - rho) / years, 1))
    level = rng.normal(errors.mean(axis=2), level_sd[:, None])
    return {
        "recruitment_ceiling": np.exp(level),
        "recruitment_knee": np.exp(log_knee),
        "recruitment_sd": np.sqrt(variance),
        "recruitment_correlation": rho,
        "last_deviation": errors[..., -1] - level,
    }


def _fitted(errors: Array) -> tuple[Array, Array, Array]:
    """Their variance, their autocorrelation, and the squares that it leaves."""
    centred = errors - errors.mean(axis=-1, keepdims=True)
    squares = (centred**2).sum(axis=-1)
    lagged = (centred[..., 1:] * centred[..., :-1]).sum(axis=-1)
    rho = (lagged / squares).clip(-MOST_CORRELATION, MOST_CORRELATION)
    return squares / (errors.shape[-1] - 1), rho, squares * (1 + rho**2) - 2 * rho * lagged
