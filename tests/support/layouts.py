"""The small stock as plain tables, in several layouts."""

import io

import openpyxl

from tests.support import age_stock

FLR_NAMES = {
    "catch_numbers": "catch.n",
    "catch_weights": "catch.wt",
    "stock_weights": "stock.wt",
    "natural_mortality": "m",
    "maturity": "mat",
    "f_before_spawning": "harvest.spwn",
    "m_before_spawning": "m.spwn",
    "Spring": "index_Spring",
    "Boats": "index_Boats",
}
TIMING = [["fleet", "start", "end"], ["Spring", 0.25, 0.25], ["Boats", 0.5, 0.5]]


def wide(table, corner="year", age="{}", plus=""):
    ages = list(next(iter(table.values())))
    header = ["all" if one is None else age.format(one) + plus * (one == 5) for one in ages]
    return [[corner, *header], *([year, *row.values()] for year, row in table.items())]


def long(table):
    return [
        ["Age", "Year", "Data"],
        *([age or "", year, value] for year, row in table.items() for age, value in row.items()),
    ]


def transposed(table):
    return (
        long(table)
        if None in next(iter(table.values()))
        else list(map(list, zip(*wide(table, "age", plus="+"), strict=True)))
    )


def sheets(layout):
    return {
        FLR_NAMES.get(name, name): layout(table) for name, table in age_stock.values().items()
    } | {"fleets": TIMING}


def as_csv(tables, separator=",", decimal="."):
    return {
        f"{name}.csv": "\n".join(
            separator.join(str(cell).replace(".", decimal) for cell in row) for row in rows
        )
        for name, rows in tables.items()
    }


def as_workbook(tables):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([int(cell) if str(cell).isdigit() else cell for cell in row])
    book.save(buffer)
    return {"stock.xlsx": buffer.getvalue()}


def in_one_table():
    tables = sheets(long)
    apart = {name: tables.pop(name) for name in ("fleets", "index_Spring", "index_Boats")}
    rows = [[name, *row, "unique"] for name, table in tables.items() for row in table[1:]]
    return as_csv(apart | {"flstock": [["slot", "age", "year", "data", "unit"], *rows]})


LAYOUTS = {
    "wide": as_csv(sheets(wide)),
    "7+": as_csv(sheets(lambda table: wide(table, "Year", plus="+"))),
    "as R writes it": as_csv(
        sheets(lambda table: wide(table, "" if None not in table[2005] else "year", "X{}", "."))
    ),
    "titled, with semicolons": as_csv(
        sheets(lambda table: [["Table 3"], [], *wide(table, age="Age {}")]), ";", ","
    ),
    "exponents": as_csv(sheets(lambda table: wide(table, age="{:.2E}"))),
    "years across": as_csv(sheets(transposed)),
    "long": as_csv(sheets(long)),
    "one long table": in_one_table(),
    "a workbook": as_workbook(sheets(wide)),
}
