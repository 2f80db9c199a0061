"""Homewater beside JAGS: the same posterior, and how fast each samples it."""

from dataclasses import replace

import numpy as np
from scipy import stats

from benchmarks.jags import age, cuttlefish, runner, salmon
from homewater.inference.sampling.sampler import sample
from homewater.inference.summaries.convergence import MAX_RHAT, MIN_ESS
from homewater.inference.summaries.rhat_and_ess import rhat_and_ess

FORWARD = {"salmon": salmon.forward, "age": age.forward, "cuttlefish": cuttlefish.forward}
SETTINGS = {"age": age.SETTINGS}  # where the model in JAGS is not the default one
QUANTILES = (0.1, 0.5, 0.9)
FALSE_ALARMS = 0.01  # the chance that equal posteriors are called different, at most
LONG = {"sampler": {"draws": 4000}}


def configured(dataset, changes):
    return dataset.configured(SETTINGS.get(dataset.family.name, {}) | changes)[0]


def ours(dataset, changes):
    """Draws by (chain, draw, cell), and each chain's last point."""
    config = configured(dataset, changes)
    target, last = dataset.family.build(dataset.data, config), []

    def report(points, rng):
        last[:] = [{name: one[n, -1].astype(float) for name, one in points.items()} for n in (0, 1)]
        return target.report(points, rng)

    estimated = sample(replace(target, report=report), config.sampler, 1, lambda _: None)
    # A quantity by unit comes before its sums.
    draws = {one.name: one.matrix() for one in reversed(estimated.report.quantities)}
    return draws, last, estimated.convergence


def in_jags(dataset, points, seconds, kept):
    forward = FORWARD[dataset.family.name](dataset.data, configured(dataset, {}))
    sampled = runner.sample(forward, points, seconds, kept)
    mixing = {name: rhat_and_ess(draws) for name, draws in sampled.draws.items()}
    lowest = {name: float(np.nanmin(mixing[name][1])) for name in forward.reported}
    max_rhat = max(float(np.nanmax(rhat)) for rhat, _ in mixing.values())
    return sampled.draws, {
        "seconds": sampled.seconds,
        "iterations": sampled.iterations,
        "max_rhat": max_rhat,
        "min_ess_bulk": min(lowest.values()),
        "slowest": min(lowest, key=lowest.get),
        "converged": max_rhat <= MAX_RHAT and min(lowest.values()) >= MIN_ESS,
        "ess_per_second": min(lowest.values()) / sampled.seconds,
    }


def gaps(first, second):
    """In each cell, compares the shares of the two samples below three quantiles of both."""
    errors, medians, places = [], [], []
    for name in second:
        pair = first[name], second[name]
        assert pair[0].shape[2] == pair[1].shape[2], name
        pooled = np.concatenate([np.concatenate(one) for one in pair])
        varies = pooled.std(axis=0) > 1e-5 * np.abs(pooled).mean(axis=0)
        pair, pooled = [one[..., varies] for one in pair], pooled[:, varies]
        for share in QUANTILES:
            below = [(one <= np.quantile(pooled, share, axis=0)).astype(float) for one in pair]
            # Draws that all lie to one side have no ESS, and are as far off as can be.
            ess = [np.nan_to_num(rhat_and_ess(one)[1], nan=np.inf) for one in below]
            error = np.sqrt(share * (1 - share) * (1 / ess[0] + 1 / ess[1]))
            errors.append((below[0].mean(axis=(0, 1)) - below[1].mean(axis=(0, 1))) / error)
            places += [name] * varies.sum()
        middle = [np.median(one, axis=(0, 1)) for one in pair]
        medians.append(np.abs(middle[0] - middle[1]) / pooled.std(axis=0))
    z = np.abs(np.concatenate(errors))
    bound = float(stats.norm.isf(FALSE_ALARMS / 2 / len(z)))
    return {
        "comparisons": len(z),
        "rms_z": float(np.sqrt(np.mean(z**2))),
        "max_z": float(z.max()),
        "max_z_at": places[z.argmax()],
        "max_z_allowed": bound,
        "max_median_gap_in_sd": float(np.concatenate(medians).max()),
        "agree": bool(z.max() <= bound),
    }


def agreement(dataset, seconds, other_model):
    """`other_model` is a small change of settings, which the comparison must be able to see."""
    draws, points, convergence = ours(dataset, LONG)
    theirs, jags = in_jags(dataset, points, seconds, kept=10_000)
    return {
        "homewater": convergence.model_dump(include={"converged", "max_rhat", "min_ess_bulk"}),
        "jags": jags,
        **gaps(draws, theirs),
        "control": {"settings": other_model, **gaps(ours(dataset, LONG | other_model)[0], theirs)},
    }
