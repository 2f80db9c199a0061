"""No setting for areas, nurseries or tags is accepted and ignored."""

import numpy as np
import pytest

from homewater.families.age.config.spatial import AreaSettings, NurserySettings, TagSettings
from tests.support import age_stock, spatial_stock

BETA = {"reporting_rate": 0.8, "reporting_variance": 0.01}
KNOWN = {"reporting": "fixed", "reporting_rate": 0.8}
# Each setting with a value, and any others of its group that it needs.
CHANGES = {
    "areas.structure": ("single", {}),
    "areas.connectivity": (0.3, {"connectivity": 0.2}),
    "areas.matrix": (
        "East>North = 0.1; East>West = 0.1; North>East = 0.1; North>West = 0.1; West>East = 0.2; "
        "West>North = 0.1",
        {},
    ),
    "areas.prior": ({"East>West": 5}, {}),
    "areas.prior_weight": (3, {}),
    "areas.moving_from_age": (3, {}),
    "areas.share_precision": (50, {}),
    "nurseries.use": (False, {}),
    "nurseries.variation": ("R2", {}),
    "nurseries.drift": ("D3", {"drift": "D2"}),
    "nurseries.drift_years": ([2003, 2005], {}),
    "nurseries.max_survival": (0.5, {}),
    "nurseries.max_survival_sd": (0.3, {}),
    "nurseries.age_1_timing": (0.5, {}),
    "nurseries.capacity": (10, {}),
    "nurseries.autumn_sd": (None, {}),
    "nurseries.female_share": (0.6, {}),
    "nurseries.log_fecundity": (5, {}),
    "nurseries.fecundity_exponent": (1, {}),
    "tags.use": (False, {}),
    "tags.reporting": ("by-area", {}),
    "tags.reporting_rate": (0.6, KNOWN),
    "tags.reporting_rates": ({"West": 0.4}, KNOWN),
    "tags.reporting_variance": (0.02, BETA),
    "tags.shedding": (0.1, {}),
    "tags.max_years_at_liberty": (1, {}),
}


def test_the_changes_cover_every_setting():
    groups = {"areas": AreaSettings, "nurseries": NurserySettings, "tags": TagSettings}
    assert set(CHANGES) == {
        f"{name}.{key}" for name, one in groups.items() for key in one.model_fields
    }


@pytest.mark.parametrize("key", CHANGES)
def test_each_setting_changes_the_density(key):
    (group, name), (value, needs) = key.split("."), CHANGES[key]
    models = [spatial_stock.model(**{group: needs | more}) for more in ({}, {name: value})]
    points = [one.start(np.random.default_rng(1)) for one in models]
    if name == "age_1_timing":  # under a constant M, its own start's catchability makes up for it
        points[1] = points[0]
    before, after = (
        one.states(np, point).log_density(np) for one, point in zip(models, points, strict=True)
    )
    assert np.isfinite(after)
    assert after != before


@pytest.mark.parametrize(
    ("variation", "survivals", "capacities"),
    [("R1", 1, 1), ("R2", 4, 1), ("R3", 1, 4), ("R4", 4, 4)],
)
def test_r1_to_r4(variation, survivals, capacities):
    model = spatial_stock.model(nurseries={"variation": variation})
    found = model.states(np, model.start(np.random.default_rng(1))).recruiting.source
    assert (len(set(found.max_survival)), len(set(found.capacity))) == (survivals, capacities)


@pytest.mark.parametrize(
    ("drift", "years"),
    [("D1", range(2003, 2011)), ("D2", range(2003, 2007)), ("D3", range(2007, 2011))],
)
def test_d1_to_d3(drift, years):
    grounds = spatial_stock.model(nurseries={"drift": drift}).stock.grounds
    given = spatial_stock.dataset().data.space.nurseries.drift
    assert grounds.drift[..., 0] == pytest.approx(np.mean([given[year] for year in years], axis=0))
    assert grounds.weights.any(axis=(0, 1)).tolist() == [
        year not in given for year in spatial_stock.YEARS
    ]


@pytest.mark.parametrize(
    "config",
    [
        {"mortality_scale_sd": 0.2, "fishing": "random-walk"},
        {"areas": {"structure": "single"}},
        {"nurseries": {"use": False}, "recruitment": "hockey-stick", "first_age": 2},
        {"tags": {"use": False}, "nurseries": {"use": False}},
    ],
)
def test_every_kind_of_model_gives_its_advice_and_its_figures(config):
    fitted = spatial_stock.unsampled(**config)
    assert "MSY" in age_stock.advisor(fitted).headline()
    age_stock.check_figures(fitted)
