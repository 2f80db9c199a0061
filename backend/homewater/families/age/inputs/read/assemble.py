"""All the files of a stock as its plain tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse, product
from pathlib import Path

from homewater.families.age.inputs.read.catch_fleets import with_fleets_summed
from homewater.families.age.inputs.read.competing import one_table
from homewater.families.age.inputs.read.contents import Source
from homewater.families.age.inputs.read.distinct_indices import (
    one_of_each_name,
    report_files,
    without_repeats,
)
from homewater.families.age.inputs.read.errors.files import errors_apart
from homewater.families.age.inputs.read.errors.names import ERRORS
from homewater.families.age.inputs.read.errors.table import observation_errors
from homewater.families.age.inputs.read.flr import is_flr, with_flr
from homewater.families.age.inputs.read.index_files import name_in_index
from homewater.families.age.inputs.read.lowestoft import lowestoft_sources
from homewater.families.age.inputs.read.sam.finding import (
    is_sam_settings,
    model_with,
    sam_settings_beside,
)
from homewater.families.age.inputs.read.sam.matching import matched
from homewater.families.age.inputs.read.sam.translation import translated
from homewater.families.age.inputs.read.sheets import sheet_sources
from homewater.families.age.inputs.read.spatial import is_spatial
from homewater.families.age.inputs.spatial_tables import SPATIAL_TABLES
from homewater.families.age.inputs.tables import NUMBERS, SPECS
from homewater.formats.files import File, files_at
from homewater.formats.lowestoft.lines import kind_of, listed_files
from homewater.formats.problems import Findings, Place, listed
from homewater.formats.recognise import read_tables
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Record, Tables, checked_rows


def gather(path: Path) -> list[File]:
    """A folder with its subfolders, or one file, or an index with the files that it lists."""
    files = files_at(path, nested=True)
    if path.is_dir():
        return files + sam_settings_beside(path)
    if kind_of(files[0]) != "index":
        return files
    wanted = {name_in_index(line.text) for line in listed_files(files[0])} | {"config.toml"}
    beside = files_at(path.parent)
    found = [file for file in beside if file.name.casefold() in wanted or is_sam_settings(file)]
    # An index often leaves the tuning files out.
    for kind in ("tuning", "ica"):
        if not any(kind_of(file) == kind for file in found):
            found += [file for file in beside if kind_of(file) == kind]
    return files + found + sam_settings_beside(path.parent)


def read(sheets: list[Sheet], own: list[File], findings: Findings) -> Tables:
    flr, sam = list(filter(is_flr, own)), list(filter(is_sam_settings, own))
    spatial = read_tables(filter(is_spatial, sheets), SPATIAL_TABLES, findings)
    plain, others = list(filterfalse(is_spatial, sheets)), [f for f in own if f not in flr + sam]
    errors, sheets, others = errors_apart(plain, others, bool(sam), findings)
    sources, unknown = lowestoft_sources(others, findings), []
    for sheet in sheets:
        if (found := sheet_sources(sheet, findings)) is not None:
            sources += found
        elif sheet.rows:
            unknown.append(sheet.source)
            findings.unused(sheet.source, "its name matches no input", warn=False)
    if unknown:
        verb = (
            "was not used: its name matches"
            if len(unknown) == 1
            else "were not used: their names match"
        )
        findings.warn(f"{listed(unknown, 20)} {verb} no input.")
    sources = [_checked(source, findings) for source in with_flr(sources, flr, findings)]
    findings.raise_errors()
    model = model_with((source.file for source in sources), sam, findings)
    sources = with_fleets_summed(sources, findings)
    findings.raise_errors()

    tables: Tables = {}
    for name in SPECS:
        same = [source for source in sources if source.table == name and source.records]
        if name in ("stock", "fleets"):
            tables[name] = [row for source in same for row in source.records]
        elif name != "indices" and same:
            rows = one_table(same, findings)
            tables[name] = _squared(rows) if name in NUMBERS else _known(rows)
    indices = [source for source in sources if source.table == "indices"]
    named = one_of_each_name(indices, findings)
    fitted = matched(model, [one for one in named if one.cells], findings) if model else {}
    fleets = without_repeats(named, fitted, findings)
    report_files(indices, fleets, findings)
    tables["indices"] = [row for fleet in fleets for row in _squared(fleet.records)]
    tables["fleets"] = _fleet_rows(fleets, tables)
    having_values = [fleet for fleet in fleets if fleet.cells]
    if rows := observation_errors(errors, tables, having_values, model, fitted, findings):
        tables[ERRORS] = rows
    findings.raise_errors()
    if model:
        findings.settings = translated(model, tables, having_values, fitted, findings)
    return tables | spatial


def _checked(source: Source, findings: Findings) -> Source:
    return replace(source, records=checked_rows(SPECS[source.table], source.records, findings))


def _known(rows: Sequence[Record]) -> list[Record]:
    return [row for row in rows if row["value"] is not None]


def _squared(rows: Sequence[Record]) -> list[Record]:
    """A row for every year and age in range, so that a blank cell and no row are the same."""
    cells = {(row["year"], row["age"]): row for row in _known(rows)}
    if not cells or any(age is None for _, age in cells):
        return list(cells.values())
    years, ages = (range(min(axis), max(axis) + 1) for axis in zip(*cells, strict=True))
    return [
        cells.get((year, age))
        or Record(
            rows[0].values | {"year": year, "age": age, "value": None}, Place(rows[0].place.file)
        )
        for year, age in product(years, ages)
    ]


def _fleet_rows(fleets: Sequence[Source], tables: Tables) -> list[Record]:
    """What the index files say of each fleet, unless the `fleets` table says otherwise."""
    oldest = max((row["age"] for name in NUMBERS for row in tables.get(name, [])), default=0)
    rows = {}
    for source in fleets:
        about = dict(source.fleet)
        if source.oldest() >= oldest:
            about.pop("plus_group", None)  # it goes without saying
        rows[about["fleet"].casefold()] = Record(about, Place(source.file))
    for row in tables["fleets"]:
        before = rows[key].values if (key := row["fleet"].casefold()) in rows else {}
        rows[key] = replace(
            row, values=before | {k: v for k, v in row.values.items() if v is not None}
        )
    return [
        row
        for row in rows.values()
        if any(v is not None for k, v in row.values.items() if k != "fleet")
    ]
