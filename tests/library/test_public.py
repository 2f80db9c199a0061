import json

import numpy as np
import pytest

import homewater


def test_the_public_names():
    names = [
        "Dataset",
        "Fit",
        "InputError",
        "compare",
        "compare_published",
        "diagnose",
        "export",
        "fit",
        "load",
        "read",
        "save",
        "study",
    ]
    assert [getattr(homewater, name).__name__ for name in homewater.__all__] == names


def test_a_saved_fit_loads_whole(small_fit, tmp_path):
    assert small_fit.converged
    homewater.save(small_fit, tmp_path)
    loaded = homewater.load(tmp_path)
    assert (loaded.run(), loaded.summary()) == (small_fit.run(), small_fit.summary())
    assert loaded.ask("projection", greenland_t=3) == small_fit.ask("projection", greenland_t=3)
    for before, after in zip(small_fit.draws().quantities, loaded.draws().quantities, strict=True):
        assert (before.name, before.cells()) == (after.name, after.cells())
        np.testing.assert_array_equal(before.values, after.values)

    (tmp_path / "state.npz").write_bytes(b"cut short")
    with pytest.raises(homewater.InputError, match=r"state\.npz: is damaged"):
        homewater.load(tmp_path).ask("projection")
    (tmp_path / "run.json").write_text(json.dumps(small_fit.run() | {"format_version": 99}))
    with pytest.raises(homewater.InputError, match="newer Homewater"):
        homewater.load(tmp_path)
