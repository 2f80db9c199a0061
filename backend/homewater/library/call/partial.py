"""A partial upload: some rows of some tables, and which values they change."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from homewater.families.registry import AnyFamily
from homewater.formats.files import File
from homewater.formats.problems import Findings, Place, listed, quoted, refusal
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Record, Tables, TableSpec, checked_rows
from homewater.library.call.workbook import Stamp, stamps_in
from homewater.library.corrections import Cell, CellAddress, Cells, Change
from homewater.library.datasets import Dataset
from homewater.library.reading import CONFIG_FILE, Reading

# A spreadsheet saves a CSV file with the digits that it shows, which may be this few.
SHOWN_DIGITS = range(6, 12)


@dataclass
class Partial:
    tables: Tables = field(default_factory=dict)  # the rows that have a value
    blanks: Tables = field(default_factory=dict)  # the rows that have an empty cell
    stamps: list[Stamp] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    simulated: bool = False

    def changes_to(self, base: Dataset) -> list[Change]:
        """What the sender touched, if they started from `base`. A blank touches nothing."""
        cells, found = Cells.of(base), []
        for name, rows in self.tables.items():
            spec = cells.specs[name]
            for row in rows:
                old = cells.row(name, row.values)
                for column in spec.value_columns:
                    was, now = old[column] if old else None, row[column]
                    if now is not None and not _is_as_shown(was, now):
                        key = _key(old or row, spec)
                        found.append(
                            Change(table=name, key=key, column=column, before=was, after=now)
                        )
        return found

    def warnings_for(self, base: Dataset) -> list[str]:
        cells, warnings = Cells.of(base), list(self.warnings)
        emptied = [
            f"{CellAddress(table=name, key=_key(old, spec), column=column).row_name} {column}"
            for name, spec in cells.specs.items()
            for row in self.blanks[name]
            if (old := cells.row(name, row.values))
            for column in spec.value_columns
            if column in row.values and row[column] is None and old[column] is not None
        ]
        if emptied:
            warnings.append(
                f"An empty cell deletes nothing, so these keep their values: "
                f"{listed(emptied, 5, '; ')}. To remove a value, correct it on the data's page."
            )
        if self.simulated and not base.simulated:
            warnings.append("These rows say that they are simulated, so the stock will say so too.")
        return warnings


def read_partial(family: AnyFamily, files: Sequence[File], table: str = "") -> Partial:
    """`table` says what the sheets hold, where neither their names nor their columns do."""
    names = [spec.name for spec in family.tables]
    if table and table not in names:
        raise refusal(f"expected one of {listed(names, 40)}, found {quoted(table)}", column="table")
    partial = Partial()

    def read(sheets: list[Sheet], own: list[File], findings: Findings) -> Tables:
        for file in own:
            message = "a partial upload takes CSV files and workbooks only"
            findings.error(Place(file.name), f"{message}; upload this in a whole new version")
        titled = []
        for sheet in sheets:
            partial.stamps += (stamps := stamps_in(sheet))
            partial.simulated |= sheet.says_simulated()
            stamped = {stamp.table for stamp in stamps}
            # Rows that were pasted from another sheet bring its stamp along.
            title = min(stamped) if len(stamped) == 1 and sheet.title not in names else table
            if len(sheet.rows) > 1 and not sheet.is_cover_of_call():
                is_named = not title or (stamped and sheet.title in names)
                titled.append(sheet if is_named else replace(sheet, title=title))
        own_way = family.data_call.read
        return own_way(titled, findings) if own_way else family.read(titled, [], findings)

    reading = Reading(replace(family, read=read), files, {})
    tables, findings = reading.tables(), reading.findings
    if reading.settings:
        findings.unused(CONFIG_FILE, "a partial upload changes no setting")
    for spec in family.tables:
        rows, values = tables.get(spec.name, []), spec.value_columns
        partial.blanks[spec.name] = [row for row in rows if None in row.values.values()]
        # Another contributor may send the rest of a row.
        lenient = replace(
            spec, columns=[c if c.key else replace(c, blank=True) for c in spec.columns]
        )
        given = [row for row in rows if any(row[name] is not None for name in values)]
        partial.tables[spec.name] = checked_rows(lenient, given, findings)
    if not findings.problems and not any(tables.values()):
        for source, reason in findings.reasons.items():
            findings.error(Place(source), f"was not used: {reason}")
        findings.error(Place(column="table"), "no table was found; say which one the file holds")
    findings.raise_errors()
    partial.warnings = findings.warnings
    return partial


def _key(row: Record, spec: TableSpec) -> dict[str, Cell]:
    return {name: row[name] for name in spec.keys}


def _is_as_shown(stored: Cell, sent: Cell) -> bool:
    return stored == sent or (
        isinstance(stored, float) and any(float(f"{stored:.{n}g}") == sent for n in SHOWN_DIGITS)
    )
