"""Apply SAM's estimator to our density, to tell a difference of model from one of method.

SAM maximises Laplace's approximation to the likelihood, and reports the most likely states at that
maximum. Here that is maximised along the stock's size, for which the mean log catchability stands.
"""

import argparse
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

import homewater
from benchmarks.real_stocks import every_stock
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.target import build
from homewater.inference.gradients.flat import flatten, kernel_of
from homewater.inference.sampling.laplace import mode_of

SHIFTS, HELD_TO, NUDGE = np.linspace(-0.6, 0.2, 5), 0.002, 1e-5


def mode_with(target, start, log_q):
    def log_density(xp, point):
        return target.log_density(xp, point) - ((point["log_q"].mean() - log_q) / HELD_TO) ** 2 / 2

    moved = start | {"log_q": start["log_q"] + log_q - start["log_q"].mean()}
    return mode_of(replace(target, log_density=log_density, start=lambda _: moved))


def estimate(stock):
    target, model = build(stock), AgeModel(stock)
    start = mode_of(target)
    density, states = kernel_of(target, [start]), flatten(target.states.order) >= 0

    def likelihood(point):
        flat = flatten(point)
        value, slopes = density(flat)
        curvature = [slopes - density(flat + NUDGE * one)[1] for one in np.eye(len(flat))[states]]
        log_f = model.states(np, point).fishing.log_f
        on_typical_f = (log_f @ stock.fbar_weights).mean()  # the one prior that bears on the size
        return value - on_typical_f - np.linalg.slogdet(np.array(curvature)[:, states])[1] / 2

    levels = start["log_q"].mean() + SHIFTS
    found = [likelihood(mode_with(target, start, level)) for level in levels]
    fine = np.linspace(levels[0], levels[-1], 200)
    best = fine[np.polyval(np.polyfit(levels, found, 3), fine).argmax()]
    ssb = model.states(np, mode_with(target, start, best)).ssb[0]
    return dict(zip(stock.years, ssb, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stocks", nargs="+")
    names = parser.parse_args().stocks
    for case in (one for one in every_stock() if one.name in names):
        dataset = homewater.read("age", case.path)
        ours = estimate(stock_of(dataset.data, dataset.configured(case.config)[0]))
        ratios = np.array([ours[year] / case.ssb[year] for year in ours if year in case.ssb])
        print(
            f"| `{case.name}` | {np.median(np.abs(ratios - 1)):.1%} | {ratios[-1]:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
