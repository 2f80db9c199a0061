"""A matrix by year and age with no Lowestoft header, as R's write.table leaves one."""

from collections.abc import Sequence
from dataclasses import dataclass

from homewater.formats.files import File
from homewater.formats.lowestoft.lines import FIRST_YEAR, LAST_YEAR, Line, lines_of
from homewater.formats.lowestoft.table import Row
from homewater.formats.problems import refusal
from homewater.formats.sheets import Sheet
from homewater.formats.wide import age_in


@dataclass(frozen=True)
class Matrix:
    rows: Sequence[Row]
    years: Sequence[int] | None = None  # None if the rows do not say
    ages: Sequence[int | None] | None = None  # likewise the columns; [None] if it is pooled
    name: str = ""  # of its fleet

    @property
    def width(self) -> int:
        return len(self.rows[0][1])


def read_matrix(file: File) -> Matrix:
    lines = lines_of(file)
    dated = any(map(_year, lines[-1:]))
    start = next(
        (at for at, line in enumerate(lines) if (_year if dated else _holds_values)(line)),
        len(lines),
    )
    above, body = lines[:start], lines[start:]
    if not body:
        raise refusal("holds no numbers", file.name)
    width = len(body[0].cells)
    numbered = [line.cells[0] for line in body] == [str(n + 1) for n in range(len(body))]
    skipped = int(dated or (numbered and bool(above)))
    if width == skipped:
        raise body[0].fault("expected values after the year")
    for line in body:
        if len(line.cells) != width or (dated and not _year(line)):
            raise line.fault(f"expected {'a year and ' * dated}{width - dated} values")
    rows = [(line.place, line.values(width)[skipped:]) for line in body]
    years = [line.whole_numbers()[0] for line in body] if dated else None
    return Matrix(rows, years, _ages(above[-1], width - skipped) if above else None)


def as_file(sheet: Sheet) -> File:
    """With its rows in their places, so that it can be read as a matrix."""
    texts = [""] * (sheet.rows[-1][0] if sheet.rows else 0)
    for number, cells in sheet.rows:
        words = [f"{cell:.12g}" if isinstance(cell, float) else cell for cell in cells]
        texts[number - 1] = "\t".join(
            word if len(cells) == 1 else word.replace(" ", "") or "NA" for word in words
        )
    return File(sheet.source, "\n".join(texts).encode())


def _year(line: Line) -> bool:
    return any(FIRST_YEAR <= number <= LAST_YEAR for number in line.whole_numbers()[:1])


def _holds_values(line: Line) -> bool:
    """And not the names of columns, which are words or rising ages."""
    ages = line.whole_numbers()
    return line.starts_with_number() and not (
        len(ages) == len(line.cells) > 1 and ages == list(range(ages[0], ages[0] + len(ages)))
    )


def _ages(header: Line, width: int) -> list[int | None] | None:
    ages = [age[0] for cell in header.cells[-width:] if (age := age_in(cell))]
    return [*ages] if ages and ages == list(range(ages[0], ages[0] + width)) else None
