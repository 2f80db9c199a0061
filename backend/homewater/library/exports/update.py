"""A dataset with empty rows for the next year, to fill in and upload again."""

from typing import Any

from homewater.formats.files import File
from homewater.formats.tables import Record, Tables, TableSpec
from homewater.formats.writer import table_files
from homewater.library.configuration import as_toml
from homewater.library.datasets import Dataset
from homewater.library.reading import CONFIG_FILE

# A series that ended longer ago has stopped.
RECENT_YEARS = 1
README = """\
Every series that is still running has one more year, with empty cells. Fill them in, and revise
earlier years as need be. Delete a new row that has no value. Then upload all of these files, as
the next version of the stock, and review what changed.
"""


def update_files(dataset: Dataset) -> list[File]:
    # Under the default configuration, since the dataset's own may leave years out.
    last = dataset.family.describe(dataset.data, dataset.family.config_type())["last_year"]
    tables: Tables = {
        spec.name: _with_next_year(spec, dataset.tables[spec.name], last)
        for spec in dataset.family.tables
        if spec.name in dataset.tables
    }
    files = table_files(tables, dataset.family.tables, "simulated" if dataset.simulated else None)
    if dataset.settings:
        files.append(File(CONFIG_FILE, as_toml(dataset.settings).encode()))
    return [*files, File("README.txt", README.encode())]


def _with_next_year(spec: TableSpec, rows: list[Record], last: int) -> list[Record]:
    if "year" not in spec.keys:
        return rows
    values = [column.name for column in spec.columns if not column.key]
    group = [one.name for one in spec.columns if one.key and not one.is_age and one.name != "year"]
    ends: dict[tuple[Any, ...], int] = {}
    for row in rows:
        if row["year"] and any(row[name] is not None for name in values):
            key = tuple(str(row[name]).casefold() for name in group)
            ends[key] = max(ends.get(key, 0), row["year"])
    present = {spec.key_of(row.values) for row in rows}
    new = [
        Record(cells, row.place)
        for row in rows
        if row["year"] == ends.get(tuple(str(row[name]).casefold() for name in group), 0)
        and row["year"] >= last - RECENT_YEARS
        and spec.key_of(cells := row.values | dict.fromkeys(values) | {"year": row["year"] + 1})
        not in present
    ]
    return [*rows, *new]
