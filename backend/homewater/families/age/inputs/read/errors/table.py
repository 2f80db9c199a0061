"""The table `observation_errors`, from all that gives it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean, median

from homewater.families.age.inputs.read.contents import Source, how_to_choose
from homewater.families.age.inputs.read.errors.files import ErrorFiles, SideFile
from homewater.families.age.inputs.read.errors.names import ERRORS
from homewater.families.age.inputs.read.errors.owners import Owner, owner_of
from homewater.families.age.inputs.read.sam.model import SamFleet, SamModel
from homewater.families.age.inputs.tables import SPECS
from homewater.formats.lowestoft.matrix import Matrix
from homewater.formats.problems import Findings, InputError, refusal
from homewater.formats.tables import Record, Tables, checked_rows

IN_WORDS = {
    "cv": "CVs",
    "sd": "SDs of the logarithms",
    "variance": "variances of the logarithms",
    "weight": "statistical weights",
}
# With a larger median they are percentages, or are not of logarithms.
MOST_USUAL = {"cv": 3, "sd": 2, "variance": 4}
GROWING = 0.8  # the share of steps from age to age that rise, in a table of kilograms


def observation_errors(
    files: ErrorFiles,
    tables: Tables,
    indices: Sequence[Source],
    model: SamModel | None,
    fitted: Mapping[str, SamFleet],
    findings: Findings,
) -> list[Record]:
    catch = tables.get("catch_numbers") or tables.get("landings_numbers", [])
    owners = [Owner.of(None, catch, True, bool(model and model.catch.fixed_variance))]
    for index in indices:
        fleet = fitted.get(index.name)
        fixed = bool(fleet and fleet.fixed_variance)
        owners.append(Owner.of(index.name, index.records, bool(fleet), fixed))
    rows = checked_rows(SPECS[ERRORS], files.rows, findings)
    in_table = {(row["fleet"] or "").casefold(): row.place.file for row in rows}
    found = [one for side in files.beside for one in _given(side, owners, findings)]
    counts = Counter((str(owner), side.chosen) for side, owner, _ in found)
    for side, owner, own_rows in found:
        name = side.file.name
        if table := in_table.get((owner.name or "").casefold()):
            findings.unused(name, f"{table} gives the errors of {owner}")
        elif counts[str(owner), True] > side.chosen or counts[str(owner), side.chosen] > 1:
            reason = f"another file has the errors of {owner} too. To choose it, "
            findings.unused(name, reason + how_to_choose(name, ERRORS))
        else:
            findings.warn(
                f"{name} is read as the {IN_WORDS[_kind(side, owner)]} of {owner}. If it is not, "
                f"{how_to_choose(name)}."
            )
            rows += own_rows
    return rows


def _given(
    side: SideFile, owners: Sequence[Owner], findings: Findings
) -> list[tuple[SideFile, Owner, list[Record]]]:
    """Nothing, if there is any doubt. A fit does not need the file, so that is no error."""
    name, own, found = side.file.name, Findings(), []
    try:
        for matrix in side.matrices(own):
            if side.said.could_be_kilograms and _grows(matrix):
                reason = "its weights could be kilograms. If they weight the observations, "
                findings.unused(name, reason + how_to_choose(name, ERRORS))
                return []
            owner = owner_of(matrix, side, owners)
            rows = checked_rows(SPECS[ERRORS], _rows(matrix, _kind(side, owner), owner), own)
            found.append((side, owner, rows))
        own.raise_errors()
    except InputError as error:
        problem = error.problems[0]
        findings.unused(
            name,
            f"row {problem.place.row}: "
            * bool(problem.place.row)
            + f"{problem.message}. Put the name of its index in the file's, or give its values as "
            f"{ERRORS}.csv, with the columns fleet, year, age, and cv or weight",
        )
        return []
    for warning in own.warnings:
        findings.warn(warning)
    return found


def _kind(side: SideFile, owner: Owner) -> str:
    return "variance" if side.said.kind == "weight" and owner.fixed_variance else side.said.kind


def _grows(matrix: Matrix) -> bool:
    steps = [b > a for _, row in matrix.rows for a, b in pairwise(row) if a and b and min(a, b) > 0]
    return bool(steps) and fmean(steps) >= GROWING


def _rows(matrix: Matrix, kind: str, owner: Owner) -> list[Record]:
    ages = owner.ages if matrix.ages is None or owner.ages == [None] else matrix.ages
    cells = [
        (place, year, age, value)
        for year, (place, row) in zip(matrix.years or owner.years, matrix.rows, strict=True)
        for age, value in zip(ages, row, strict=True)
        if year in owner.years and age in owner.ages and value and value > 0
    ]
    if not cells:
        raise refusal(f"it has no value above 0 for {owner}")
    if (usual := median(value for *_, value in cells)) > MOST_USUAL.get(kind, usual):
        raise refusal(f"its values, around {usual:.3g}, are too large for {IN_WORDS[kind]}")
    column = "cv" if kind == "cv" else "weight"
    power = {"sd": -2, "variance": -1}.get(kind, 1)
    return [
        Record({"fleet": owner.name, "year": year, "age": age, column: _to(value, power)}, place)
        for place, year, age, value in cells
    ]


def _to(value: float, power: int) -> float:
    return float(max(value, 1e-100) ** power)  # what is absurdly small must not overflow
