"""Answers questions about one tagging fit."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.mortality import baranov
from homewater.families.movement import isotropic, move_names, position_of
from homewater.families.protocol import Fitted
from homewater.families.tagging import requests
from homewater.families.tagging.cohorts import in_words
from homewater.families.tagging.comparison import variants
from homewater.families.tagging.config import TaggingConfig
from homewater.families.tagging.data import TagData
from homewater.families.tagging.design import Sea, design_curves, design_rows
from homewater.families.tagging.goodness import Goodness
from homewater.families.tagging.prepare import prepare
from homewater.families.tagging.report import centred, yearly
from homewater.formats.problems import Findings, Place, listed, year_spans
from homewater.inference.summary import quantiles_of

RECENT_YEARS = 5
NEGLIGIBLE = 1e-9  # a search ends near a share of 0, and not on it
POOR_FIT = 4  # an overdispersion above this points to a wrong model (Burnham and Anderson 2002)
LEAST_PRIOR_WEIGHT = 0.5  # a smaller one has a spike at 0, which is slow to sample


class Advisor:
    def __init__(self, fitted: Fitted[TagData, TaggingConfig]) -> None:
        self.fitted, self.state = fitted, fitted.state()
        self.tagged = prepare(fitted.data, fitted.config)
        self.goodness = Goodness(*self.state["goodness"].tolist())
        self.moves = self.state["movement"].astype(float)  # by (draw, matrix, from, to)
        self.typical = self.state["typical_movement"]  # the maximum, or the posterior mean
        self.typical_year = yearly(self.tagged, self.typical)
        self._recent_f = self.tagged.rates(self.tagged.chosen)[:, -RECENT_YEARS:].mean(axis=1)

    def results(self, _: requests.Nothing) -> requests.Results:
        cohorts = self.tagged.cohorts
        return requests.Results(
            **dict(self.fitted.marks),
            method=self.fitted.config.method,
            released=int(cohorts.visits.released.sum()),
            recovered=int(cohorts.visits.recovered.sum()),
            counted=cohorts.counted,
            movement=self._estimates("movement"),
            reporting_rates=self._estimates("reporting_rate"),
            models=self.models(),
            chi_squared=self.goodness.chi_squared,
            degrees_of_freedom=max(int(self.goodness.freedom), 0),
            p_value=self.goodness.p_value,
            overdispersion=self.goodness.overdispersion,
            notes=list(self._notes()),
        )

    def models(self) -> list[requests.Model]:
        logs, parameters = self.state["models"].T
        qaic = -2 * logs / self.goodness.overdispersion + 2 * parameters
        return [
            requests.Model(
                number=number,
                **variant._asdict(),
                parameters=int(parameters[n]),
                log_likelihood=logs[n],
                qaic=qaic[n],
                delta_qaic=qaic[n] - qaic.min(),
                fitted=variant == self.tagged.chosen,
            )
            for n, (variant, number) in enumerate(variants(self.tagged).items())
        ]

    def projection(self, request: requests.Release) -> requests.Projection:
        areas = self.tagged.areas
        [home] = self._positions([request.area or areas[0]], "area")
        draws, typical = (
            self._followed(moves, home, request.years) for moves in (self.moves, self.typical[None])
        )
        fish = request.released * centred(self.tagged, draws, typical[0])
        rows = [
            requests.Whereabouts(
                year=year + 1,
                area=areas[area],
                alive=quantiles_of(fish[:, year, 0, area]),
                caught=quantiles_of(fish[:, year, 1, area]),
            )
            for year, area in np.ndindex(request.years, len(areas))
        ]
        return requests.Projection(**dict(self.fitted.marks), area=areas[home], years=rows)

    def _followed(self, moves: Array, home: int, years: int) -> Array:
        """Shares by (draw, year, alive or caught, area), from the first season, at recent F."""
        config, calendar = self.tagged.config, self.tagged.calendar
        alive = (1 - config.initial_tag_loss) * np.eye(moves.shape[-1])[[home]]
        fishing, other = self._recent_f[:, None] * self.state.get("f_factor", 1)
        found, first_moves = [], config.movement_timing == "before"
        for _ in range(years):
            caught = np.zeros(1)
            for season in range(calendar.per_year):
                matrix, length = (
                    moves[:, season % moves.shape[1]],
                    sum(calendar.years_of(season).values()),
                )
                survival, taken = baranov(np, fishing * length, (other + self.tagged.loss) * length)
                alive = (alive[:, None] @ matrix)[:, 0] if first_moves else alive
                caught, alive = caught + alive * taken, alive * survival
                alive = alive if first_moves else (alive[:, None] @ matrix)[:, 0]
            found.append(np.stack(np.broadcast_arrays(alive, caught), axis=1))
        return np.stack(found, axis=1)

    def movement_prior(self, request: requests.PriorRequest) -> requests.MovementPrior:
        """For each origin, a Dirichlet with the mean and summed variance of a year's moves."""
        kept = list(dict.fromkeys(self._positions(request.areas or self.tagged.areas, "areas")))
        names, among = [self.tagged.areas[n] for n in kept], np.ix_(kept, kept)
        draws, typical = yearly(self.tagged, self.moves)[:, *among], self.typical_year[among]
        within = typical.sum(axis=1, keepdims=True)
        draws, mean = draws / draws.sum(axis=2, keepdims=True), typical / np.maximum(within, 1e-12)
        variance = draws.var(axis=0).sum(axis=1, keepdims=True)
        # A row with no movement at all says nothing of its spread, so it takes the draws' mean.
        mean = np.where(mean.max(axis=1, keepdims=True) > 0.999, draws.mean(axis=0), mean)
        size = (mean * (1 - mean)).sum(axis=1, keepdims=True) / np.maximum(variance, 1e-12) - 1
        weights = np.where(draws.any(axis=0), (size * mean).clip(LEAST_PRIOR_WEIGHT, 1e8), 0)
        prior = {
            move: float(f"{w:.4g}") for move, w in zip(move_names(names), weights.flat, strict=True)
        }
        notes = ["Leave these tags out of the age-structured data, or they count twice."]
        if left := [name for name in self.tagged.areas if name not in names]:
            notes.append(
                f"Up to {1 - within.min():.0%} of an area's fish leave for "
                f"{listed(left)} in a year. The prior is for those that do not."
            )
        if caveat := self.fitted.marks.caveat():
            notes.append(f"This prior comes from a tagging fit that is marked: {caveat}.")
        lines = [
            f"{json.dumps(move, ensure_ascii=False)} = {weight}" for move, weight in prior.items()
        ]
        configuration: dict[str, Any] = {
            "areas": {
                "structure": "estimated",
                "connectivity": None,
                "matrix": None,
                "prior": prior,
            }
        }
        return requests.MovementPrior(
            **dict(self.fitted.marks),
            configuration=configuration | {"simulated": True}
            if self.fitted.marks.simulated
            else configuration,
            toml="\n".join(
                [*["simulated = true"] * self.fitted.marks.simulated, "[areas.prior]", *lines, ""]
            ),
            notes=notes,
        )

    def design(self, request: requests.DesignRequest) -> requests.Design:
        tagged, moves = self.tagged, self.typical_year
        if request.connectivity:
            moves = isotropic(request.connectivity, len(tagged.areas))
        moves = np.where(moves > NEGLIGIBLE, moves, 0)
        moves /= moves.sum(axis=1, keepdims=True)
        fishing, other = self._recent_f
        sea = Sea(
            tagged.areas, moves, fishing, other + tagged.loss, 1 - tagged.config.initial_tag_loss
        )
        rows = list(design_rows(sea, request, self.fitted.seed))
        marks = self.fitted.marks.model_copy(update={"simulated": True})
        figure = design_curves(tagged.areas, rows).finished("design", "Tag design", marks)
        return requests.Design(**dict(marks), rows=rows, figure=figure)

    def design_table(self, settings: Mapping[str, Any]) -> tuple[str, list[str]]:
        figure = self.design(requests.DesignRequest.model_validate(settings)).figure
        return figure.csv, [
            self.headline(),
            f"The design study takes the F of {year_spans(self.tagged.years[-RECENT_YEARS:])}.",
        ]

    def headline(self) -> str:
        staying, areas = self.quantiles("yearly_movement")[0, ..., 2].diagonal(), self.tagged.areas
        visits = self.tagged.cohorts.visits
        return (
            f"Of the {int(visits.released.sum()):,} tagged fish in the fit, "
            f"{int(visits.recovered.sum()):,} were "
            "recovered. After a year, the share that is still in its area ranges from "
            f"{staying.min():.0%} in {areas[int(staying.argmin())]} to {staying.max():.0%} in "
            f"{areas[int(staying.argmax())]}."
        )

    def quantiles(self, quantity: str) -> Array:
        """Of movement, by (matrix, from, to, quantile)."""
        rows = [row[5:] for row in self.fitted.summary().rows if row.quantity == quantity]
        return np.reshape(rows, (-1, *self.typical_year.shape, len(rows[0])))

    def _positions(self, names: Sequence[str], key: str) -> list[int]:
        findings = Findings()
        found = [
            position_of(name, self.tagged.areas, Place(column=key), findings) for name in names
        ]
        findings.raise_errors()
        return found

    def _estimates(self, quantity: str) -> list[requests.Estimate]:
        summary = self.fitted.summary()
        return [
            requests.Estimate(
                unit=row.unit,
                maximum_likelihood=summary.of(f"{quantity}_ml", row.unit)[0].q50,
                quantiles=list(row[5:]),
            )
            for row in summary.rows
            if row.quantity == quantity
        ]

    def _notes(self) -> Iterator[str]:
        fit, counted = self.goodness, self.tagged.cohorts.counted
        yield from (in_words(reason, fish) for reason, fish in counted.items() if fish)
        if fit.p_value is None:
            yield "Too few recoveries to test the fit, so no overdispersion is allowed for."
            return
        p = "p < 0.001" if fit.p_value < 0.001 else f"p = {fit.p_value:.2g}"
        use = "QAIC and the intervals allow" if self.fitted.config.overdispersion else "QAIC allows"
        yield (
            f"The fullest model has χ² = {fit.chi_squared:,.1f} on {fit.freedom:,.0f} degrees of "
            f"freedom ({p}). {use} for an overdispersion of {fit.overdispersion:.2f}."
        )
        if fit.overdispersion > POOR_FIT:
            yield "That is a poor fit: check the model, and the mortality that it is given."
