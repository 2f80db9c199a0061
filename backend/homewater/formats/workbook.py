"""Tables as an Excel workbook, in which text never becomes a formula."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

COLUMN_WIDTH = 16
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """The first row of each sheet is its header."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    def cell(sheet: Any, value: Any, is_header: bool) -> Any:
        if not isinstance(value, str):
            return None if isinstance(value, float) and not math.isfinite(value) else value
        text = WriteOnlyCell(sheet, NOT_IN_XML.sub("", value))
        text.data_type = "s"
        if value.startswith("="):
            text.quotePrefix = True  # it stays text when someone edits it
        if is_header:
            text.font = Font(bold=True)
        return text

    book, buffer = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes, sheet.sheet_format.defaultColWidth = "A2", COLUMN_WIDTH
        for number, row in enumerate(rows):
            sheet.append([cell(sheet, value, number == 0) for value in row])
    book.save(buffer)
    return buffer.getvalue()
