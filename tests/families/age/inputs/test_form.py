"""The grid of age groups shows what the model will do."""

import pytest

from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.inputs.form import FORM, group_rows
from homewater.families.age.inputs.stock import stock_of
from homewater.inference.settings import merged
from tests.support import age_stock


def sharing(data, settings):
    stock = stock_of(data, AgeConfig.model_validate(settings))
    f, f_sds, noise_sds = stock.processes
    series = [(one.q_group, one.sd_group, one.link) for one in stock.series]
    links = [name for *_, name in series]
    # The oldest age of a fleet has no next one, so its link means nothing.
    lasts = {one.source: at for at, one in enumerate(stock.series)}.values()
    links = [name for at, name in enumerate(links) if at not in lasts]
    kinds = [f.tolist(), f_sds.of_each.tolist(), noise_sds.of_each.tolist()]
    kinds += [[one[0] for one in series], [one[1] for one in series], links]
    return [[name if name is None else kind.index(name) for name in kind] for kind in kinds]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"shared_sds": "none", "correlated_indices": False, "same_f_from": 3},
        {"shared_sds": "all", "pool_catches_from": 4, "fleets": {"spring": {"ages": [2, 4]}}},
        {"shared_sds": "none", "fleets": {"Spring": {"same_q_from": 3, "q_groups": ["1-3"]}}},
    ],
)
def test_writing_out_the_groups_that_are_shown_gives_the_same_model(changes):
    data = age_stock.dataset().data
    written = settings = age_stock.CONFIG | {"survival_sd": "estimated"} | changes
    for row in group_rows(data, AgeConfig.model_validate(settings)):
        value = row.in_effect
        for part in reversed(row.path):
            value = {part: value}
        written = merged(written, value)
    assert sharing(data, written) == sharing(data, settings)


def test_settings_that_cannot_be_fitted_still_have_a_grid():
    assert group_rows(age_stock.dataset().data, AgeConfig(first_year=1900))[0].ages


def test_the_sections_name_only_settings():
    assert {key for keys in FORM.sections.values() for key in keys} <= set(AgeConfig.model_fields)
