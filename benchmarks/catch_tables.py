"""Set the catch table beside each official one, under the working group's own assumptions.

Prints the tables of docs/validation/catch-tables.md. Fits in the work folder are used again.
"""

import argparse
import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

import homewater
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.requests import Scenario
from homewater.families.age.config.fit import Official
from tests.support.official_configs import FLSAM, OTHER_MODELS
from tests.support.reference import reference_path

MUST_AGREE = ("blue-whiting-2024", "turbot-north-sea-2018", "herring-irish-sea-2023")
MOST_GAP = 0.1
SHARED_NAMES = ("advice_year", "previous_tac", "average_years", "weight_years", "selectivity_years")


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assumptions(facts, official, years):
    """From a stock.json, for a fit that has a catch in these years."""
    advice, points = facts["advice"], facts["reference_points"]
    assume = {name: advice[name] for name in SHARED_NAMES if name in advice}
    assume["reference_points"] = {key: points[key] for key in points.keys() & Official.model_fields}
    if advice["interim_year"] not in years:
        # A table with a row for the status quo F has assumed that F, and the others a catch.
        name = "interim_f" if any("Fsq" in row["basis"] for row in official) else "interim_catch"
        assume[name] = advice["interim_fbar" if name == "interim_f" else name]
    basis, given = advice.get("recruitment_basis", ""), advice.get("recruitment")
    replaced = re.search(r"replaces the (\d{4}) estimate", basis)
    first = int(replaced[1]) if replaced else advice["interim_year"]
    if given is None:
        return assume | {
            "geometric_mean_years": [years[0], first - 1],
            "geometric_mean_from": first,
        }
    if not isinstance(given, dict):
        given = dict.fromkeys(range(first, advice["advice_year"] + 2), given)
    return assume | {"recruits": given}


def at_published_level(advisor, folder):
    """Our age structure and selectivity, with the published last SSB, F and recruits."""
    stock, state = advisor.stock, dict(advisor.state)
    published = {int(row["year"]): row for row in rows_of(folder / "published.csv")}
    last = published[stock.years[-1]]

    def scaled(name, value):
        return state[name] * float(value) / np.median(state[name][:, -1])

    state["fbar"] = scaled("fbar", published[stock.catch_years[-1]]["fbar"])
    state["recruits"] = scaled("recruits", last["recruitment"])
    biology = stock.biology.map(lambda values: values[-1])
    died = biology.f_before_spawning * state["fbar"][:, -1:] * state["selectivity"][:, -1]
    died = died + biology.m_before_spawning * biology.natural_mortality
    numbers = np.column_stack([state["recruits"][:, -1], state["numbers"][:, 1:]])
    ssb = numbers * np.exp(-died) * biology.maturity * biology.stock_weight
    numbers[:, 1:] *= (float(last["ssb"]) - np.median(ssb[:, 0])) / np.median(
        ssb[:, 1:].sum(axis=1)
    )
    return Advisor(replace(advisor.fitted, state=lambda: state | {"numbers": numbers}))


def from_published_ages(advisor, report):
    """The numbers and F at age of an FLSAM report in every draw, with no noise in survival."""
    text, stock, state = report.read_text(encoding="utf-8"), advisor.stock, advisor.state

    def table(title):
        by_age = {}
        block = text.partition(title)[2].partition("TABLE")[0]
        for age, cells in re.findall(r"^ +(\d+) (.*)$", block, re.MULTILINE):
            by_age.setdefault(age, []).extend(map(float, cells.split()))
        return np.array(list(by_age.values())).T

    f, numbers = table("ESTIMATED FISHING MORTALITY"), table("ESTIMATED POPULATION ABUNDANCE")
    fbar = f @ stock.fbar_weights
    theirs = {"numbers": numbers[-1], "recruits": numbers[:, 0], "fbar": fbar}
    theirs["selectivity"] = (f / fbar[:, None])[-state["selectivity"].shape[1] :]
    state = state | {name: np.broadcast_to(one, state[name].shape) for name, one in theirs.items()}
    calm = advisor.fitted.config.model_copy(update={"survival_sd": 0})
    return Advisor(replace(advisor.fitted, config=calm, state=lambda: state))


def gaps(advisor, assume, official):
    """At each official row's F: ours over theirs, less 1."""
    found = []
    for row in official:
        ours = advisor.projection(Scenario(**assume, fbar=float(row["fbar"]))).option
        pairs = [(ours.catch, "catch"), (ours.ssb_advice_year, "ssb_advice_year")]
        pairs.append((ours.ssb_next, "ssb_next_year"))
        found.append([value / float(row[column]) - 1 for value, column in pairs])
    return np.array(found)


def last_catch(advisor):
    """The last year's catch that this start implies, over the reported one."""
    fbar, year = float(np.median(advisor.state["fbar"][:, -1])), advisor.stock.catch_years[-1]
    if advisor.stock.years[-1] > year:
        return "–"
    implied = advisor.basis(Scenario(advice_year=year + 1, interim_f=fbar))[0].interim.catch
    return f"{np.median(implied) / advisor.stock.catch_tonnes[-1]:.2f}"


def compare(name, advisor, folder, facts):
    """The cells of both tables, and the gap in the catch at F_MSY."""
    official = [
        row for row in rows_of(folder / "catch-scenarios.csv") if 0 < float(row["fbar"]) <= 3
    ]
    assume = assumptions(facts, official, advisor.stock.catch_years)
    f_msy = facts["reference_points"]["f_msy"]
    at_f_msy = next(n for n, row in enumerate(official) if float(row["fbar"]) == f_msy)
    starts = {
        "Our fit": advisor,
        "Published SSB, F and recruits": at_published_level(advisor, folder),
    }
    for report in folder.glob("*_sam.out"):
        starts["Published N and F at age"] = from_published_ages(advisor, report)
    found = {start: gaps(one, assume, official) for start, one in starts.items()}
    last = advisor.stock.years[-1]
    theirs = next(row for row in rows_of(folder / "published.csv") if int(row["year"]) == last)
    gap, catch = found["Our fit"][at_f_msy, 0], float(official[at_f_msy]["catch"])
    headline = [
        f"`{name}`" + " (not converged)" * (not advisor.fitted.marks.converged),
        f"{np.median(advisor.state['ssb'][:, -1]) / float(theirs['ssb']):.2f}",
        f"{catch:,.0f}",
        f"{catch * (1 + gap):,.0f}",
        *(f"{one[at_f_msy, 0]:+.1%}" for one in list(found.values())[:2]),
    ]
    every_row = [
        [
            *(f"`{name}`", start, last_catch(starts[start]), str(len(one))),
            *(f"{min(column):+.1%} to {max(column):+.1%}" for column in one.T),
        ]
        for start, one in found.items()
    ]
    return headline, every_row, gap


def show(header, rows):
    for cells in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(cells), "|")
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    work, headlines, details, passed = parser.parse_args().work, [], [], True
    for table in sorted((reference_path() / "assessments").glob("*/catch-scenarios.csv")):
        folder, name = table.parent, table.parent.name
        facts = json.loads((folder / "stock.json").read_text(encoding="utf-8"))
        if not (work / name / "run.json").exists():
            config = (FLSAM | OTHER_MODELS).get(
                name, {key: facts[key] for key in ("fbar", "plus_group")}
            )
            fit = homewater.fit(homewater.read("age", folder / "input"), config, seed=1)
            homewater.save(fit, work / name)
        advisor = Advisor(homewater.load(work / name).fitted)
        headline, every_row, gap = compare(name, advisor, folder, facts)
        headlines.append(headline)
        details += every_row
        passed &= name not in MUST_AGREE or abs(gap) <= MOST_GAP
    header = ["Stock", "Last SSB, ours / theirs", "Official catch", "Ours", "Gap"]
    show([*header, "Gap from the published SSB, F and recruits"], headlines)
    header = ["Stock", "Start", "Last catch, implied / reported", "Rows", "Catch"]
    show([*header, "SSB in the advice year", "SSB a year on"], details)
    raise SystemExit(not passed)


if __name__ == "__main__":
    main()
