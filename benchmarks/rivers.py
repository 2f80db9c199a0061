"""Fitted smolts of four Canadian rivers against the counts, which are left out of the fit."""

import numpy as np

import homewater
from tests.support import rivers, small_stock
from tests.support.reference import reference_path


def main():
    tables = rivers.tables(reference_path())
    fit = homewater.fit(small_stock.dataset(tables), rivers.CONFIG, seed=1)
    print(
        {
            key: fit.run()[key]
            for key in (
                "converged",
                "max_rhat",
                "min_ess_bulk",
                "divergences",
                "thinning",
                "target_accept",
                "seconds",
            )
        }
    )
    smolts = {
        (row["unit"], row["year"]): row for row in fit.summary() if row["quantity"] == "smolts"
    }
    print(
        "river, counts, fitted / counted (geometric mean), inside the 90% interval, correlation "
        "of logs"
    )
    for river in rivers.REGIONS:
        rows = [
            row for row in tables["smolt_counts"] if row["unit"] == river and row["smolts"] != "NA"
        ]
        counted = np.array([float(row["smolts"]) for row in rows])
        low, median, high = (
            np.array([smolts[river, int(row["year"])][key] for row in rows])
            for key in ("q05", "q50", "q95")
        )
        ratio = np.exp(np.log(median / counted).mean())
        inside = np.mean((low <= counted) & (counted <= high))
        print(
            f"{river}, {len(rows)}, {ratio:.2f}, {inside:.0%}, "
            f"{np.corrcoef(np.log([median, counted]))[0, 1]:.2f}"
        )


if __name__ == "__main__":
    main()
