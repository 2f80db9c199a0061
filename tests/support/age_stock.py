"""A small simulated age-structured stock, its Lowestoft files, and fits that need no sampler."""

import json
from dataclasses import replace

import numpy as np

from homewater.charts.figure import Marks
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.example.simulate import Survey, World, simulate
from homewater.families.age.family import AGE
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.results.report import report
from homewater.families.protocol import Fitted
from homewater.formats.files import File
from homewater.inference.summaries.summary import summarise
from homewater.library.datasets import read_files

YEARS, AGES = range(2001, 2015), range(1, 6)
CONFIG = {"fbar": [2, 4], "plus_group": 5}
OWN_CURVE = {"stock_recruit": {"curves": ["assessment"]}}  # which a test can then set
QUICK = CONFIG | {"sampler": {"tune": 150, "draws": 100, "max_doublings": 0, "max_restarts": 0}}
BIOLOGY = Biology(
    natural_mortality=np.array([0.4, 0.3, 0.2, 0.2, 0.2]),
    maturity=np.array([0, 0.4, 0.9, 1, 1]),
    stock_weight=np.array([0.1, 0.5, 1.1, 1.8, 3.0]),
    catch_weight=np.array([0.3, 0.8, 1.4, 2.1, 3.2]),
    landed_weight=np.array([0.3, 0.8, 1.4, 2.1, 3.2]) * [0.5, 0.8, 1, 1, 1],
    f_before_spawning=np.zeros(5),
    m_before_spawning=np.zeros(5),
)
SELECTIVITY = np.array([0.1, 0.7, 1.1, 1.2, 1.2])
WORLD = World(
    first_year=YEARS[0],
    ages=Ages(1, 5, plus_group=True),
    biology=BIOLOGY,
    fishing=np.outer(np.interp(YEARS, [2001, 2007, 2014], [0.35, 0.7, 0.3]), SELECTIVITY),
    fbar_ages=range(2, 5),
    curve=Curve("beverton-holt", 20_000, 2_000),
    recruitment_sd=0.4,
    recruitment_correlation=0,
    survival_sd=0.1,
    catch_sd=np.full(5, 0.15),
    surveys=[
        Survey("Spring", range(2003, 2016), 0.25, 0.25, {1: 0.01, 2: 0.02, 3: 0.02, 4: 0.02}),
        Survey("Boats", range(2001, 2015), 0.5, 0.2, 0.001),
    ],
)


def values():
    """Each table as {year: {age: value}}, for a test to change. An index has its fleet's name."""
    tables, _ = simulate(WORLD, np.random.default_rng(1))
    content = {}
    for name in tables.keys() - {"fleets"}:
        for row in tables[name]:
            for year in [row["year"]] if row["year"] else YEARS:
                table = content.setdefault(row["fleet"] or name, {})
                table.setdefault(year, {})[row["age"]] = row["value"]
    for year, weights in content["stock_weights"].items():
        for age in weights:
            weights[age] = round(weights[age] * (1 + (year - 2008) / 100), 4)
    return content


LOWESTOFT = {
    "catch_numbers": ("cn.dat", 2),
    "catch_weights": ("cw.dat", 3),
    "stock_weights": ("sw.dat", 4),
    "natural_mortality": ("nm.dat", 5),
    "maturity": ("mo.dat", 6),
    "f_before_spawning": ("pf.dat", 7),
    "m_before_spawning": ("pm.dat", 8),
    "landed_fraction": ("lf.dat", 2),
    "landings_numbers": ("lanum.txt", 2),
    "landings_weights": ("wela.txt", 3),
    "discards_numbers": ("dinum.txt", 22),
    "discards_weights": ("wedi.txt", 23),
}


def table_text(table, code):
    ages = list(next(iter(table.values())))
    header = [
        "Simulated stock",
        f"1 {code}",
        f"{min(table)} {max(table)}",
        f"{ages[0]} {ages[-1]}",
        "1",
    ]
    return "\n".join([*header, *(" ".join(map(str, row.values())) for row in table.values()), ""])


def tuning_text(content):
    fleets = [one for one in WORLD.surveys if one.name in content]
    lines = ["Simulated surveys", str(100 + len(fleets))]
    for fleet in fleets:
        table = content[fleet.name]
        ages = list(next(iter(table.values())))
        lines += [fleet.name, f"{min(table)} {max(table)}", f"1 1 {fleet.timing} {fleet.timing}"]
        lines.append("-1 -1" if ages == [None] else f"{ages[0]} {ages[-1]}")
        lines += [" ".join(map(str, [1, *row.values()])) for row in table.values()]
    return "\n".join([*lines, ""])


def lowestoft(content=None):
    """The text of each file, by its name."""
    content = content or values()
    texts = {
        file: table_text(content[name], code)
        for name, (file, code) in LOWESTOFT.items()
        if name in content
    }
    return texts | {"survey.dat": tuning_text(content)}


def files(texts):
    return [
        File(name, text.encode() if isinstance(text, str) else text) for name, text in texts.items()
    ]


def dataset(texts=None):
    return read_files(AGE, files(texts or lowestoft()))


def stock(content=None, **config):
    """The prepared stock, and the warnings."""
    found = dataset(lowestoft(content))
    settings, warnings = found.configured(CONFIG | config)
    return stock_of(found.data, settings), warnings


def unsampled(content=None, texts=None, **config):
    """A fit whose draws are start points. It has every part of a real one."""
    return unsampled_fit(dataset(texts or lowestoft(content)), CONFIG | OWN_CURVE | config)


def unsampled_fit(found, config):
    settings, _ = found.configured(config)
    model, rng = AgeModel(stock_of(found.data, settings)), np.random.default_rng(1)
    points = [model.start(rng) for _ in range(40)]
    draws = {
        name: np.reshape([p[name] for p in points], (2, 20, *points[0][name].shape))
        for name in points[0]
    }
    reported = report(model, draws, rng).completed()
    summary = summarise(reported.quantities)
    return Fitted(
        found.data, settings, 1, Marks(simulated=True), lambda: reported.state, lambda: summary
    )


def advisor(fitted, **state):
    """With some of the state replaced: each value stands for every draw unless it is by draw."""
    old = fitted.state()
    new = old | {name: np.broadcast_to(value, old[name].shape) for name, value in state.items()}
    return Advisor(replace(fitted, state=lambda: new))


def check_figures(fitted):
    """Every figure that applies is drawn, is valid JSON, and says that its data are simulated."""
    drawing_from = Advisor(fitted)
    for spec in (spec for spec in AGE.result_figures if spec.applies(fitted)):
        figure = spec.draw(drawing_from).finished(spec.name, spec.title, fitted.marks)
        json.dumps(figure.model_dump(), allow_nan=False)
        assert {one.layout["annotations"][0]["text"] for one in figure.panels} == {"Simulated data"}
