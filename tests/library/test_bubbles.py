import numpy as np
import pytest

from homewater.charts.bubbles import bubble_panel


def test_area_is_size_and_the_legend_is_to_scale():
    series = ["ages 11+", "age 2", "<b>", "age 10"]
    drawn = bubble_panel("Catch", series, [2001, 2001, 2002, 2003], [1, 4, -2, np.nan])
    more, less = (one for one in drawn.data if not one["showlegend"])
    key = {one["name"]: one["marker"]["size"] for one in drawn.data if one["showlegend"]}
    assert drawn.layout["yaxis"]["ticktext"] == ["&lt;b&gt;", "age 2", "age 10", "ages 11+"]
    assert (more["y"], less["x"], less["customdata"]) == ([3, 1], [2002], [-2])
    assert more["marker"]["size"] == key["1 SD"] + key["4 SD"]
    assert key["4 SD"][0] == pytest.approx(2 * key["1 SD"][0])
