"""The small stock's Lowestoft files, and ways to edit them."""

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


def index(names):
    return {"index.txt": "\n".join(["Simulated stock", "1", *names])}
