"""Real stocks as they stood a year earlier, with the uploads that bring them up to date."""

import homewater
from homewater.library.call.series import last_year_of, series_of
from homewater.library.corrections import Change
from homewater.library.datasets import from_stored, read_files
from tests.support import cuttlefish, rivers, small_stock
from tests.support.reference import reference_path


def real_datasets(step=1):
    """`step` takes only every so many of the age-structured stocks."""
    data = reference_path()
    folders = [*data.glob("assessments/*/input"), *data.glob("age/*"), data / "flr"]
    for folder in sorted(one for one in folders if not one.name.endswith("-expected"))[::step]:
        yield folder.relative_to(data).as_posix(), homewater.read("age", folder)
    yield "French rivers", homewater.read("salmon", data / "salmon/french-rivers/input")
    yield "Canadian rivers", small_stock.dataset(rivers.tables(data))
    yield "cuttlefish", read_files(cuttlefish.CUTTLEFISH, cuttlefish.real_files(data))


def replayed(dataset, years_back=0):
    """The earlier dataset, and the changes of each running series in its next year."""
    last, gone, uploads = last_year_of(dataset), set(), []
    for series in series_of(dataset.family, dataset.tables).values():
        if series.is_running(last) and not series.lists_events:
            year = series.end - years_back
            gone |= {id(row) for y, rows in series.by_year.items() if y >= year for row in rows}
            uploads.append(
                [
                    Change(
                        table=series.spec.name,
                        key={name: row[name] for name in series.spec.keys},
                        column=column,
                        before=None,
                        after=row[column],
                    )
                    for row in series.by_year.get(year, [])
                    for column in series.spec.value_columns
                    if row[column] is not None
                ]
            )
    tables = {
        name: [row for row in rows if id(row) not in gone] for name, rows in dataset.tables.items()
    }
    earlier = from_stored(
        dataset.family, tables, dataset.simulated, dataset.settings, dataset.reading_warnings
    )
    return earlier, [one for one in uploads if one]
