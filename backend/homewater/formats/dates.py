"""Dates as people and spreadsheets write them, turned into ISO 8601."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from homewater.formats.problems import quoted
from homewater.formats.tables import YEAR

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
TIME = re.compile(r"[ T]\d{1,2}:\d\d.*$")
YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})(?:[-/.]([0-9]{1,2}))?")
YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})")
DAY_AND_NAME = re.compile(r"([0-9]{1,2})[- ]([a-z]{3})[a-z]*\.?[- ]([0-9]{4})")
SPREADSHEET_EPOCH = date(1899, 12, 30)


class AmbiguousDateError(ValueError):
    """Either the day or the month may come first."""


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """For dates such as 03/05/1976, as the others show. None when they do not."""
    matches = [match for text in texts if (match := YEAR_LAST.fullmatch(TIME.sub("", text)))]
    shown = {
        first for m in matches for first, part in [(True, m[1]), (False, m[3])] if int(part) > 12
    }
    if not shown and all(match[2] == "." for match in matches):
        return True  # no convention puts the month first between dots
    return shown.pop() if len(shown) == 1 else None


def iso_date(text: str, day_first: bool | None = None) -> str:
    """1976-05-03, or 1976-05. Raises ValueError with the cause."""
    bare = TIME.sub("", text).lower()
    if match := YEAR_FIRST.fullmatch(bare) or re.fullmatch("([0-9]{4})([0-9]{2})([0-9]{2})", bare):
        year, month, day = match.groups()
    elif match := YEAR_LAST.fullmatch(bare):
        day, _, month, year = match.groups()
        if day_first is None and int(day) != int(month):
            raise AmbiguousDateError(
                f"the dates in this file do not show whether {quoted(text)} has the day or the "
                "month first; write them as 1976-05-31"
            )
        day, month = (day, month) if day_first else (month, day)
    elif (match := DAY_AND_NAME.fullmatch(bare)) and match[2] in MONTHS:
        day, month, year = match[1], str(MONTHS.index(match[2]) + 1), match[3]
    elif re.fullmatch("[0-9]{5}", bare):  # a spreadsheet's count of days
        return (SPREADSHEET_EPOCH + timedelta(int(bare))).isoformat()
    else:
        raise ValueError(f"expected a date such as 1976-05-31, found {quoted(text)}")
    try:
        written = date(YEAR.checked(int(year)), int(month), int(day or 1)).isoformat()
    except ValueError as error:
        raise ValueError(f"there is no such date as {quoted(text)}") from error
    return written if day else written[:7]
