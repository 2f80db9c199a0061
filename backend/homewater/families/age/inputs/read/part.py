"""Some of a stock's tables, as a contributor sends them. Nothing is summed or set aside."""

from homewater.families.age.inputs.read.errors.names import ERRORS
from homewater.families.age.inputs.read.sheets import sheet_sources
from homewater.families.age.inputs.read.spatial import is_spatial
from homewater.families.age.inputs.spatial_tables import SPATIAL_TABLES
from homewater.families.age.inputs.tables import BY_FLEET, SPECS
from homewater.formats.problems import Findings, Place
from homewater.formats.recognise import read_tables
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Tables, slug


def read_part(sheets: list[Sheet], findings: Findings) -> Tables:
    plain = [one for one in sheets if is_spatial(one) or slug(ERRORS) in slug(one.title)]
    tables = read_tables(plain, [*SPATIAL_TABLES, SPECS[ERRORS]], findings)
    for sheet in (one for one in sheets if one not in plain):
        if (sources := sheet_sources(sheet, findings)) is None:
            findings.unused(sheet.source, "its name matches no table")
        for source in sources or []:
            by_fleet = source.says_fleet or any(row["fleet"] for row in source.records)
            if source.table in BY_FLEET and by_fleet:
                message = f"{source.table} is kept for all fleets together, so send that"
                findings.error(Place(sheet.source), f"is given by fleet; {message}")
            tables.setdefault(source.table, []).extend(source.records)
    return tables
