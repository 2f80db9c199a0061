"""Observations beside the model's draws of them. Every check of a fit starts from these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln

from homewater.arrays import Array

Kind = Literal["index", "catch", "share", "count", "process"]

LEAST_EXPECTED = 1  # a count or a sampled share below this has no useful residual


class Cells(NamedTuple):
    """By observation."""

    series: Sequence[str]  # an age, a unit or a route
    years: Array
    observed: Array

    def where(self, kept: Array) -> "Cells":
        return Cells(np.array(self.series)[kept].tolist(), self.years[kept], self.observed[kept])


class Links(NamedTuple):
    """Each error is correlated with one that comes before it, and through that with the rest."""

    before: Array  # by observation: the other's place, or its own if there is none
    correlation: Array  # by (draw, observation)

    def decorrelated(self, errors: Array) -> Array:
        """What is new in each, given those before it. Both are in SDs."""
        new = errors - self.correlation * errors[:, self.before]
        return np.asarray(new / np.sqrt(1 - self.correlation**2))

    def correlated(self, new: Array) -> Array:
        errors = new * np.sqrt(1 - self.correlation**2)
        for place, before in enumerate(self.before.tolist()):
            errors[:, place] += self.correlation[:, place] * errors[:, before]
        return np.asarray(errors)


@dataclass(frozen=True)
class Source:
    """Arrays are by (draw, observation). An index or a catch is on the log scale."""

    name: str
    kind: Kind
    cells: Cells
    mean: Array
    sd: Array
    replicates: Array
    log_likelihood: Array  # by (draw, term); a term may hold several observations
    log_likelihood_at_mean: float
    all_observed: Array  # with those that have no residual
    links: Links | None = None

    @property
    def is_log(self) -> bool:
        return self.kind in ("index", "catch")

    @property
    def values(self) -> Array:
        return np.log(self.cells.observed) if self.is_log else self.cells.observed

    def standardised(self, values: Array) -> Array:
        """Close to independent and standard normal, if the model is right."""
        if self.kind != "share":
            errors = np.asarray((values - self.mean) / self.sd)
            return self.links.decorrelated(errors) if self.links else errors
        # A small share is as skewed as a gamma variable, whose cube root is nearly normal.
        weight = self.mean * (self.mean * (1 - self.mean) / self.sd**2 - 1)
        root = np.cbrt(values / self.mean) - 1 + (1 - self.mean) / (9 * weight)
        return np.asarray(3 * root * self.mean / self.sd)


def lognormal(
    name: str,
    kind: Kind,
    cells: Cells,
    log_mean: Array,
    sd: Array,
    rng: np.random.Generator,
    links: Links | None = None,
) -> Source:
    logs, sd = np.log(cells.observed), np.broadcast_to(sd, log_mean.shape)
    links = links or Links(np.arange(len(logs)), np.zeros((1, len(logs))))

    def density(mean: Array, sd: Array, rho: Array) -> Array:
        new = Links(links.before, rho).decorrelated((logs - mean) / sd)
        return np.asarray(-(new**2) / 2 - np.log(sd * np.sqrt(2 * np.pi * (1 - rho**2))) - logs)

    parts = log_mean, sd, links.correlation
    at_mean = float(density(*(one.mean(axis=0, keepdims=True) for one in parts)).sum())
    replicates = log_mean + sd * links.correlated(rng.normal(size=log_mean.shape))
    return Source(
        name, kind, cells, log_mean, sd, replicates, density(*parts), at_mean, cells.observed, links
    )


def dirichlet(
    name: str, cells: Cells, sample: Array, weights: Array, rng: np.random.Generator
) -> Source:
    """`sample` numbers the observations that are shares of one whole."""
    sample = np.unique(sample, return_inverse=True)[1]
    member = csr_array((np.ones(len(sample)), (np.arange(len(sample)), sample)))

    def density(weights: Array) -> Array:
        each = (weights - 1) * np.log(cells.observed) - gammaln(weights)
        return np.asarray(each @ member + gammaln(weights @ member))

    size, gammas = (weights @ member)[:, sample], rng.gamma(weights)
    mean, replicates = weights / size, gammas / (gammas @ member)[:, sample]
    sd = np.sqrt(mean * (1 - mean) / (size + 1))
    kept = (weights.mean(axis=0) >= LEAST_EXPECTED) & (sd > 0).all(axis=0)
    return Source(
        name,
        "share",
        cells.where(kept),
        mean[:, kept],
        sd[:, kept],
        replicates[:, kept],
        density(weights),
        float(density(weights.mean(axis=0)).sum()),
        cells.observed,
    )


def counts(
    name: str,
    cells: Cells,
    expected: Array,
    log_likelihood: Array,
    at_mean: float,
    rng: np.random.Generator,
) -> Source:
    """Replicated as Poisson, which is close for sums of rare events. The likelihood is exact."""
    kept = expected.mean(axis=0) >= LEAST_EXPECTED
    mean = np.maximum(expected[:, kept], 1e-9)
    return Source(
        name,
        "count",
        cells.where(kept),
        mean,
        np.sqrt(mean),
        rng.poisson(mean),
        log_likelihood,
        at_mean,
        cells.observed,
    )


def process(
    name: str, series: Sequence[str], years: Array, errors: Array, rng: np.random.Generator
) -> Source:
    """A model's own standard normal errors. They are checked as residuals are, but are no data."""
    cells, replicates = Cells(series, years, np.zeros(len(years))), rng.normal(-errors)
    return Source(
        name, "process", cells, -errors, np.ones(1), replicates, errors[:, :0], 0, years[:0]
    )
