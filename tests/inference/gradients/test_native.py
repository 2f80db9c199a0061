import os
import subprocess
import sys
from pathlib import Path

FIT = """
import homewater
from tests.support import cuttlefish, small_stock
for stock in (small_stock, cuttlefish):
    print(homewater.fit(stock.dataset(), small_stock.QUICK, seed=1).summary())
"""


def test_a_seed_gives_the_same_draws_whether_the_gradient_is_compiled_or_loaded(tmp_path):
    def summary():
        return subprocess.check_output(
            [sys.executable, "-c", FIT],
            cwd=Path(__file__).parents[3],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        )

    compiled = summary()
    assert [b"q50" in line for line in compiled.splitlines()] == [True, True]
    assert list(tmp_path.rglob("*.nbc"))
    is_same = summary() == compiled  # pytest would take minutes to show the difference
    assert is_same
