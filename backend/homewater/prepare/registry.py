"""The tools, and running one on files."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from homewater.formats.files import File, unpacked
from homewater.formats.problems import invalid_settings, refusal
from homewater.formats.sheets import SAYS_SIMULATED, read_sheets
from homewater.prepare.cohorts import MIXTURE
from homewater.prepare.delta_glm import DELTA_GLM
from homewater.prepare.gnomonic import GNOMONIC
from homewater.prepare.stratified import STRATIFIED
from homewater.prepare.tool import Prepared, Tool

MOST_ROWS = 1_000_000

TOOLS: dict[str, Tool[Any]] = {one.name: one for one in (GNOMONIC, MIXTURE, DELTA_GLM, STRATIFIED)}


def run(tool: Tool[Any], files: Sequence[File], settings: Mapping[str, Any]) -> Prepared:
    try:
        chosen = tool.settings_type.model_validate(settings)
    except ValidationError as error:
        raise invalid_settings(error) from error
    sheets = [sheet for file in unpacked(files) for sheet in read_sheets(file, MOST_ROWS)]
    if tool.files and not sheets:
        name = files[0].name if len(files) == 1 else None
        raise refusal("expected a CSV file or a workbook", name)
    if any(SAYS_SIMULATED.search(one.source) or one.says_simulated() for one in sheets):
        chosen = chosen.model_copy(update={"simulated": True})
    return tool.run(sheets, chosen)
