"""Tables as CSV, and as the JSON in which datasets are stored."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from homewater.formats.files import File
from homewater.formats.problems import Place, refusal
from homewater.formats.tables import Record, Tables, TableSpec

TABLES_FORMAT = 1
FORMULA_STARTS = ("=", "+", "-", "@")


class Numeral(str):
    """A number that is already rounded. Its sign does not make it a formula."""


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 12) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(value, digits) for value in row] for row in rows)
    return buffer.getvalue()


def table_rows(
    tables: Tables, specs: Sequence[TableSpec], note: str | None = None
) -> dict[str, list[list[Any]]]:
    """Each table's header and rows, with the note on every row."""
    return {
        spec.name: [
            names + ["note"] * bool(note),
            *([row[name] for name in names] + [note] * bool(note) for row in tables[spec.name]),
        ]
        for spec in specs
        if spec.name in tables
        for names in [[column.name for column in spec.columns]]
    }


def table_files(tables: Tables, specs: Sequence[TableSpec], note: str | None = None) -> list[File]:
    return [
        File(f"{name}.csv", csv_text(header, rows).encode())
        for name, (header, *rows) in table_rows(tables, specs, note).items()
    ]


def tables_to_json(tables: Tables) -> str:
    content = {
        name: {"columns": list(rows[0].values), "rows": [list(row.values.values()) for row in rows]}
        for name, rows in tables.items()
        if rows
    }
    return json.dumps({"format_version": TABLES_FORMAT, "tables": content}, separators=(",", ":"))


def tables_from_json(text: str) -> Tables:
    """Rows are placed where they stand in the CSV that `table_files` writes."""
    stored = versioned_json(text, TABLES_FORMAT, "The dataset")
    return {
        name: [
            Record(dict(zip(table["columns"], row, strict=True)), Place(f"{name}.csv", number))
            for number, row in enumerate(table["rows"], 2)
        ]
        for name, table in stored["tables"].items()
    }


def versioned_json(content: str | bytes, newest: int, what: str) -> Any:
    stored = json.loads(content)
    require_format(stored["format_version"], newest, what)
    return stored


def require_format(found: int, newest: int, what: str) -> None:
    if found > newest:
        raise refusal(
            f"{what} was stored by a newer Homewater (format {found}); upgrade to open it"
        )


def unguarded(text: str) -> str:
    """Text without the apostrophe that kept it from being a formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _cell(value: Any, digits: int) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{float(f'{value:.{digits}g}'):.15g}"
    # A spreadsheet would run text that starts like a formula.
    if (
        isinstance(value, str)
        and not isinstance(value, Numeral)
        and value.startswith(FORMULA_STARTS)
    ):
        return "'" + value
    return value
