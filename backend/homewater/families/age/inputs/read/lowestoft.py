"""Lowestoft files, and those of ICA and SAM that come with them, as sources."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from homewater.families.age.inputs.read.contents import (
    CHOSEN,
    LISTED,
    OTHER,
    USUAL_NAME,
    Source,
    how_to_choose,
    known,
    per_effort,
)
from homewater.families.age.inputs.read.identify import TYPES, identify, names_in
from homewater.families.age.inputs.read.index_files import Entry, entries, name_in_index
from homewater.families.age.inputs.read.names import Named, in_words
from homewater.families.age.inputs.read.sam.finding import is_sam_settings
from homewater.families.age.inputs.tables import NUMBERS, SPECS
from homewater.formats.files import File
from homewater.formats.lowestoft.ica import read_ica
from homewater.formats.lowestoft.lines import have_decimal_commas, kind_of, lines_of
from homewater.formats.lowestoft.table import BY_YEAR_AND_AGE, read_table, type_code
from homewater.formats.lowestoft.tuning import read_tuning
from homewater.formats.problems import SET_ASIDE, Findings, InputError, Place, refusal
from homewater.formats.tables import Record

LANDED = {"catch_numbers": "landings_numbers", "catch_weights": "landings_weights"}
SPAWNING = ("f_before_spawning", "m_before_spawning")
FORECAST_FILES = {"f", "n", "control"}


def is_lowestoft(file: File) -> bool:
    return file.suffix == ".dat" or is_sam_settings(file) or bool(kind_of(file))


def lowestoft_sources(given: Sequence[File], findings: Findings) -> list[Source]:
    kinds = {file: kind_of(file) for file in given}
    indexes = [file for file, kind in kinds.items() if kind == "index" and not file.taken_for]
    files = [file for file in kinds if file not in indexes]
    in_index = entries(indexes, files, findings)
    positions = {entry.file: entry.position for entry in in_index if entry.file}
    codes = {file: type_code(file) for file in files if kinds[file] == "table"}
    names = identify(files, codes, positions, findings)
    commas = have_decimal_commas(file for file in files if kinds[file])
    findings.guides |= {file.name for file in indexes} - findings.reasons.keys()

    sources: list[Source] = []
    for file in files:
        named = names.get(file)
        if kinds[file] in ("tuning", "ica") and not file.taken_for:
            named = Named("indices", bool(named and named.exact))
        rank = USUAL_NAME if named and named.exact else OTHER
        rank = CHOSEN if file.taken_for else LISTED if file in positions else rank
        try:
            if rank == OTHER and _is_side_file(file, kinds, names):
                findings.unused(file.name, "it is not in the Lowestoft format")
            elif not named:
                if not kinds[file] and _listed_table(file.name, positions.get(file, 0)):
                    read_table(file, findings)  # to say what is wrong with it
                findings.unused(file.name, "its name and type code match no input")
            elif named.table != "indices":
                sources.append(_table(file, named, rank, commas, findings))
            elif kinds[file] == "ica":
                sources += _ssb_indices(file, rank, commas, findings)
            else:
                sources += list(_fleets(file, rank, commas, findings))
        except InputError as error:
            for problem in error.problems:
                findings.error(problem.place, problem.message)
    set_aside = {name_in_index(name) for name, why in findings.reasons.items() if why == SET_ASIDE}
    for entry in in_index:
        if not entry.file and name_in_index(entry.line.text) not in set_aside:
            _report_absent(entry, sources, findings)
    sources = _at_spawning(sources, findings)
    return _landings_by_code(sources, {file.name: code for file, code in codes.items()}, findings)


def _is_side_file(file: File, kinds: Mapping[File, object], names: Mapping[File, Named]) -> bool:
    """Such as a bare matrix survey_weights.dat beside survey.dat. A damaged one has years."""
    if kinds[file] or file not in names:
        return False
    beside = any(kinds[other] and names[other].table == names[file].table for other in names)
    return beside and not any(line.is_span() for line in lines_of(file, most=40))


def _listed_table(entry: str, position: int) -> str | None:
    """What an index means by an entry, if that is input."""
    stem = File(name_in_index(entry), b"").path.stem
    if not position or stem in FORECAST_FILES:
        return None
    return next((named.table for named in names_in(stem)), TYPES.get(position))


def _report_absent(entry: Entry, sources: Sequence[Source], findings: Findings) -> None:
    table, place = _listed_table(entry.line.text, entry.position), entry.line.place
    absent = f"lists {entry.line.text}, which is missing or is not a Lowestoft file"
    if table in (None, "landings_tonnes"):
        findings.warn(f"{place.file} {absent}. It is taken to be no input.")
    elif not any(one.table == table and one.rank == CHOSEN for one in sources):
        findings.error(
            place,
            f"{absent}; add it, or write **** in its place, or {how_to_choose(place.file or '')}",
        )


def _table(file: File, named: Named, rank: int, commas: bool, findings: Findings) -> Source:
    name = named.table
    if name not in SPECS or "year" not in SPECS[name].keys:
        raise refusal(f"a Lowestoft file cannot hold the table {name}", file.name)
    table = read_table(file, findings, commas)
    above_one = any((value or 0) > 1.001 for _, row in table.rows for value in row)
    if name == "landed_fraction" and above_one and rank != CHOSEN:
        findings.warn(f"{file.name} holds numbers, not fractions, and is read as landings numbers.")
        name = "landings_numbers"
    by_code_alone = rank != CHOSEN and not names_in(file.path.stem)
    if name == "landings_tonnes" and by_code_alone and all(row[0] == 1 for _, row in table.rows):
        findings.warn(f"{file.name} holds only ones, and is read as the landed fraction.")
        name = "landed_fraction"
    if name in NUMBERS and table.shape != BY_YEAR_AND_AGE and any(table.rows[0][1]):
        raise refusal(
            f"the {in_words(name)} need a row for each year and a value for each age", file.name
        )
    ages: Sequence[int | None] = [None] if name == "landings_tonnes" else table.ages
    records = [
        _record(place, age, year=year, value=known(value))
        for year, (place, values) in zip(table.years, table.rows, strict=True)
        for age, value in zip(ages, values, strict=False)
    ]
    says_fleet = "fleet" in f"{named.rest} {table.title}".casefold()
    return Source(name, file.name, records, rank, part=named.rest, says_fleet=says_fleet)


def _fleets(file: File, rank: int, commas: bool, findings: Findings) -> Iterator[Source]:
    for fleet in read_tuning(file, findings, commas):
        ages: Sequence[int | None] = fleet.ages or [None]
        records = [
            _record(place, age, fleet=fleet.name, year=year, value=per_effort(value, effort))
            for year, (place, row) in zip(fleet.years, fleet.rows, strict=True)
            for effort, *values in [map(_unless_negative, row)]
            for age, value in zip(ages, values, strict=True)
        ]
        about = {"fleet": fleet.name, "start": fleet.start, "end": fleet.end}
        yield Source("indices", file.name, records, rank, about)


def _ssb_indices(file: File, rank: int, commas: bool, findings: Findings) -> Iterator[Source]:
    for index in read_ica(file, findings, commas):
        # A year with no survey is written as 0 or -1.
        records = [
            _record(place, None, fleet=index.name, year=year, value=_unless_negative(value) or None)
            for place, year, value in index.rows
        ]
        yield Source("indices", file.name, records, rank, {"fleet": index.name, "measures": "ssb"})


def _unless_negative(value: float | None) -> float | None:
    return None if value is None or value < 0 else value


def _at_spawning(sources: list[Source], findings: Findings) -> list[Source]:
    """ICA's indices have no timing of their own: they measure the stock as it spawns."""
    shares = [
        row["value"]
        for table in SPAWNING
        for same in [[one for one in sources if one.table == table]]
        for source in same
        if source.rank == min(one.rank for one in same)
        for row in source.cells.values()
        if 0 <= row["value"] <= 1
    ]
    time = round(fmean(shares), 2) if shares else None
    result = []
    for source in sources:
        is_ica = source.table == "indices" and "start" not in source.fleet
        if is_ica:
            when = "" if time is None else f" at spawning, {time:g} of the way through the year"
            findings.warn(
                f"{source.fleet['fleet']} in {source.file} is read as an index of SSB{when}."
            )
        timed = source.fleet | {"start": time, "end": time}
        result.append(replace(source, fleet=timed) if is_ica else source)
    return result


def _record(place: Place, age: int | None, **values: object) -> Record:
    cell = place if age is None else replace(place, column=f"age {age}")
    return Record({"age": age, **values}, place, {"value": cell})


def _landings_by_code(
    sources: list[Source], codes: dict[str, int | None], findings: Findings
) -> list[Source]:
    """Beside discards, a canum of type 2 is the landings, unless another file gives those."""
    tables = {source.table for source in sources}
    catch = next((source for source in sources if source.table == "catch_numbers"), None)
    if (
        not catch
        or catch.rank == CHOSEN
        or codes.get(catch.file) != 2
        or "discards_numbers" not in tables
        or tables & {"landings_numbers", "landed_fraction", "landings_weights"}
    ):
        return sources
    findings.warn(
        f"{catch.file} has type code 2, so it is read as landings, and the discards are added to "
        "it. If it is the total catch, change the code to 25."
    )
    return [
        one if one.rank == CHOSEN else replace(one, table=LANDED.get(one.table, one.table))
        for one in sources
    ]
