"""Sheets and GeoJSON as the plain tables."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from homewater.families.tagging.inputs.tables import EVENTS, FISH, TABLES
from homewater.formats.dates import AmbiguousDateError, day_comes_first, iso_date
from homewater.formats.decoding import decode
from homewater.formats.files import File
from homewater.formats.problems import Findings, Place, refusal
from homewater.formats.recognise import read_tables
from homewater.formats.sheets import Sheet, clean
from homewater.formats.tables import Record, Tables

NAME_PROPERTIES = ("area", "name", "id")


def is_geojson(file: File) -> bool:
    return file.suffix == ".geojson" or (file.suffix == ".json" and b"Polygon" in file.content)


def read(sheets: list[Sheet], outlines: list[File], findings: Findings) -> Tables:
    tables = read_tables(sheets, TABLES, findings)
    if fish := tables.get("fish"):
        _normalise_dates(fish, findings)
        _number(fish)
    rings: dict[str, int] = {}
    for file in outlines:
        for area, ring in _rings(file):
            rings[area.casefold()] = number = rings.get(area.casefold(), 0) + 1
            tables.setdefault("borders", []).extend(
                Record(
                    {"area": area, "ring": number, "point": n, "longitude": x, "latitude": y},
                    Place(f"{file.name} [{area}]"),
                )
                for n, (x, y) in enumerate(ring, 1)
            )
    findings.raise_errors()
    return tables


def read_part(sheets: list[Sheet], findings: Findings) -> Tables:
    """Numbering these fish would take them for those that the stock has already."""
    tables = read_tables(sheets, TABLES, findings)
    _normalise_dates(tables.get("fish", []), findings)
    for row in tables.get("fish", []):
        if row["tag"] is None and any(value is not None for value in row.values.values()):
            findings.error(row.at("tag"), "is empty; a partial upload needs each fish's number")
    return tables


def _normalise_dates(fish: list[Record], findings: Findings) -> None:
    columns, normalised = [f"{event}_date" for event in EVENTS], cache(iso_date)
    for file in dict.fromkeys(row.place.file for row in fish):
        rows = [row for row in fish if row.place.file == file]
        day_first = day_comes_first({row[name] for row in rows for name in columns} - {None})
        for row, name in ((row, name) for row in rows for name in columns if row[name]):
            try:
                row.values[name] = normalised(row[name], day_first)
            except ValueError as error:
                findings.error(row.at(name), str(error))
                if isinstance(error, AmbiguousDateError):
                    break  # once says it all


def _number(fish: list[Record]) -> None:
    """In order of their values, so that the order of the rows makes no difference."""

    def values(row: Record) -> list[str]:
        return [str(row[column.name]).casefold() for column in FISH.columns]

    for number, row in enumerate(
        sorted((row for row in fish if row["tag"] is None), key=values), 1
    ):
        row.values["tag"] = f"unnumbered {number}"


def _rings(file: File) -> Iterator[tuple[str, list[tuple[float, float]]]]:
    try:
        content = json.loads(decode(file))
    except (json.JSONDecodeError, RecursionError) as error:
        raise refusal(f"is not valid JSON: {error}", file.name) from error
    features = content.get("features", [content]) if isinstance(content, dict) else None
    if not isinstance(features, list) or not features:
        raise refusal("expected a GeoJSON FeatureCollection of polygons", file.name)
    for number, feature in enumerate(features, 1):
        name, rings = _name_of(feature), None
        with suppress(TypeError, KeyError, ValueError, OverflowError):
            kind, points = feature["geometry"]["type"], feature["geometry"]["coordinates"]
            polygons = {"Polygon": [points], "MultiPolygon": points}[kind]
            rings = [
                [(float(x), float(y)) for x, y, *_ in ring] for one in polygons for ring in one
            ]
        if not rings:
            raise refusal(f"feature {number} is not a Polygon or a MultiPolygon", file.name)
        if not name:
            raise refusal(f"feature {number} has no property area, name or id", file.name)
        for ring in rings:
            yield name, ring[:-1] if ring[:1] == ring[-1:] else ring


def _name_of(feature: Any) -> str | None:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    named = (
        {key.lower(): v for key, v in properties.items()} if isinstance(properties, dict) else {}
    )
    return next(
        (clean(str(named[key])) for key in NAME_PROPERTIES if named.get(key) is not None), None
    )
