"""The real age-structured stocks of the reference data, and their published assessments.

Each configuration follows from the stock's own description: its plus group, the ages of its mean F,
and what its indices are.
"""

import csv
from typing import NamedTuple

import numpy as np

# The North Sea plaice tuning file gives 0.66 to 0.75 for these two surveys, which sole shares.
NORTH_SEA_SURVEYS = {name: {"timing": 0.7} for name in ("BTS", "SNS")}
CHANNEL_INDICES = {
    **{
        name: {"measures": "exploitable"}
        for name in ("BE-CBT-LPUE", "FR-COTB-model", "UK(E&W)-CBT")
    },
    "UK(E&W)-BTS-Q3": {"timing": 0.625},
}
SAG = ("Year", "SSB", "F")


class Published(NamedTuple):
    label: str
    file: str
    columns: tuple[str, str, str]  # year, SSB and mean F


class RealStock(NamedTuple):
    config: dict
    most_gap: float | None
    published: list[Published]


STOCKS = {
    "cod-sam": RealStock(
        {"fbar": [2, 4]},
        0.06,
        [Published("SAM", "../cod-sam-expected/summary.csv", ("year", "ssb", "fbar"))],
    ),
    "cod-2016": RealStock(
        {"fbar": [2, 4], "plus_group": 6},
        0.15,
        [Published("ICES 2016", "official_sag_summary.csv", SAG)],
    ),
    "plaice-north-sea-2015": RealStock(
        {"fbar": [2, 6], "plus_group": 10},
        0.15,
        [Published("ICES 2015", "official_sag_summary.csv", SAG)],
    ),
    "sole-north-sea": RealStock(
        {"fbar": [2, 6], "plus_group": 10, "fleets": NORTH_SEA_SURVEYS},
        0.15,
        [Published("ICES 2021", "ices-2021/summary_computed.csv", ("year", "ssb", "fbar_2_6"))],
    ),
    "sole-channel": RealStock(
        {"fbar": [3, 7], "plus_group": 11, "fleets": CHANNEL_INDICES},
        None,
        [
            Published("ICES 2020", "ices-2020/summary_computed.csv", ("", "ssb", "fbar_3_7")),
            Published("ICES 2021", "ices-2021/summary_computed.csv", ("year", "ssb", "fbar_3_7")),
        ],
    ),
    "plaice-channel-2016": RealStock(
        {"fbar": [3, 6], "plus_group": 7},
        None,
        [Published("ICES 2016", "official_sag_summary.csv", SAG)],
    ),
}


def published_series(folder, published, quantity):
    year, column = published.columns[0], published.columns[1 + (quantity == "fbar")]
    with (folder / published.file).open(encoding="utf-8") as file:
        return {int(row[year]): float(row[column]) for row in csv.DictReader(file) if row[column]}


def ratios(summary, theirs, quantity):
    """Our median over the published value, by year."""
    ours = {row["year"]: row["q50"] for row in summary if row["quantity"] == quantity}
    return {year: ours[year] / theirs[year] for year in sorted(ours.keys() & theirs.keys())}


def median_gap(by_year):
    return float(np.median(np.abs(np.array(list(by_year.values())) - 1)))
