"""Real returns of Canadian rivers, as Homewater tables.

The counts are those compiled in the GitHub repository sebpardo/salmon-marine-survival.
The biology is that of Rivot et al. 2020, Table 2, for their regions.
"""

import csv

import numpy as np

from homewater.families.salmon.example.published import BIOLOGY

REGIONS = {"Saint-Jean": "QC", "Trinité": "QC", "Nashwaak": "SF", "LaHave": "SF"}
# These have almost no 2SW fish.
NEWFOUNDLAND = dict.fromkeys(["Conne", "Western Arm Brook", "Campbellton"], "NF")
COMPLEXES = {"QC": "Quebec", "SF": "Scotia-Fundy", "NF": "Newfoundland"}
CONFIG = {"returns_log_sd": 0.2, "fit_smolt_counts": False}


def tables(reference_data, regions=REGIONS):
    path = reference_data / "salmon" / "canadian-rivers" / "returns.csv"
    with path.open(encoding="utf-8") as file:
        source = [
            row | {"unit": row["river_name"].removesuffix(" River")} for row in csv.DictReader(file)
        ]
    source = [row for row in source if row["unit"] in regions]

    def mean_eggs(river):
        own = [(row["M1"], row["M2"]) for row in source if row["unit"] == river]
        fish = np.array([pair for pair in own if "NA" not in pair], float)
        return round(np.mean(fish, axis=0) @ BIOLOGY[regions[river]][:2])

    return {
        "units": [
            {"unit": river, "complex": COMPLEXES[region]} for river, region in regions.items()
        ],
        "returns": [
            {
                "unit": row["unit"],
                "sea_age": f"{age}SW",
                "year": row["year"],
                "returns": row[f"M{age}"],
                "log_sd": row[f"sdlog{age}SW"],
            }
            for row in source
            for age in (1, 2)
        ],
        "smolt_counts": [{key: row[key] for key in ("unit", "year", "smolts")} for row in source],
        "fecundity": [
            {"unit": river, "sea_age": f"{age}SW", "eggs_per_spawner": BIOLOGY[region][age - 1]}
            for river, region in regions.items()
            for age in (1, 2)
        ],
        "smolt_ages": [
            {"unit": river, "smolt_age": age, "proportion": proportion}
            for river, region in regions.items()
            for age, proportion in enumerate(BIOLOGY[region][2], 1)
        ],
        # The source has no limits. Half of each river's mean eggs stands in for the forecast.
        "limits": [{"limit": river, "eggs": mean_eggs(river) / 2} for river in regions],
    }
