"""A long table read by column, for files whose columns the user names and whose rows are many."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from homewater.formats.numbers import decimal_mark
from homewater.formats.problems import Findings, InputError, Place, Problem, listed, quoted
from homewater.formats.reader import HEADER_SEARCH_ROWS, cell_value, is_comment, misalignment
from homewater.formats.sheets import RawCell, Sheet
from homewater.formats.tables import Column, slug


class Factor(NamedTuple):
    codes: NDArray[Any]  # -1 where it is missing
    levels: list[str]


class Frame:
    def __init__(self, sheet: Sheet, start: int) -> None:
        """`start` is the position of the header among the sheet's rows."""
        self.sheet = sheet
        row, self.header = sheet.rows[start]
        self.place = Place(sheet.source, row)
        self._names = [slug(str(cell)) for cell in self.header]
        body = [one for one in sheet.rows[start + 1 :] if one[1] != self.header]
        self._body = [one for one in body if not is_comment(one[1])]
        self.rows = np.array([number for number, _ in self._body])
        if not self._body:
            raise InputError([Problem(Place(sheet.source), "has no rows under its header")])
        findings = Findings()
        width = max(at for at, name in enumerate(self.header, 1) if name != "")
        for number, cells in self._body:
            if len(cells) != width and (
                fault := misalignment(cells, self.header, width - 1, sheet.delimiter)
            ):
                findings.error(Place(sheet.source, number), fault)
        findings.raise_errors()

    def first_of(self, *names: str) -> str | None:
        return next((name for name in names if slug(name) in self._names), None)

    def numbers(self, name: str, column: Column) -> NDArray[Any]:
        """Within the column's bounds, and NaN where a blank is allowed."""
        return self._numbers(name, column, column.checked)

    def edges(self, name: str, column: Column) -> NDArray[Any]:
        """Numbers that may also be inf."""
        return self._numbers(name, column, lambda x: x if x == np.inf else column.checked(x))

    def factor(self, name: str) -> Factor:
        column = Column(name, "", "label", blank=True)
        labels = self._each(name, lambda cell: column.checked(cell_value(cell, column, None, None)))
        spellings: dict[str, str] = {}
        for label in dict.fromkeys(labels):
            if label is not None:
                spellings.setdefault(label.casefold(), label)
        number = {folded: n for n, folded in enumerate(sorted(spellings))}
        codes = np.array([-1 if one is None else number[one.casefold()] for one in labels])
        return Factor(codes, [spellings[folded] for folded in number])

    def refusal(self, position: int, name: str, message: str) -> InputError:
        return InputError(
            [Problem(Place(self.place.file, int(self.rows[position]), name), message)]
        )

    def _numbers(self, name: str, column: Column, checked: Callable[[Any], Any]) -> NDArray[Any]:
        texts = {cell for cell in self._cells(name) if isinstance(cell, str)}
        sample = (c for _, cells in self._body[:200] for c in cells if isinstance(c, str))
        mark = decimal_mark(texts) or decimal_mark(sample)
        values = self._each(
            name, lambda cell: checked(cell_value(cell, column, mark, self.sheet.delimiter))
        )
        return np.array(values, float)

    def _cells(self, name: str) -> list[RawCell]:
        if (count := self._names.count(slug(name))) != 1:
            found = listed((quoted(cell) for cell in self.header if cell != ""), 20)
            lacking = f"the header lacks {quoted(name)}; found {found}"
            message = f"the column {name} appears twice" if count else lacking
            raise InputError([Problem(self.place, message)])
        at = self._names.index(slug(name))
        return [cells[at] if at < len(cells) else "" for _, cells in self._body]

    def _each(self, name: str, convert: Callable[[RawCell], Any]) -> list[Any]:
        """Converts each distinct cell once, since most repeat."""
        cells, findings = self._cells(name), Findings()
        converted, faults = {}, {}
        for cell in set(cells):
            try:
                converted[cell] = convert(cell)
            except ValueError as error:
                faults[cell] = str(error)
        for row, cell in zip(self.rows, cells, strict=True) if faults else []:
            if cell in faults:
                findings.error(replace(self.place, row=int(row), column=name), faults[cell])
        findings.raise_errors()
        return [converted[cell] for cell in cells]


def frames_with(sheets: Sequence[Sheet], *needed: Sequence[str]) -> list[Frame]:
    """Of the sheets whose header has one name from each of the lists."""
    wanted = [set(map(slug, names)) for names in needed]
    frames = []
    for sheet in sheets:
        for start, (_, cells) in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
            names = {slug(str(cell)) for cell in cells}
            if all(names & some for some in wanted):
                frames.append(Frame(sheet, start))
                break
    return frames
