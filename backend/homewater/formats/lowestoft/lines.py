"""The lines of a Lowestoft file, and which kind of file they make."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from homewater.formats.decoding import decode
from homewater.formats.files import File
from homewater.formats.numbers import MISSING, decimal_mark, parse_number
from homewater.formats.problems import InputError, Place, Problem, refusal
from homewater.formats.sheets import MAX_COLUMNS, MAX_ROWS, clean

FIRST_YEAR, LAST_YEAR, OLDEST_AGE = 1800, 2200, 100
TITLE_LINES = 4
NOT_TEXT = {".xlsx", ".xlsm", ".xls", ".ods", ".toml"}

Kind = Literal["table", "tuning", "index"]


@dataclass(frozen=True)
class Line:
    """A line that is not blank. `cells` stop at a comment, which is never evaluated."""

    place: Place
    text: str
    cells: list[str]
    columns: list[str]  # as `cells`, but an empty place between two separators counts
    mark: str

    def whole_numbers(self) -> list[int]:
        """Those that the line starts with."""
        found = []
        for cell in self.cells:
            if not (match := re.fullmatch(r"([+-]?\d{1,9})([.,]0*|\+)?", cell, re.ASCII)):
                break
            found.append(int(match[1]))
        return found

    def starts_with_number(self) -> bool:
        first = self.cells[0].lower()
        return first in MISSING or re.match(r"[+\-\u2212]?[.,]?\d", first) is not None

    def is_span(self) -> bool:
        """Whether it could be a first and a last year."""
        numbers = self.whole_numbers()
        return len(numbers) == 2 and max(numbers) >= FIRST_YEAR

    def values(self, width: int) -> list[float | None]:
        """`width` is how many the line should hold: it tells an empty cell from a stray tab."""
        has_gaps = len(self.cells) < width <= len(self.columns)
        values = []
        for position, cell in enumerate(self.columns if has_gaps else self.cells, 1):
            try:
                values.append(parse_number(cell, self.mark, None))
            except ValueError as error:
                if position > width:
                    break  # a remark after the values
                raise self.fault(str(error), str(position)) from error
        return values

    def span(self, what: str, lowest: int, highest: int) -> range:
        numbers = self.whole_numbers()
        if len(numbers) < 2 or not lowest <= numbers[0] <= numbers[1] <= highest:
            raise self.fault(
                f"expected the first and last {what}, within {lowest} to {highest}; "
                f"found {self.text[:60]!r}"
            )
        return range(numbers[0], numbers[1] + 1)

    def fault(self, message: str, column: str | None = None) -> InputError:
        return InputError([Problem(Place(self.place.file, self.place.row, column), message)])


def lines_of(file: File, most: int | None = None) -> list[Line]:
    texts = re.split(r"\r\n|\r|\n", decode(file), maxsplit=most or MAX_ROWS)
    if most is None and len(texts) > MAX_ROWS:
        raise refusal(f"is over the limit of {MAX_ROWS:,} rows", file.name)
    texts = texts[:most]
    # A spreadsheet may have saved it with commas or semicolons, which the years then show.
    years = (re.match(r'\W*\d{4}"? *([,;]) *"?\d{4}\b', text) for text in texts[:20])
    separator = next((match[1] for match in years if match), "\t")
    rows = []
    for number, text in enumerate(texts, 1):
        parts = text.partition("#")[0].replace('"', "").split(separator, MAX_COLUMNS)
        columns = [cell for part in parts for cell in clean(part).split() or [""]]
        if len(columns) > MAX_COLUMNS and most is None:
            raise refusal(f"is over the limit of {MAX_COLUMNS:,} columns", file.name)
        if cells := [cell for cell in columns if cell]:
            whole = clean(text.strip().rstrip(f"{separator} ")).strip('"')
            rows.append((Place(file.name, number), whole, cells, columns))
    mark = decimal_mark(cell for row in rows for cell in row[2]) or "."
    if not any("." in cell for row in rows[1:] for cell in row[2] if cell[0].isdigit()):
        mark = ","
    return [Line(*row, mark) for row in rows]


def kind_of(file: File) -> Kind | None:
    if file.suffix in NOT_TEXT:
        return None
    try:
        lines = lines_of(file, most=40)
    except InputError:
        return None
    if table_start(lines) is not None:
        return "table"
    if (start := count_line(lines)) is None:
        return None
    if any(line.is_span() for line in lines[start + 2 : start + 3]):
        return "tuning"
    names = lines[start + 1 :]
    is_list = len(names) >= 3 and all(re.search(r"\.[A-Za-z]|\*", line.text) for line in names[:3])
    return "index" if is_list else None


def table_start(lines: Sequence[Line]) -> int | None:
    """Where the two codes stand: after the title, which may be blank or take several lines."""
    for start, (codes, years) in enumerate(pairwise(lines[: TITLE_LINES + 1])):
        numbers = codes.whole_numbers()
        if len(numbers) == 2 and max(numbers) < 1000 and years.is_span():
            return start
    return None


def count_line(lines: Sequence[Line]) -> int | None:
    """Where the lone number after the title stands, in a tuning or an index file."""
    for start, line in enumerate(lines[:TITLE_LINES]):
        if len(line.whole_numbers()) == 1 and len(line.cells) == 1:
            return start
    return None


def listed_files(index: File) -> list[Line]:
    """The entries of an index file, `****` placeholders included."""
    lines = lines_of(index)
    return lines[(count_line(lines) or 0) + 1 :]
