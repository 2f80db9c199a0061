"""The files and sheets that hold the errors of observations, apart from all the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from homewater.families.age.inputs.read.errors.names import ERRORS, Said, said_by, words_of
from homewater.families.age.inputs.tables import SPECS
from homewater.formats.files import File
from homewater.formats.lowestoft.lines import kind_of
from homewater.formats.lowestoft.matrix import Matrix, as_file, read_matrix
from homewater.formats.lowestoft.table import read_table
from homewater.formats.lowestoft.tuning import read_tuning
from homewater.formats.problems import Findings, InputError
from homewater.formats.reader import has_columns, read_rows
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Record, slug

LEAST_FILES_WITH_A_PREFIX = 3


@dataclass(frozen=True)
class SideFile:
    """One whose name says what it holds, but whose content must show what that belongs to."""

    file: File
    stem: str
    said: Said
    chosen: bool

    def matrices(self, findings: Findings) -> list[Matrix]:
        kind = kind_of(self.file)
        if kind == "table":
            table = read_table(self.file, findings)
            return [Matrix(table.rows, table.years, table.ages)]
        if kind == "tuning":
            return [
                Matrix([(at, row[1:]) for at, row in f.rows], f.years, f.ages or [None], f.name)
                for f in read_tuning(self.file, findings)
            ]
        return [read_matrix(self.file)]


@dataclass
class ErrorFiles:
    rows: list[Record] = field(default_factory=list)  # of the plain table
    beside: list[SideFile] = field(default_factory=list)


def errors_apart(
    sheets: Sequence[Sheet], files: Sequence[File], with_sam: bool, findings: Findings
) -> tuple[ErrorFiles, list[Sheet], list[File]]:
    """With the sheets and the files that are left."""
    kinds = {file: kind_of(file) for file in files}
    stems = [set(words_of(file.path.stem)) for file in files if kinds[file] == "table"]
    common = set.intersection(*stems) if len(stems) >= LEAST_FILES_WITH_A_PREFIX else set()

    def says(stem: str, taken_for: str | None) -> Said | None:
        said = said_by(stem, common, bool(taken_for)) if taken_for in (None, ERRORS) else None
        return said if said and (with_sam or not said.could_be_kilograms) else None

    found, other_sheets = ErrorFiles(), []
    for sheet in sheets:
        stem, named = sheet.own_title or sheet.title, slug(sheet.title) == slug(ERRORS)
        said = says(stem, sheet.title if sheet.own_title else None)
        if (named and not said) or (said and not said.could_be_kilograms and _is_long(sheet)):
            found.rows += read_rows(sheet, SPECS[ERRORS], findings)
        elif said:
            found.beside.append(SideFile(as_file(sheet), stem, said, named))
        else:
            other_sheets.append(sheet)

    names = {file: says(file.path.stem, file.taken_for) for file in files}
    tuning = [file for file in files if kinds[file] == "tuning"]
    surveys = {name for file in tuning if not names[file] for name in _fleet_names(file)}
    other_files = []
    for file, said in names.items():
        chosen = file.taken_for == ERRORS
        if said and (chosen or file not in tuning or _is_about(file, said, surveys)):
            found.beside.append(SideFile(file, file.path.stem, said, chosen))
        elif chosen:
            findings.unused(file.name, "its name must say cv, sd, variance or weights")
        else:
            other_files.append(file)
    return found, other_sheets, other_files


def _is_long(sheet: Sheet) -> bool:
    has_errors = any(has_columns(sheet, ["fleet", name]) for name in ("cv", "weight"))
    return has_errors and not has_columns(sheet, ["value"])


def _is_about(tuning: File, said: Said, surveys: set[str]) -> bool:
    """A survey_weight.dat with fleets of its own holds indices of biomass."""
    return bool(surveys) and (not said.could_be_kilograms or _fleet_names(tuning) <= surveys)


def _fleet_names(tuning: File) -> set[str]:
    try:
        return {slug(fleet.name) for fleet in read_tuning(tuning, Findings())}
    except InputError:  # which is reported when the file is read
        return set()
