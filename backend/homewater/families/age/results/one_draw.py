"""Everything that is reported, from one draw of the coordinates."""

from collections import defaultdict

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import ESTIMATED
from homewater.families.age.inputs.tags import Tags
from homewater.families.age.model.density import AgeModel, States, without_tags
from homewater.families.age.model.life_cycle import total
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.model.tags import reporting_rates, tag_fates
from homewater.families.age.results.expected import Expected
from homewater.families.tagging.model.recoveries import tag_likelihood
from homewater.inference.posterior import Point, chains_and_draws


def derived_draws(
    model: AgeModel, expected: Expected, points: Point, rng: np.random.Generator
) -> dict[str, Array]:
    """By draw first, from points by (chain, draw). Those named `area_` are by (area, year)."""
    columns = defaultdict(list)
    for draw in np.ndindex(chains_and_draws(points)):
        point = {name: values[draw].astype(float) for name, values in points.items()}
        states = model.states(np, point, without_tags)
        parts = _stock(model, states) | _noise(model, states, rng) | _recruits(model, states, rng)
        parts["counted"] = expected.counted(states)
        if np.any((errors := states.observed.normals).outliers):
            parts["outlying"] = errors.outlier_chances().astype(np.float32)
        if "log_mortality_scale" in point:
            parts["mortality_scale"] = np.exp(point["log_mortality_scale"][0])
        if model.stock.tags:
            parts |= _tags(model, states, point)
        for name, value in parts.items():
            columns[name].append(value)
    return {name: np.array(columns.pop(name)) for name in list(columns)}


def _stock(model: AgeModel, states: States) -> dict[str, Array]:
    stock, biology, end = model.stock, model.stock.biology, len(model.stock.catch_years)
    # The whole stock's F weights each area by its fish of the ages of mean F.
    fish = states.numbers[:, :end] @ stock.fbar_weights
    factor = states.effort.factor if states.effort else np.ones_like(fish)
    area_fbar = states.f[:, :end] @ stock.fbar_weights
    return {
        "numbers": states.numbers[:, -1],
        "numbers_at_age": states.numbers.sum(axis=0),
        "caught_at_age": states.caught.sum(axis=0),
        "area_fbar": area_fbar,
        "area_ssb": states.ssb,
        "area_recruits": states.numbers[..., 0],
        "area_catch": total(states.caught, biology.catch_weight)[:, :end],
        "fbar": np.average(area_fbar, axis=0, weights=fish),
        "ssb": states.ssb.sum(axis=0),
        "recruits": states.numbers[..., 0].sum(axis=0),
        "effort_spread": factor / np.average(factor, axis=0, weights=fish),
        "selectivity": states.selectivity[:end],
        "movement": states.movement,
        **states.fishing.parameters,
    }


def _noise(model: AgeModel, states: States, rng: np.random.Generator) -> dict[str, Array]:
    name = "recruitment_step_sd" if model.stock.recruits_walk else "recruitment_sd"
    parts = {name: states.noise_sds[0], **states.observed.parameters}
    if model.stock.config.survival_sd == ESTIMATED:
        parts["survival_sd"] = states.noise_sds[model.stock.processes.noise_sds.of_each]
    return parts | ({"area_step_sd": states.effort.steps.draw_sd(rng)} if states.effort else {})


def _recruits(model: AgeModel, states: States, rng: np.random.Generator) -> dict[str, Array]:
    source, config = states.recruiting.source, model.stock.config
    if source is None:
        return {}
    parts = {
        "recruitment_correlation": states.recruiting.correlation,
        "last_deviation": states.recruiting.deviations[:, -1],
    }
    if isinstance(source, Curve):
        parts |= {
            "recruitment_ceiling": source.ceiling[:, 0],
            "recruitment_knee": source.knee[:, 0],
        }
        if config.recruitment == "beverton-holt":
            compensation = model.recruitment.curves.compensation(source)[:, 0]
            parts["steepness"] = compensation / (compensation + 4)
        return parts
    return parts | {
        "eggs": source.eggs,
        "larvae": source.larvae,
        "juveniles": source.numbers,
        "surveyed": model.surveyed(np, source, states.f, states.natural_mortality),
        "age_0": source.numbers[0, :, -1],
        "age_2": states.numbers[..., 1].sum(axis=0),
        "max_survival": source.max_survival,
        "capacity": source.capacity,
        "autumn_sd": np.array(config.nurseries.autumn_sd or source.autumn.draw_sd(rng)),
    }


def _tags(model: AgeModel, states: States, point: Point) -> dict[str, Array]:
    tags = model.stock.tags
    assert tags is not None
    expected = tags.visits.released[tags.visits.cohort, None] * tag_chances(tags, states, point)
    return {
        "reporting_rate": reporting_rates(np, tags, point)[0],
        "tag_recoveries": tags.by_route(expected),
    }


def tag_chances(tags: Tags, states: States, point: Point) -> Array:
    reporting = reporting_rates(np, tags, point)[0]
    survival, seen = tag_fates(np, tags, states.f, states.natural_mortality, reporting)
    return tag_likelihood(states.movement[None], survival, seen, tags.visits).chances
