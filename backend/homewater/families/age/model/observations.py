"""The catch and the indices around the fish that they count: catchabilities, errors and zeros."""

from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor, normal_below
from homewater.families.age.inputs.fitted_series import Series
from homewater.families.age.inputs.sharing import Sharing
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.counting import Counting
from homewater.families.age.model.sds import log_sd_prior, sd_of
from homewater.families.distributions import proportion
from homewater.inference.normals import NONE, Chains, Normals

CATCH_SD_GUESS, INDEX_SD_GUESS = 0.2, 0.4
RECORDED_ODDS = 19  # the prior of a series' share of values that are 0 unseen is Beta(1, this)


class Observed(NamedTuple):
    log_mean: Tensor  # by cell
    normals: Normals  # of the values above 0, each over its `scale`
    log_density: Tensor  # without those
    parameters: dict[str, Tensor]


class Observations:
    """The cells are the values above 0, then the nursery indices, and then the zeros."""

    def __init__(self, stock: Stock) -> None:
        self.config = stock.config
        seen = [(one, row) for one in stock.series for row in np.flatnonzero(one.seen).tolist()]
        zeros = [(one, row) for one in stock.series for row in _zeros(one)]
        nursed, self._juveniles = _nursery_cells(stock)
        self.cells, self.count = [*seen, *nursed, *zeros], len(seen) + len(nursed)
        self.counting, self._counted = Counting(stock, [*seen, *zeros]), len(seen)
        series = [one for one, _ in self.cells]
        self.logs = np.log(
            [one.values[row] or one.values[one.seen].min() for one, row in self.cells]
        )

        self.q_groups = _estimated([one.q_group for one in series])
        self._log_known_q = np.log([one.known_q for one in series])
        self.sd_groups = _estimated([None if one.known_sd else one.sd_group for one in series])
        of_catch = {one.sd_group for one in series if not one.fleet}
        self.sd_guess = np.array(
            [CATCH_SD_GUESS if one in of_catch else INDEX_SD_GUESS for one in self.sd_groups.names]
        )
        self.scale = _scales(self.cells, self.sd_groups.of_each)
        self._outliers = np.array([one.outlier_share for one in series[: self.count]])
        before, links = _links(stock.series, self.cells[: self.count])
        self.link_groups = list(dict.fromkeys(name for own in links for name in own))
        numbered = [list(map(self.link_groups.index, own)) for own in links]
        self.chains = Chains(self.sd_groups.of_each[: self.count], before, numbered)
        self.with_zeros = Sharing.of([one.name for one, _ in zeros])
        self._seen_there = np.array(
            [sum(one.name == name for one, _ in seen) for name in self.with_zeros.names]
        )

    def start(self, counted: Array) -> dict[str, Array]:
        """From a guess of what each cell counts."""
        own = self.q_groups.of_each != NONE
        group, residuals = self.q_groups.of_each[own], (self.logs - np.log(counted))[own]
        point = {
            "log_q": np.bincount(group, residuals) / np.bincount(group),
            "log_observation_sd": np.log(self.sd_guess),
            "observation_correlation": np.zeros(len(self.link_groups)),
            "unrecorded_share": np.full(len(self.with_zeros.names), -np.log(RECORDED_ODDS)),
        }
        return {name: values for name, values in point.items() if len(values)}

    def with_juveniles(self, xp: ModuleType, counted: Tensor, juveniles: Tensor) -> Tensor:
        """In the order of the cells."""
        if not len(self._juveniles):
            return counted
        nursed = juveniles.ravel()[self._juveniles]
        return xp.concatenate([counted[: self._counted], nursed, counted[self._counted :]])

    def observed(self, xp: ModuleType, point: Mapping[str, Tensor], counted: Tensor) -> Observed:
        """Log catchability has a flat prior."""
        log_q, log_sd = (point.get(name, np.zeros(0)) for name in ("log_q", "log_observation_sd"))
        rho, rho_prior = proportion(xp, point.get("observation_correlation", np.zeros(0)))
        log_density = log_sd_prior(xp, self.config, log_sd, self.sd_guess) + rho_prior.sum()
        # The last of each is for the cells where it is known.
        log_q = xp.concatenate([log_q, np.zeros(1)])
        sd = xp.concatenate([sd_of(xp, self.config, log_sd), np.ones(1)])
        log_mean = xp.log(counted) + log_q[self.q_groups.of_each] + self._log_known_q
        errors = (self.logs - log_mean) / self.scale
        parameters = {
            "catchability": xp.exp(log_q[:-1]),
            "observation_sd": sd[:-1],
            "observation_correlation": rho,
        }
        if self.with_zeros.names:
            # A zero is a value below the smallest seen, or else one that was never recorded.
            share, prior = proportion(xp, point["unrecorded_share"])
            below = normal_below(
                xp, errors[self.count :] / sd[self.sd_groups.of_each[self.count :]]
            )
            unrecorded = share[self.with_zeros.of_each]
            log_density += xp.log(unrecorded + (1 - unrecorded) * below).sum()
            log_density += (prior + (RECORDED_ODDS - 1 + self._seen_there) * xp.log1p(-share)).sum()
            parameters["unrecorded_share"] = share
        normals = self.chains.normals(xp, errors[: self.count], sd, rho)
        normals = normals._replace(outliers=self._outliers)
        return Observed(log_mean, normals, log_density, parameters)


def nursery_group(age: int) -> str:
    return f"Nurseries@{age}-group"


def nursery_source(age: int) -> str:
    return f"Nurseries, {age}-group"


def _zeros(one: Series) -> list[int]:
    return [] if one.below is None else np.flatnonzero(one.below).tolist()


def _nursery_cells(stock: Stock) -> tuple[list[tuple[Series, int]], Array]:
    """Also their places among the juveniles."""
    if not (grounds := stock.grounds):
        return [], np.zeros(0, int)
    cells = []
    for age, nursery, row in np.argwhere(grounds.indices > 0).tolist():
        values, group = grounds.indices[age, nursery], nursery_group(age)
        name, label = nursery_source(age), grounds.names[nursery]
        cells.append((Series(name, label, values, np.zeros(0), q_group=group, sd_group=group), row))
    return cells, np.flatnonzero(grounds.indices > 0)


def _estimated(names: Sequence[str | None]) -> Sharing:
    """`NONE` for a cell with no name."""
    distinct = sorted({name for name in names if name})
    place = {name: number for number, name in enumerate(distinct)}
    return Sharing(distinct, np.array([place[name] if name else NONE for name in names]))


def _scales(cells: Sequence[tuple[Series, int]], group: Array) -> Array:
    """Each cell's SD if it is known, or else its SD over that of its group."""
    given = np.array([np.nan if one.given_sd is None else one.given_sd[row] for one, row in cells])
    scale = np.where(np.isnan(given), [one.known_sd or 1 for one, _ in cells], given)
    for number in range(group.max() + 1):
        if (own := (group == number) & ~np.isnan(given)).any():
            scale[own] /= np.exp(np.log(given[own]).mean())
    return scale


def _links(
    series: Sequence[Series], cells: Sequence[tuple[Series, int]]
) -> tuple[Array, list[list[str]]]:
    """For each cell, the next younger that was seen in its year, and the correlations between."""
    place = {(one.name, row): number for number, (one, row) in enumerate(cells)}
    before, links = np.full(len(cells), NONE), [list[str]() for _ in cells]
    for source in dict.fromkeys(one.source for one in series):
        own = [one for one in series if one.source == source]
        # An age with too few values has no series, and is still a step between its neighbours.
        gaps = np.diff([one.age or 0 for one in own], append=own[-1].age or 0).tolist()
        for row in range(len(own[0].values)):
            last, between = NONE, list[str]()
            for one, gap in zip(own, gaps, strict=True):
                if (number := place.get((one.name, row))) is not None:
                    if last != NONE:
                        before[number], links[number] = last, between
                    last, between = number, []
                last, between = (last, between + [one.link] * gap) if one.link else (NONE, [])
    return before, links
