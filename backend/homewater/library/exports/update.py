"""A dataset with empty rows for the next year, to fill in and upload again."""

from homewater.formats.files import File
from homewater.formats.writer import table_files
from homewater.library.call.series import last_year_of, series_of
from homewater.library.configuration import as_toml
from homewater.library.datasets import Dataset
from homewater.library.reading import CONFIG_FILE

README = """\
Every series that is still running has one more year, with empty cells. Fill them in, and revise
earlier years as need be. Delete a new row that has no value. Then upload all of these files, as
the next version of the stock, and review what changed.
"""


def update_files(dataset: Dataset) -> list[File]:
    family, last = dataset.family, last_year_of(dataset)
    tables = {name: list(rows) for name, rows in dataset.tables.items()}
    for series in series_of(family, dataset.tables).values():
        if series.is_running(last) and not series.lists_events:
            begun = max(filter(series.filled, series.by_year))  # if only with an SD
            tables[series.spec.name] += series.empty_rows(begun + 1)
    files = table_files(tables, family.tables, "simulated" if dataset.simulated else None)
    if dataset.settings:
        files.append(File(CONFIG_FILE, as_toml(dataset.settings).encode()))
    return [*files, File("README.txt", README.encode())]
