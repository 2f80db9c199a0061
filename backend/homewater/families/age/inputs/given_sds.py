"""The CVs and weights of observations, as SDs of their logarithms."""

import math
from collections import defaultdict
from dataclasses import replace

from homewater.formats.problems import Findings, listed
from homewater.formats.tables import Record, Tables


def log_sds(tables: Tables, findings: Findings) -> dict[str | None, list[Record]]:
    """Rows with the SD as `value`, by an index's casefolded name, or None for the catch."""
    index_rows = tables.get("indices", []) + tables.get("area_indices", [])
    names = {row["fleet"].casefold(): row["fleet"] for row in index_rows}
    pooled = names.keys() - {r["fleet"].casefold() for r in index_rows if r["age"] is not None}
    found = defaultdict(list)
    for row in tables.get("observation_errors", []):
        key, cv, weight = row["fleet"] and row["fleet"].casefold(), row["cv"], row["weight"]
        if key and key not in names:
            expected = f"one of {listed(names.values(), 20)}, or a blank for the catch"
            findings.error(row.at("fleet"), f"{row['fleet']} has no index; expected {expected}")
        elif key in pooled and row["age"] is not None:
            findings.error(row.at("age"), f"{row['fleet']} is pooled over ages; leave this blank")
        elif cv is None and weight is None:
            findings.error(row.place, "give a cv or a weight, or delete the row")
        elif cv is not None and weight is not None:
            findings.error(row.place, "give a cv or a weight, and not both")
        else:
            sd = weight**-0.5 if cv is None else math.sqrt(math.log1p(cv**2))
            found[key].append(replace(row, values=row.values | {"value": sd}))
    return found
