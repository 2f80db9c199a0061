"""SAM's model.cfg: each `$name` is followed by rows of values."""

import math
from collections.abc import Collection, Iterator

from homewater.formats.files import File
from homewater.formats.lowestoft.lines import Line, lines_of
from homewater.formats.lowestoft.sam_positions import named_by_position
from homewater.formats.problems import InputError, listed, quoted, refusal

NOT_GIVEN = -1  # which SAM also writes as NA


class SamSettings:
    def __init__(self, file: File) -> None:
        self.file = file.name
        self._heads: dict[str, Line] = {}
        self._lines: dict[str, list[Line]] = {}
        current: list[Line] = []
        for line in (lines := lines_of(file)):
            if line.cells[0].startswith("$"):
                name = line.cells[0][1:]
                if name in self._heads:
                    raise line.fault(f"${name} is in row {self._heads[name].place.row} too")
                self._heads[name] = line
                current = self._lines[name] = []
            elif not line.cells[0].startswith("|"):  # the end of a comment, on a line of its own
                current.append(line)
        self._lines = self._lines or named_by_position(lines)

    def __bool__(self) -> bool:
        return bool(self._lines)

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)

    def cells(self, name: str) -> list[str]:
        """Empty if the setting is absent."""
        return [cell for line in self._lines.get(name, []) for cell in line.cells]

    def vector(self, name: str, *lengths: int) -> list[int]:
        """Empty if the setting is absent. Otherwise it must have one of any `lengths`."""
        values = [value for line in self._lines.get(name, []) for value in _whole(name, line)]
        self._require_length(name, len(values), lengths)
        return values

    def words(self, name: str, choices: Collection[str], *lengths: int) -> list[str]:
        for line in self._lines.get(name, []):
            if odd := [cell for cell in line.cells if cell not in (*choices, "NA")]:
                raise line.fault(f"expected {listed(choices)} for ${name}; found {quoted(odd[0])}")
        self._require_length(name, len(self.cells(name)), lengths)
        return self.cells(name)

    def matrix(self, name: str, columns: int, rows: int | None = None) -> list[list[int]]:
        """Empty if the setting is absent."""
        lines = self._lines.get(name, [])
        for line in lines:
            if len(line.cells) != columns:
                raise line.fault(
                    f"expected {columns} values in a row of ${name}, to suit $minAge and $maxAge; "
                    f"found {len(line.cells)}"
                )
        if name in self._lines and (not lines or rows not in (None, len(lines))):
            expected = f"{rows} rows, one" if rows else "a row"
            raise self.fault(name, f"needs {expected} for each fleet; found {len(lines)}")
        return [_whole(name, line) for line in lines]

    def fault(self, name: str, message: str) -> InputError:
        head = self._heads.get(name)
        return (
            head.fault(f"${name} {message}") if head else refusal(f"${name} {message}", self.file)
        )

    def _require_length(self, name: str, length: int, lengths: Collection[int]) -> None:
        if name in self._lines and lengths and length not in lengths:
            counts = " or ".join(map(str, dict.fromkeys(lengths)))
            raise self.fault(name, f"needs {counts} value{'s' * (counts != '1')}; found {length}")


def number_in(cell: str) -> float:
    """NaN for what is no number."""
    try:
        return NOT_GIVEN if cell == "NA" else float(cell.replace("\u2212", "-"))
    except ValueError:
        return math.nan


def _whole(name: str, line: Line) -> list[int]:
    for position, cell in enumerate(line.cells, 1):
        if not float(number_in(cell)).is_integer():
            message = f"expected a whole number or NA for ${name}; found {quoted(cell)}"
            raise line.fault(message, str(position))
    return [int(number_in(cell)) for cell in line.cells]
