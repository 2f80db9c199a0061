"""A contributor's work on the data call's workbook."""

import io

import openpyxl

from homewater.families.salmon.family import SALMON


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def edited(content, values_for):
    """`values_for` takes a table's name and a row, and gives any new cells."""
    book = opened(content)
    for sheet in book.worksheets[1:]:
        header = [cell.value for cell in sheet[1]]
        for number, row in enumerate(rows_of(sheet), 2):
            for column, value in (values_for(sheet.title, row) or {}).items():
                sheet.cell(number, header.index(column) + 1).value = value
    return saved(book)


def filled(content, *revisions, year=2011):
    """For the small salmon stock: the new year as the one before, and (table, key, cells)."""
    specs = {spec.name: spec for spec in SALMON.tables}
    sheets = opened(content).worksheets[1:]
    known = {
        (one.title, specs[one.title].key_of(row)): row for one in sheets for row in rows_of(one)
    }

    def values_for(table, row):
        for name, key, cells in revisions:
            if name == table and key.items() <= row.items():
                return cells
        if year and row["year"] == year:
            before = known.get((table, specs[table].key_of(row | {"year": year - 1})), {})
            return {column: before.get(column) for column in specs[table].value_columns}
        return None

    return edited(content, values_for)


def filled_from(content, dataset):
    """Each row as that dataset has it."""
    specs = {spec.name: spec for spec in dataset.family.tables}
    rows = {
        name: {specs[name].key_of(row.values): row.values for row in table}
        for name, table in dataset.tables.items()
    }
    return edited(content, lambda table, row: rows[table].get(specs[table].key_of(row)))
