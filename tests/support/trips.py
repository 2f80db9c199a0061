"""Simulated fishing trips. Over the years the fleet moves to richer places and larger engines."""

import numpy as np
from scipy.special import expit

LOG_SD = 0.8


def simulated(rng, count, years=6, rectangles=5):
    """CSV text, and each year's true mean rate over all months, rectangles and engines."""
    effects = [rng.normal(0, 0.4, (size, 2)) for size in (years, 12)]
    effects += [np.linspace([-0.7, -0.7], [0.7, 0.7], size) for size in (rectangles, 13)]
    year, month = rng.integers(years, size=count), rng.integers(12, size=count)
    drift = 0.3 + 0.4 * year / years
    place = np.where(rng.random(count) < 0.5, rng.integers(rectangles, size=count), -1)
    place = np.where(place < 0, rng.binomial(rectangles - 1, drift), place)
    engine = rng.integers(13, size=count)
    logit, log_mean = sum(
        one[codes] for one, codes in zip(effects, (year, month, place, engine), strict=True)
    ).T
    hours = rng.uniform(2, 40, count).round(1)
    catch = hours * rng.lognormal(2 + log_mean, LOG_SD) * (rng.random(count) < expit(logit))
    lines = [
        f"{1992 + y},{m + 1},{27 + p // 10}E{p % 10},{100 + 40 * e},{h},{c:.6g}"
        for y, m, p, e, h, c in zip(year, month, place, engine, hours, catch, strict=True)
    ]
    grid = [sum(np.ix_(*(one[:, part] for one in effects))) for part in range(2)]
    truth = (expit(grid[0]) * np.exp(2 + grid[1] + LOG_SD**2 / 2)).mean(axis=(1, 2, 3))
    return "\n".join(["year,month,rectangle,power,hours,catch", *lines, ""]), truth
