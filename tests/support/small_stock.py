"""A small invented stock with every optional series, and gaps of every kind."""

import csv
import io
from itertools import product

import numpy as np

from homewater.families.salmon.family import SALMON
from homewater.formats.files import File
from homewater.library.datasets import read_files

YEARS = list(range(2001, 2011))
UNITS = ["Avon", "Brae", "Cree", "Dee"]
AGES = ["1SW", "2SW"]
QUICK = {"sampler": {"tune": 150, "draws": 100, "max_doublings": 0, "max_restarts": 0}}
ENDLESS = {"sampler": {"chains": 8, "tune": 10_000, "target_accept": 0.999}}


def rows(header, *values):
    return [dict(zip(header.split(), row, strict=True)) for row in values]


def tables():
    rng = np.random.default_rng(0)

    def about(level):
        return round(level * rng.lognormal(0, 0.1))

    size = dict(zip(UNITS, [20_000, 8_000, 30_000, 12_000], strict=True))
    cells = [(unit, age, year) for unit in UNITS for age in AGES for year in YEARS]
    level = {cell: size[cell[0]] / (1 + AGES.index(cell[1])) for cell in cells}
    returns = {cell: about(level[cell]) for cell in cells}
    returns |= dict.fromkeys([("Brae", "1SW", 2004), ("Cree", "2SW", 2001), ("Dee", "2SW", 2010)])
    catches = {cell: about(0.25 * level[cell]) for cell in cells}
    catches |= {("Avon", "1SW", 2003): 0, ("Dee", "2SW", 2005): None}
    sea_levels = {
        "Coast": 1500,
        "Faroes young": 500,
        "Greenland": 3000,
        "Faroes old": 900,
        "Strait": 300,
    }
    sea = {(name, year): about(fish) for name, fish in sea_levels.items() for year in YEARS}
    sea |= {("Faroes old", 2006): 0, ("Coast", 2002): None, ("Greenland", 2007): None}
    return {
        "stock": rows(
            "title simulated monthly_mortality smolt_age_sample_size early_eggs_cv",
            ("Four rivers", "yes", 0.025, 80, 0.4),
        ),
        "units": rows(
            "unit complex continent route limit early_eggs",
            ("Avon", "West", "America", "west", "Avon", 6e7),
            ("Brae", "West", "America", "west", "Brae", 2.5e7),
            ("Cree", "East", "Europe", "east", "Solway", 9e7),
            ("Dee", "East", "Europe", "east", "Solway", 4e7),
        ),
        "limits": rows(
            "limit eggs spawners_2sw",
            ("Avon", 5e7, 7000),
            ("Brae", 2e7, None),
            ("Solway", 8e7, None),
        ),
        "returns": rows(
            "unit sea_age year returns log_sd", *[(*c, v, 0.1) for c, v in returns.items()]
        ),
        "homewater_catches": rows(
            "unit sea_age year catch log_sd", *[(*c, v, 0.06) for c, v in catches.items()]
        ),
        "supplementary_catches": rows(
            "unit sea_age year supplementary_catch log_sd",
            *[
                (*c, None if c[2] == 2008 else about(0.05 * level[c]), 0.08)
                for c in cells
                if c[0] in {"Cree", "Dee"}
            ],
        ),
        "delayed_catches": rows(
            "unit sea_age year delayed_catch log_sd",
            *[
                (*c, {2004: 0, 2006: None}.get(c[2], about(0.02 * level[c])), 0.07)
                for c in cells
                if c[0] == "Dee"
            ],
        ),
        "spawning": rows(
            "unit sea_age year delayed_proportion post_return_survival stocked",
            *[
                ("Dee", age, year, 0.2 + 0.01 * (year - 2001), 0.95, None)
                for age in AGES
                for year in YEARS
            ],
            ("Cree", "1SW", None, None, 0.9, None),
            ("Avon", "2SW", None, 0.1, None, None),
            ("Brae", "2SW", 2005, None, None, 400),
            ("Brae", "2SW", 2009, None, None, 250),
        ),
        "fecundity": rows(
            "unit sea_age year eggs_per_spawner",
            *[
                (unit, age, None, eggs)
                for unit in UNITS
                for age, eggs in [("1SW", 1500), ("2SW", 5500)]
            ],
            ("Avon", "1SW", 2004, 1900),
        ),
        "smolt_ages": rows(
            "unit year smolt_age proportion",
            *[("Avon", None, age, p) for age, p in enumerate([0.05, 0.3, 0.3, 0.2, 0.1, 0.05], 1)],
            *[("Brae", None, age, p) for age, p in [(2, 0.5), (3, 0.49)]],
            *[("Brae", 2003, age, p) for age, p in [(1, 0.2), (2, 0.8)]],
            ("Cree", None, 2, 1),
            *[("Dee", None, age, p) for age, p in [(3, 0.6), (4, 0.4), (5, 0)]],
        ),
        "freshwater": rows(
            "unit year egg_to_smolt egg_to_smolt_cv smolt_capacity",
            *[(unit, None, 0.008, 0.35, 150 * size[unit]) for unit in UNITS],
            ("Cree", 2005, 0.006, 0.5, 4e6),
        ),
        "smolt_counts": rows(
            "unit year smolts log_sd",
            *[("Brae", y, about(180_000), 0.25) for y in (2000, 2004, 2010)],
        ),
        "fisheries": rows(
            "fishery stage harvest_rate quota",
            ("Coast", "1SW maturing", "shared", None),
            ("Faroes young", "1SW maturing", "by unit", "faroes"),
            ("Greenland", "1SW non-maturing", "by unit", "greenland"),
            ("Faroes old", "2SW", "by unit", "faroes"),
            ("Strait", "2SW", "shared", None),
        ),
        "routes": rows(
            "route sea_age step months fishery",
            ("west", "1SW", 1, 7, "Coast"),
            ("west", "1SW", 2, 1, None),
            ("west", "2SW", 1, 9, "Greenland"),
            ("west", "2SW", 2, 8, "Strait"),
            ("west", "2SW", 3, 0.5, None),
            ("east", "1SW", 1, 0.5, "Faroes young"),
            ("east", "1SW", 2, 7.5, None),
            ("east", "2SW", 1, 8.5, "Greenland"),
            ("east", "2SW", 2, 5, "Faroes old"),
            ("east", "2SW", 3, 3.5, None),
        ),
        "sea_catches": rows(
            "fishery year catch log_sd sample_size", *[(*k, v, 0.15, 60) for k, v in sea.items()]
        ),
        "origin_shares": rows(
            "fishery year origin share",
            *[
                ("Faroes young", y, u, s)
                for y in YEARS
                if y != 2005
                for u, s in [("Cree", 0.7), ("Dee", 0.3)]
            ],
            *[("Faroes old", None, u, s) for u, s in [("Cree", 0.6), ("Dee", 0.4)]],
            *[("Faroes old", 2003, u, s) for u, s in [("Cree", 1), ("Dee", 0)]],
            *[
                ("Greenland", None, u, s)
                for u, s in zip(UNITS, [0.75, 0.25, 0.8, 0.2], strict=True)
            ],
            *[
                ("Greenland", y, c, s)
                for y in YEARS
                for c, s in [("America", 0.6), ("Europe", 0.4)]
            ],
        ),
    }


def with_covariates():
    rng, cells = np.random.default_rng(5), product(["sst", "food"], UNITS, range(2000, 2013))
    values = [(*cell, round(rng.normal(len(cell[1]), 2), 3)) for cell in cells]
    return tables() | {"covariates": rows("covariate unit year value", *values)}


def csv_bytes(records):
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, list(records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return buffer.getvalue().encode()


def files(content=None):
    content = tables() if content is None else content
    return [File(f"{name}.csv", csv_bytes(records)) for name, records in content.items()]


def dataset(content=None):
    return read_files(SALMON, files(content))


def write(folder, content=None):
    folder.mkdir(parents=True, exist_ok=True)
    for file in files(content):
        (folder / file.name).write_bytes(file.content)
    return folder
