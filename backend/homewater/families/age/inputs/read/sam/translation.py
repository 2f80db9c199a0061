"""All the settings that a model.cfg stands for."""

from collections.abc import Mapping, Sequence
from typing import Any

from homewater.families.age.inputs.read.contents import Source
from homewater.families.age.inputs.read.sam.fleet_settings import fleet_settings
from homewater.families.age.inputs.read.sam.model import SamFleet, SamModel
from homewater.families.age.inputs.read.sam.stock_settings import stock_settings
from homewater.families.age.inputs.read.sam.unsupported import report_unsupported
from homewater.families.age.inputs.tables import NUMBERS
from homewater.formats.problems import Findings
from homewater.formats.tables import Tables


def translated(
    model: SamModel,
    tables: Tables,
    indices: Sequence[Source],
    fitted: Mapping[str, SamFleet],
    findings: Findings,
) -> dict[str, Any]:
    caught = {row["age"] for name in NUMBERS for row in tables.get(name, []) if row["value"]}
    indexed = {age for index in indices for _, age in index.cells if age is not None}
    given = {
        row["fleet"] and row["fleet"].casefold() for row in tables.get("observation_errors", [])
    }
    with_errors = [name for name in [None, *fitted] if (name and name.casefold()) in given]
    report_unsupported(model, findings)
    return stock_settings(model, caught, indexed, findings) | fleet_settings(
        model, indices, fitted, with_errors, findings
    )
