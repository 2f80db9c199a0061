"""Real tags, against the movement of the integrated assessment that they are part of."""

import pytest

import homewater
from tests.support import tags


def test_every_movement_probability_is_within_a_tenth_of_the_published_one(reference_data):
    dataset, published = tags.sablefish(reference_data)
    fit = homewater.fit(dataset, tags.SABLEFISH_CONFIG | {"method": "ml"}, seed=1)
    ours = {one["unit"]: one["maximum_likelihood"] for one in fit.ask("results")["movement"]}
    assert fit.converged
    assert dataset.describe()["released"] == 259_823
    assert ours == pytest.approx(published, abs=0.10)
