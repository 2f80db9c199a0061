"""The small stock's Lowestoft files, and ways to edit them."""

from homewater.families.age.family import AGE
from homewater.families.age.inputs.stock import stock_of
from homewater.library.datasets import read_files
from tests.support import age_stock

CLEAN = age_stock.lowestoft()
HASH = age_stock.dataset().content_hash
STANDARD_ORDER = [
    "****",
    "cn.dat",
    "cw.dat",
    "sw.dat",
    "nm.dat",
    "mo.dat",
    "pf.dat",
    "pm.dat",
    "****",
    "****",
    "survey.dat",
]


def edited(file, change, texts=CLEAN):
    return texts | {file: "\n".join(change(texts[file].splitlines())) + "\n"}


def replaced(file, old, new):
    assert old in CLEAN[file]
    return CLEAN | {file: CLEAN[file].replace(old, new, 1)}


def everywhere(change):
    return {name: change(text) for name, text in CLEAN.items()}


def without(*names, texts=CLEAN):
    return {name: text for name, text in texts.items() if name not in names}


def changed(table, change, years=None):
    """One table of the stock, with `change(value, year, age)` in each cell of these years."""
    return {
        year: {age: change(value, year, age) for age, value in row.items()}
        for year, row in age_stock.values()[table].items()
        if years is None or year in years
    }


def tuning(*fleets):
    """Each fleet is its name, its table and its timing."""
    lines = ["Surveys", str(100 + len(fleets))]
    for name, table, timing in fleets:
        ages = list(next(iter(table.values())))
        lines += [name, f"{min(table)} {max(table)}", f"1 1 {timing} {timing}"]
        lines.append("-1 -1" if ages == [None] else f"{ages[0]} {ages[-1]}")
        lines += [" ".join(map(str, [1, *row.values()])) for row in table.values()]
    return "\n".join(lines)


def overruled(texts, taken_for):
    return read_files(AGE, age_stock.files(texts), choices=taken_for)


def prepared(texts, **config):
    """The stock as it would be fitted, and all the warnings as one text."""
    dataset = age_stock.dataset(texts)
    settings, warnings = dataset.configured(age_stock.CONFIG | config)
    return stock_of(dataset.data, settings), "\n".join(warnings)


def written(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def index(names):
    return {"index.txt": "\n".join(["Simulated stock", "1", *names])}
