"""Settings that TOML gives as a list or a table, and a form as one line of text."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, GetJsonSchemaHandler

from homewater.formats.tables import YEAR

Year = Annotated[int, Field(ge=YEAR.at_least, le=YEAR.at_most)]


class _TwoItems(AfterValidator):
    """Its schema says so, and a form then gives it two boxes."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return handler(schema) | {"minItems": 2, "maxItems": 2}


def span_of(noun: str, example: str) -> tuple[BeforeValidator, AfterValidator]:
    """A first and a last, typed as "2-4"."""

    def typed(value: Any) -> Any:
        if isinstance(value, str) and (match := re.fullmatch(r"\W*(\d+)\W+(\d+)\W*", value)):
            return [int(match[1]), int(match[2])]
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError(f"expected a first and a last {noun}, such as {example}")
        return value

    def in_order(span: list[int]) -> list[int]:
        if span[0] > span[1]:
            raise ValueError(f"the first {noun}, {span[0]}, is above the last")
        return span

    return BeforeValidator(typed), _TwoItems(in_order)


def _items(value: Any) -> Any:
    if isinstance(value, str):
        return [item.strip() for item in value.split(";") if item.strip()]
    return [value] if isinstance(value, int | float) else value


def _pairs(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    pairs = [item.rpartition("=") for item in _items(value)]
    if not all(name.strip() for name, _, _ in pairs):
        raise ValueError("expected NAME = VALUE, with ; between the pairs")
    table = {name.strip(): text.strip() for name, _, text in pairs}
    if len(table) < len(pairs):
        raise ValueError("a name is given twice")
    return table


def _distinct(table: dict[str, Any]) -> dict[str, Any]:
    if len({name.casefold().strip() for name in table}) < len(table):
        raise ValueError("a name is given twice")
    return table


ITEMS = BeforeValidator(_items)  # "a; b"
ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
PAIRS = BeforeValidator(_pairs), AfterValidator(_distinct)  # "a = 1; b = 2"
YEARS = span_of("year", "[1991, 1997]")
YearSpan = Annotated[list[Year], YEARS[0], YEARS[1]]
YearList = Annotated[
    list[Year], Field(max_length=400, json_schema_extra={"uniqueItems": True}), ITEMS
]
Shares = Annotated[
    dict[str, Annotated[float, Field(ge=0, le=1)]], Field(max_length=200), PAIRS[0], PAIRS[1]
]
Amounts = Annotated[
    dict[str, Annotated[float, Field(ge=0, le=1e9)]], Field(max_length=200), PAIRS[0], PAIRS[1]
]
