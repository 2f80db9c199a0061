"""Every file that a dataset can be exported as."""

from collections.abc import Callable

from homewater.charts.figure import Marks
from homewater.formats.files import File, zipped
from homewater.formats.problems import listed, quoted, refusal
from homewater.formats.workbook import workbook_bytes
from homewater.formats.writer import table_files, table_rows
from homewater.library.datasets import Dataset
from homewater.library.exports.update import update_files


def _note(dataset: Dataset) -> str | None:
    return "simulated" if dataset.simulated else None


SHARED: dict[str, Callable[[Dataset], bytes]] = {
    "tables.zip": lambda one: zipped(table_files(one.tables, one.family.tables, _note(one))),
    "tables.xlsx": lambda one: workbook_bytes(
        table_rows(one.tables, one.family.tables, _note(one))
    ),
    "update.zip": lambda one: zipped(update_files(one)),
}


def names_for(dataset: Dataset) -> list[str]:
    return [*SHARED, *dataset.family.exports]


def exported(dataset: Dataset, name: str) -> File:
    if name not in names_for(dataset):
        raise refusal(f"There is no export {quoted(name)}; expected {listed(names_for(dataset))}.")
    own = dataset.family.exports.get(name)
    content = own(dataset.tables, _note(dataset)) if own else SHARED[name](dataset)
    return File(Marks(simulated=dataset.simulated).file_name(name), content)
