"""The four French index rivers of ORE DiaPFC (Buoro, Servanty, Beaulaton and Prévost)."""

import csv

from homewater.formats.files import File
from tests.support.small_stock import files, rows

RIVERS = ["Bresle", "Oir", "Scorff", "Nivelle"]


def folder(reference_data):
    return reference_data / "salmon" / "french-rivers"


def eggs_over_limit(reference_data):
    """The authors' own, by river and year."""
    found = {}
    for river in RIVERS:
        with (folder(reference_data) / "published" / f"Table8_{river}.csv").open() as file:
            for row in csv.DictReader(file):
                if row["eggs/CL"] != "NA":
                    found[river, int(row["Year"])] = float(row["eggs/CL"])
    return found


def return_rates(reference_data, river):
    """The authors' adults over smolts, by smolt year. The Nivelle's are over parr."""
    with (folder(reference_data) / "published" / f"Table9_{river}.csv").open() as file:
        rates = {row["Smolt year"]: row["global return rate (%)"] for row in csv.DictReader(file)}
    return {int(y): float(rate) / 100 for y, rate in rates.items() if y.isdigit() and rate != "NA"}


def with_invented_greenland_catch(reference_data):
    """Twenty fish a year, which are no estimate of anything."""
    invented = files(
        {
            "stock": rows("title simulated", ("French rivers with an invented catch", "yes")),
            "units": rows("unit complex route", *[(river, "France", "Sea") for river in RIVERS]),
            "fisheries": rows(
                "fishery stage harvest_rate quota",
                ("Invented Greenland catch", "1SW non-maturing", "shared", "greenland"),
            ),
            "routes": rows(
                "route sea_age step months fishery",
                ("Sea", "1SW", 1, 8, None),
                ("Sea", "2SW", 1, 9, "Invented Greenland catch"),
                ("Sea", "2SW", 2, 8.5, None),
            ),
            "sea_catches": rows(
                "fishery year catch log_sd",
                *[("Invented Greenland catch", year, 20, 0.3) for year in range(1984, 2025)],
            ),
        }
    )
    real = [File(p.name, p.read_bytes()) for p in (folder(reference_data) / "input").iterdir()]
    return list({file.name: file for file in real + invented}.values())
