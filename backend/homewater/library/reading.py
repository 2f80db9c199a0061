"""From a dataset's files to its family's tables, with what each file was taken for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, Field

from homewater.families.registry import FAMILIES, AnyFamily
from homewater.formats.decoding import garbled
from homewater.formats.files import File, unpacked
from homewater.formats.problems import SET_ASIDE, Findings, Place, listed, quoted, refusal
from homewater.formats.sheets import Sheet, read_sheets
from homewater.formats.tables import Tables
from homewater.library.configuration import read_toml, validated
from homewater.library.published.series import series_among

CONFIG_FILE, CHOICES, UNUSED, SETTINGS = "config.toml", "files", "unused", "settings"
NOT_INPUT = re.compile(r"(^|.*[-_ .])truth$|readme|licen[cs]e", re.IGNORECASE)
NO_ROWS, GUIDE = "it gives no rows of its own", "how to read the other files"

Choices = Mapping[str, str]  # by the name of a file or sheet: a table, or UNUSED


class FileUse(BaseModel):
    name: str = Field(description="Of a file, or of a workbook and its sheet.")
    taken_for: list[str] = Field(
        description="The tables that it gave rows to, or what else it told."
    )
    reason: str | None = Field(description="Why it gave none.")
    chosen: str | None = Field(description="The table that the user named, or `unused`.")


def split_choices(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The settings of a fit, and those under `[files]`, which apply when the files are read."""

    def flat(name: str, value: Any) -> Iterator[tuple[str, str]]:
        if isinstance(value, Mapping):  # TOML splits a name at its dots, unless it is quoted
            for part, inner in value.items():
                yield from flat(f"{name}.{part}" if name else part, inner)
        elif name and isinstance(value, str):
            yield name, value
        else:
            raise refusal('expected lines such as "old.csv" = "unused"', column=CHOICES)

    others = {key: value for key, value in settings.items() if key != CHOICES}
    return others, dict(flat("", settings.get(CHOICES, {})))


class Reading:
    """`choices` go over those of the dataset's own `config.toml`."""

    def __init__(self, family: AnyFamily, uploaded: Sequence[File], choices: Choices) -> None:
        self.family, self.findings, self.files = family, Findings(), unpacked(uploaded)
        self._uploaded = [file.name for file in uploaded]
        self.settings: dict[str, Any] = {}
        self.sheets: list[Sheet] = []
        self.own: list[File] = []
        self._choices, self._named = choices, set[str]()
        self._chosen: dict[str, str | None] = {}  # by every file and sheet
        self._taken: dict[str | None, dict[str, None]] = defaultdict(dict)

    def tables(self) -> Tables:
        self._configure([one for one in self.files if one.path.name.lower() == CONFIG_FILE])
        for file in self.files:
            if file.name not in self._taken:
                self._sort(file)
        for name, choice in self._choices.items():
            if name not in self._named and choice != UNUSED:
                self.findings.error(Place(column=CHOICES), f"there is no file {quoted(name)}")
        tables = self.family.read(self.sheets, self.own, self.findings)
        for table, rows in tables.items():
            for place in (one for row in rows for one in (row.place, *row.origins.values())):
                self._taken[place.file][table] = None
        for use in [] if self.findings.problems else self.uses(done=True):
            if use.chosen not in (None, UNUSED) and not use.taken_for:
                self.findings.error(Place(use.name), f"is not read as {use.chosen}: {use.reason}")
        return tables

    def names(self) -> list[str]:
        return [*self._uploaded, *(one.source for one in self.sheets), *(f.name for f in self.own)]

    def left_out(self, folder: str, warn: bool) -> None:
        self._chosen[folder] = None
        self.findings.unused(folder, "this subfolder is not read", warn)

    def uses(self, done: bool = False) -> list[FileUse]:
        """Until the reading is done, a file may have neither a table nor a reason."""
        uses = []
        for name, chosen in sorted(self._chosen.items(), key=lambda one: one[0].casefold()):
            # A reader may name a part of a file, as it names a sheet.
            parts = [one for one in self._taken if one == name or str(one).startswith(f"{name} [")]
            taken = list({table: None for part in parts for table in self._taken[part]})
            taken = taken or [GUIDE] * (name in self.findings.guides)
            reason = None if taken else self.findings.reasons.get(name, NO_ROWS if done else None)
            uses.append(FileUse(name=name, taken_for=taken, reason=reason, chosen=chosen))
        return uses

    def _configure(self, configs: Sequence[File]) -> None:
        configs = [file for file in configs if self._choice(file.name) != UNUSED]
        for file in configs:
            self._chosen[file.name], self._taken[file.name] = None, {SETTINGS: None}
        if len(configs) > 1:
            message = f"there is already a {configs[0].name}; keep one"
            self.findings.error(Place(configs[1].name), message)
        if configs:
            self.settings, own = split_choices(read_toml(configs[0]))
            validated(self.family.config_type, self.settings, configs[0].name)
            self._choices = {**own, **self._choices}
        known = [*(spec.name for spec in self.family.tables), UNUSED]
        for name, choice in self._choices.items():
            if choice not in known:
                message = f"expected one of {listed(known, 40)}, found {quoted(choice)}"
                raise refusal(message, column=f"{CHOICES}.{name}")

    def _choice(self, source: str) -> str | None:
        """A name may leave out the folders above it, since those depend on how it was sent."""
        whole = f"/{source}".replace("\\", "/").casefold()
        names = [
            name
            for name in self._choices
            if whole.endswith(f"/{name}".replace("\\", "/").casefold())
        ]
        self._named.update(names)
        return self._choices[max(names[::-1], key=len)] if names else None

    def _sort(self, file: File) -> None:
        choice = self._chosen[file.name] = self._choice(file.name)
        if choice == UNUSED:
            return self.findings.unused(file.name, SET_ASIDE, warn=False)
        if not choice and NOT_INPUT.match(file.path.stem):
            return self.findings.unused(file.name, "its name says that it is no input", warn=False)
        if not choice and series_among(self.family, [file]):
            return self.findings.unused(file.name, "it is a published series", warn=False)
        if warning := garbled(file):
            self.findings.warn(warning)
        if self.family.owns(file := replace(file, taken_for=choice)):
            self.own.append(file)
        elif not choice and (other := next((f for f in FAMILIES.values() if f.owns(file)), None)):
            self.findings.unused(file.name, f"it is input for another model, {other.title}")
        elif sheets := read_sheets(file):
            del self._chosen[file.name]
            for sheet in sheets:
                self._add(sheet, self._choice(sheet.source) or choice)
        else:
            self.findings.unused(file.name, "it is not a CSV file or a workbook")
        return None

    def _add(self, sheet: Sheet, choice: str | None) -> None:
        self._chosen[sheet.source] = choice
        if choice == UNUSED:
            self.findings.unused(sheet.source, SET_ASIDE, warn=False)
        else:
            self.sheets.append(
                replace(sheet, title=choice, own_title=sheet.title) if choice else sheet
            )
            if len(sheet.rows) < 2:
                self.findings.unused(sheet.source, "it has no rows", warn=False)
