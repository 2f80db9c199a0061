"""Simulated sole tags, released as in Table 2 of Lecomte et al. (2020).

The dates within each experiment, F, the movement and the reporting rates are invented.
"""

from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.example import Example, TruthRow, simulated_stock
from homewater.families.movement import move_names
from homewater.formats.tables import Rows, tables_of

TITLE = "Sole tags in the Channel (simulated)"
SEED = 1
CONFIG = """\
# The data in this folder are simulated.
simulated = true

# The paper's other models are lecomte-2 to lecomte-9.
preset = "lecomte-1"
seasons = { spawning = 2, foraging = 6, overwintering = 10 }
forbidden = ["WC>NS", "NS>WC"]
natural_mortality = 0.3  # a year: the paper has 0.1 for each step of four months
max_years_at_liberty = 12
"""
AREAS, SEASONS = ["WC", "UK", "FrW", "FrE", "NS"], ["spawning", "foraging", "overwintering"]
YEARS, NATURAL_MORTALITY = range(1970, 2020), 0.3
# The years of release, the reporting rate, and the fish released in each area.
EXPERIMENTS = {
    "CEFAS 1970": (range(1970, 1986), 0.26, [5025, 6897, 0, 0, 12509]),
    "IFREMER 1976": (range(1976, 1981), 0.14, [0, 0, 1448, 1143, 0]),
    "CEFAS 2002": (range(2002, 2008), 0.04, [250, 1861, 0, 0, 410]),
    "IFREMER 2016": (range(2016, 2019), 0.07, [0, 0, 1048, 2148, 0]),
}
# Percent that leave at the start of each season, by (season, from, to).
LEAVING = np.array(
    [
        [[0, 2, 1, 0, 0], [14, 0, 1, 2, 10], [3, 2, 0, 3, 1], [1, 3, 2, 0, 20], [0, 1, 0, 1, 0]],
        [[0, 2, 1, 0, 0], [2, 0, 1, 1, 2], [10, 2, 0, 2, 1], [1, 2, 2, 0, 3], [0, 2, 0, 1, 0]],
        [[0, 1, 0, 0, 0], [2, 0, 1, 3, 2], [2, 2, 0, 4, 1], [1, 2, 2, 0, 3], [0, 1, 0, 1, 0]],
    ]
)
MOVES = LEAVING / 100 + np.eye(len(AREAS)) * (1 - LEAVING.sum(axis=2, keepdims=True) / 100)
COURSES_OF_F = [[0.15, 0.45, 0.22], *[[0.2, 0.5, 0.3]] * 3, [0.4, 0.65, 0.25]]
FISHING = np.array([np.interp(YEARS, [1970, 1995, 2019], one) for one in COURSES_OF_F]).T.round(3)
EARLY_RECOVERY = 0.03  # within the step of release


def simulate(rng: np.random.Generator, times: int = 1) -> Rows:
    """Fish by fish and month by month, so the likelihood plays no part in it."""
    fish: list[dict[str, Any]] = []
    for name, (years, reporting, released) in EXPERIMENTS.items():
        home = np.repeat(np.arange(len(AREAS)), np.array(released) * times)
        # Months count from January of the first year. Tagging is in April, August and December.
        start = 12 * (rng.choice(years, len(home)) - YEARS[0]) + rng.choice([3, 7, 11], len(home))
        end, found = _fates(home, start, reporting, rng)
        fish += [
            {
                "tag": f"{name[0]}{years[0] % 100:02}-{n + 1:05}",
                "experiment": name,
                "release_date": _date(start[n], 10),
                "release_area": AREAS[home[n]],
                "recovery_date": _date(end[n], 20) if found[n] >= 0 else None,
                "recovery_area": AREAS[found[n]] if found[n] >= 0 else None,
            }
            for n in range(len(home))
        ]
    mortality = [
        {"year": year, "area": area, "f": float(f)}
        for year, row in zip(YEARS, FISHING, strict=True)
        for area, f in zip(AREAS, row, strict=True)
    ]
    return simulated_stock(TITLE) | {"fish": fish, "mortality": mortality}


def _fates(
    home: Array, start: Array, reporting: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The month of each recovery, and its area or -1."""
    early = rng.random(len(home)) < EARLY_RECOVERY
    area, end, found, alive = home.copy(), start.copy(), np.where(early, home, -1), ~early
    for month in range(start.min(), 12 * len(YEARS)):
        out = np.flatnonzero(alive & (month >= start + 2))  # from the step after release
        if month % 4 == 1:
            area[out] = rng.multinomial(1, MOVES[month % 12 // 4, area[out]]).argmax(axis=1)
        fishing = FISHING[month // 12, area[out]]
        dies = rng.exponential(12 / (fishing + NATURAL_MORTALITY)) < 1
        seen = dies & (rng.random(len(out)) < reporting * fishing / (fishing + NATURAL_MORTALITY))
        alive[out[dies]], end[out[seen]], found[out[seen]] = False, month, area[out[seen]]
    return end, found


def _date(month: int, day: int) -> str:
    return f"{YEARS[0] + month // 12}-{month % 12 + 1:02}-{day}"


def truth() -> list[TruthRow]:
    units = [f"{move}@{season}" for season in SEASONS for move in move_names(AREAS)]
    rows = [("movement", unit, float(p)) for unit, p in zip(units, MOVES.flat, strict=True)]
    rows += [("reporting_rate", name, rate) for name, (_, rate, _) in EXPERIMENTS.items()]
    return [(quantity, unit, None, value) for quantity, unit, value in rows]


def example() -> Example:
    return Example(tables_of(simulate(np.random.default_rng(SEED))), truth(), CONFIG)
