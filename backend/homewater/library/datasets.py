"""Datasets: files read, checked and understood."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from homewater.families.registry import FAMILIES, AnyFamily, family_named
from homewater.formats.decoding import garbled
from homewater.formats.files import File, unpacked
from homewater.formats.problems import Findings, Place, listed
from homewater.formats.sheets import SAYS_SIMULATED, read_sheets
from homewater.formats.tables import Tables, checked_rows, content_hash
from homewater.library.configuration import read_toml, validated

CONFIG_FILE = "config.toml"
NOT_INPUT = re.compile(r"(^|.*[-_ .])truth$|readme|licen[cs]e", re.IGNORECASE)


@dataclass(frozen=True, repr=False)
class Dataset:
    """Checked input. Public: `content_hash`, `simulated`, `warnings` and `describe`."""

    family: AnyFamily
    tables: Tables
    data: Any
    warnings: list[str]
    simulated: bool
    settings: Mapping[str, Any] = field(default_factory=dict)  # from its own config.toml

    @cached_property
    def content_hash(self) -> str:
        return content_hash(self.tables)

    @property
    def title(self) -> str | None:
        return _about(self.tables, "title")

    def describe(self) -> dict[str, Any]:
        """`first_year`, `last_year`, and what the family adds."""
        return self.family.describe(self.data, validated(self.family.config_type, self.settings))

    def configured(self, changes: Mapping[str, Any]) -> tuple[Any, list[str]]:
        """The dataset's configuration with changes, and all warnings under it."""
        model = self.family.config_type
        config = validated(model, model.layered(self.settings, changes))
        findings = Findings()
        self.family.check(self.data, config, findings)
        findings.raise_errors()
        return config, self.warnings + findings.warnings


def read(family: str, path: str | os.PathLike[str]) -> Dataset:
    """Read a folder, a zip or one file. Raises `InputError` with every problem found."""
    location = Path(path).resolve()
    names = [location.name] if location.is_dir() else [location.parent.name]
    chosen = family_named(family)
    return read_files(chosen, chosen.gather(Path(path)), other_names=names)


def read_files(
    family: AnyFamily,
    uploaded: Sequence[File],
    simulated: bool = False,
    other_names: Iterable[str] = (),
) -> Dataset:
    findings = Findings()
    files = unpacked(uploaded)
    configs = [file for file in files if file.path.name.lower() == CONFIG_FILE]
    if len(configs) > 1:
        findings.error(Place(configs[1].name), f"there is already a {configs[0].name}; keep one")
    settings = read_toml(configs[0]) if configs else {}
    config = validated(family.config_type, settings, configs[0].name if configs else None)

    sheets, own = [], []
    for file in files:
        if file in configs or NOT_INPUT.match(file.path.stem):
            continue
        if warning := garbled(file):
            findings.warn(warning)
        if family.owns(file):
            own.append(file)
        elif owner := next((one for one in FAMILIES.values() if one.owns(file)), None):
            findings.warn(
                f"{file.name} was not used: it is input for another model, {owner.title}."
            )
        elif found := read_sheets(file):
            sheets += found
        else:
            findings.warn(f"{file.name} was not used: it is not a CSV file or a workbook.")
    tables = family.read(sheets, own, findings)

    simulated = simulated or config.simulated
    if not simulated and _about(tables, "simulated") is None:
        names = [*other_names, *(file.name for file in uploaded), *(s.source for s in sheets)]
        names += [file.name for file in own]
        if any(sheet.says_simulated() for sheet in sheets):
            simulated = True
        elif name := next(filter(SAYS_SIMULATED.search, names), None):
            findings.warn(f"The data are marked as simulated because of the name {name}.")
            simulated = True
    return from_tables(family, tables, simulated, settings, findings)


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
    simulated = simulated or _about(checked, "simulated") == "yes"
    return Dataset(family, checked, data, findings.warnings, simulated, settings)


def _about(tables: Tables, column: str) -> str | None:
    return tables["stock"][0][column] if tables.get("stock") else None
