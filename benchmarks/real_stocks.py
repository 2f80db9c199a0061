"""Every real age-structured stock of the reference data, with its published SSB."""

import csv
import json
from pathlib import Path
from typing import NamedTuple

from tests.support.official_configs import FLSAM, OTHER_MODELS
from tests.support.published_stocks import STOCKS, published_series
from tests.support.reference import reference_path

FROM_CFG, FROM_FLSAM, OTHER = "Its own model.cfg", "From FLSAM's settings", "Other models"


class Case(NamedTuple):
    name: str
    group: str
    path: Path
    config: dict
    ssb: dict  # by year; empty if none was published
    rho: float | None = None  # Mohn's, for SSB


def every_stock():
    cases = []
    for folder in sorted(one.parent for one in reference_path().glob("assessments/*/stock.json")):
        name, facts = folder.name, json.loads((folder / "stock.json").read_text())
        with (folder / "published.csv").open(encoding="utf-8") as file:
            ssb = {
                int(row["year"]): float(row["ssb"]) for row in csv.DictReader(file) if row["ssb"]
            }
        has_cfg = (folder / "input" / "model.cfg").exists()
        group = FROM_CFG if has_cfg else FROM_FLSAM if name in FLSAM else OTHER
        config, rho = (FLSAM | OTHER_MODELS).get(name, {}), facts.get("mohn_rho", {}).get("ssb")
        cases.append(Case(name, group, folder / "input", config, ssb, rho))
    for name, stock in STOCKS.items():
        folder = reference_path() / "age" / name
        ssb = published_series(folder, stock.published[-1], "ssb")
        cases.append(Case(name, OTHER, folder, stock.config, ssb))
    # Nothing was published with these data.
    cases.append(Case("haddock-2012", OTHER, reference_path() / "age" / "haddock-2012", {}, {}))
    return sorted(cases, key=lambda case: [FROM_CFG, FROM_FLSAM, OTHER].index(case.group))
