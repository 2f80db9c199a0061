"""What is wrong with an input, and where."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

MAX_PROBLEMS = 100
SET_ASIDE = "it was set aside"  # why a file is not used, when the user said so


@dataclass(frozen=True, slots=True)
class Place:
    """Rows count from 1 at the top of the file, as a spreadsheet shows them."""

    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.file, self.row and f"row {self.row}"]
        if self.column:
            parts.append(f"column {self.column}" if self.row else self.column)
        return ", ".join(str(part) for part in parts if part)


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if str(self.place) else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists every fault found, each with its place."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type["InputError"], tuple[list[Problem]]]:
        return InputError, (self.problems,)


class UndecidedError(InputError):
    """Sound data that cannot be fitted until a setting is chosen. They may be stored meanwhile."""


def refusal(message: str, file: str | None = None, column: str | None = None) -> InputError:
    return InputError([Problem(Place(file, column=column), message)])


def invalid_settings(error: ValidationError, file: str | None = None) -> InputError:
    return InputError(setting_problem(fault, file) for fault in error.errors())


def setting_problem(fault: Mapping[str, Any], file: str | None = None) -> Problem:
    """From one of pydantic's errors."""
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "extra_forbidden":
        message = "there is no such setting"
    elif isinstance(fault["input"], str | int | float) and "password" not in str(fault["loc"]):
        message += f" (found {quoted(fault['input'])})"
    return Problem(Place(file, column=".".join(map(str, fault["loc"])) or None), message)


class Findings:
    """Gathers errors and warnings, so that a user sees them all at once."""

    def __init__(self) -> None:
        self._causes: dict[Hashable, tuple[str, dict[Place, None]]] = {}  # message, places
        self.warnings: list[str] = []
        self.reasons: dict[str, str] = {}  # why each file or sheet was not used
        self.guides: set[str] = set()  # files that gave no rows, but said how to read the others
        self.settings: dict[str, Any] = {}  # of a fit, translated from another program's file

    @property
    def problems(self) -> list[Problem]:
        return [
            Problem(first, message + _likewise(first, others))
            for message, (first, *others) in self._causes.values()
        ]

    def error(self, place: Place, message: str, cause: Hashable = None) -> None:
        """Faults with one cause give one message. The same words in one file have one cause."""
        key = cause or (place.file, place.row is None and place.column, message)
        self._causes.setdefault(key, (message, {}))[1][place] = None
        if len(self._causes) >= MAX_PROBLEMS:
            last = Problem(Place(), f"Checking stopped after {MAX_PROBLEMS} problems.")
            raise InputError([*self.problems, last])

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def unused(self, source: str, reason: str, warn: bool = True) -> None:
        """For a whole file or sheet. What is plainly no input, as a README, needs no warning."""
        self.reasons.setdefault(source, reason)
        if warn:
            self.warn(f"{source} was not used: {reason}.")

    def raise_errors(self) -> None:
        if self.problems:
            raise InputError(self.problems)


def undeclared(
    findings: Findings, place: Place, complaint: str, name: str, known: Sequence[str]
) -> None:
    """One message for each name, or one for all when nothing is declared."""
    expected = f"expected one of {listed(known, 30)}" if known else "none is declared"
    cause = complaint, name.casefold() if known else None
    findings.error(place, f"{complaint} {quoted(name)}; {expected}", cause)


def _likewise(first: Place, others: Sequence[Place]) -> str:
    if not others:
        return ""
    if any(place.file != first.file for place in others):
        return f" (likewise in {listed(dict.fromkeys(place.file for place in others))})"
    return f" (likewise at {listed((replace(place, file=None) for place in others), 5, '; ')})"


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Iterable[object], most: int = 8, between: str = ", ") -> str:
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return between.join(names[:most]) + more


def year_spans(years: Iterable[int]) -> str:
    """[1971, 1972, 1973, 1980] reads "1971-1973, 1980"."""
    spans: list[list[int]] = []
    for year in sorted(set(map(int, years))):
        if spans and year == spans[-1][1] + 1:
            spans[-1][1] = year
        else:
            spans.append([year, year])
    return listed(str(first) if first == last else f"{first}-{last}" for first, last in spans)
