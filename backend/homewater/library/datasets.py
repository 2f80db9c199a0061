"""Datasets: files read, checked and understood."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from homewater.families.registry import AnyFamily, family_named
from homewater.formats.files import File, folders_left_out
from homewater.formats.jumps import warn_of_jumps
from homewater.formats.problems import Findings, Place, listed, refusal
from homewater.formats.sheets import SAYS_SIMULATED, Sheet
from homewater.formats.tables import Tables, checked_rows, content_hash
from homewater.library.configuration import spelt_as, validated
from homewater.library.reading import Choices, FileUse, Reading


@dataclass(frozen=True, repr=False)
class Dataset:
    """Checked input. Public: `content_hash`, `simulated`, `warnings` and `describe`."""

    family: AnyFamily
    tables: Tables
    data: Any
    warnings: list[str]
    simulated: bool
    settings: Mapping[str, Any] = field(default_factory=dict)  # `translated`, then its config.toml
    files: Sequence[FileUse] = ()  # when it was read from files
    reading_warnings: Sequence[str] = ()  # those of its warnings that its tables do not show
    translated: Mapping[str, Any] = field(default_factory=dict)  # from another program's file

    @cached_property
    def content_hash(self) -> str:
        return content_hash(self.tables)

    @property
    def title(self) -> str | None:
        return _about(self.tables, "title")

    def describe(self) -> dict[str, Any]:
        """`first_year`, `last_year`, and what the family adds."""
        return self.family.describe(self.data, validated(self.family.config_type, self.settings))

    def with_settings(self, settings: Mapping[str, Any]) -> "Dataset":
        """In place of those of its config.toml."""
        if self.translated:
            own = spelt_as(self.translated, settings)
            settings = self.family.config_type.layered(self.translated, own)
        return replace(self, settings=settings)

    def configured(self, changes: Mapping[str, Any]) -> tuple[Any, list[str]]:
        """The dataset's configuration with changes, and all warnings under it."""
        model = self.family.config_type
        config = validated(model, model.layered(self.settings, spelt_as(self.settings, changes)))
        findings = Findings()
        self.family.check(self.data, config, findings)
        findings.raise_errors()
        return config, self.warnings + findings.warnings


def read(family: str, path: str | os.PathLike[str]) -> Dataset:
    """Read a folder, a zip or one file. Raises `InputError` with every problem found."""
    return read_path(family_named(family), Path(path), {})


def read_path(family: AnyFamily, path: Path, choices: Choices) -> Dataset:
    location = path.resolve()
    reading = Reading(family, family.gather(path), choices)
    for folder, has_tables in folders_left_out(path, reading.files):
        reading.left_out(folder, has_tables)
    return dataset_of(reading, names=[location.name if location.is_dir() else location.parent.name])


def read_files(
    family: AnyFamily,
    uploaded: Sequence[File],
    simulated: bool = False,
    choices: Choices | None = None,
) -> Dataset:
    reading = Reading(family, uploaded, choices or {})
    return dataset_of(reading, simulated)


def dataset_of(reading: Reading, simulated: bool = False, names: Iterable[str] = ()) -> Dataset:
    """`names` may say that the data are simulated, as may those of the files."""
    tables, findings = reading.tables(), reading.findings
    for sheet in filter(Sheet.is_cover_of_call, reading.sheets):
        message = "this workbook holds only part of a dataset; send it to the stock's data call"
        raise refusal(message, sheet.source)
    simulated = simulated or validated(reading.family.config_type, reading.settings).simulated
    if not simulated and _about(tables, "simulated") is None:
        if any(sheet.says_simulated() for sheet in reading.sheets):
            simulated = True
        elif name := next(filter(SAYS_SIMULATED.search, [*names, *reading.names()]), None):
            findings.warn(f"The data are marked as simulated because of the name {name}.")
            simulated = True
    warnings = list(findings.warnings)
    dataset = from_tables(reading.family, tables, simulated, reading.settings, findings)
    return replace(
        dataset,
        files=reading.uses(done=True),
        reading_warnings=warnings,
        translated=findings.settings,
    ).with_settings(reading.settings)


def from_stored(
    family: AnyFamily,
    tables: Tables,
    simulated: bool,
    settings: Mapping[str, Any],
    reading_warnings: Sequence[str],
) -> Dataset:
    """What was said of the files still holds of their tables, and must reach each run."""
    findings = Findings()
    findings.warnings += reading_warnings
    dataset = from_tables(family, tables, simulated, settings, findings)
    return replace(dataset, reading_warnings=reading_warnings)


def from_tables(
    family: AnyFamily,
    tables: Tables,
    simulated: bool,
    settings: Mapping[str, Any],
    findings: Findings | None = None,
) -> Dataset:
    findings = findings or Findings()
    checked = {
        spec.name: checked_rows(spec, tables[spec.name], findings)
        for spec in family.tables
        if tables.get(spec.name)
    }
    if not findings.problems:
        for spec in family.tables:
            if spec.required and checked.keys().isdisjoint([spec.name, *spec.instead]):
                columns = listed(column.name for column in spec.columns if not column.optional)
                message = f"is missing or has no rows; it needs the columns {columns}"
                if spec.other_names:
                    message += f". It may also be named {listed(spec.other_names[:3])}"
                if spec.instead:
                    message += f". Or give {listed(spec.instead)}"
                findings.error(Place(f"{spec.name}.csv"), message)
        # A file that was passed over is the likely cause of a missing table.
        for warning in findings.warnings if findings.problems else []:
            if "not used:" in warning:
                findings.error(Place(), warning)
    findings.raise_errors()
    data = family.understand(checked, findings)
    for spec in family.tables:
        warn_of_jumps(spec, checked.get(spec.name, []), findings)
    simulated = simulated or _about(checked, "simulated") == "yes"
    return Dataset(family, checked, data, findings.warnings, simulated, settings)


def _about(tables: Tables, column: str) -> str | None:
    return tables["stock"][0][column] if tables.get("stock") else None
