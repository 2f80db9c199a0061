"""Uploads that must be refused quickly, each with a part of its message."""

import gzip
import io
import zipfile

from homewater.formats.files import File, zipped
from homewater.library.examples import example_files

MEGABYTE = b"0" * 1_000_000


def expanding(name="data.zip", megabytes=300, method=zipfile.ZIP_DEFLATED, stated=None):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
        with archive.open("returns.csv", "w") as member:
            for _ in range(megabytes):
                member.write(MEGABYTE)
        if stated:
            archive.infolist()[0].file_size = stated
    return [File(name, buffer.getvalue())]


def mistyped_year():
    files = example_files("salmon")
    return [
        File(one.name, one.content.replace(b",2014,", b",20140,", one.name == "returns.csv"))
        for one in files
    ]


CASES = {
    "60 MB": (lambda: [File("returns.csv", 60 * MEGABYTE)], "over the limit of 50 MB"),
    "a zip of 300 MB": (expanding, "the limit is 100 MB"),
    "a workbook of 300 MB": (lambda: expanding("data.xlsx"), "the limit is 100 MB"),
    "a zip that understates 300 MB": (lambda: expanding(stated=100), "cannot be unpacked"),
    "the same in bzip2": (
        lambda: expanding(method=zipfile.ZIP_BZIP2, stated=100),
        "cannot be unpacked",
    ),
    "an .rds of 300 MB": (
        lambda: [File("Data.rds", gzip.compress(300 * MEGABYTE, 1))],
        "over the limit",
    ),
    "a zip of 50,000 files": (
        lambda: [File("data.zip", zipped(File(f"{n}.csv", b"") for n in range(50_000)))],
        "the limit is 500",
    ),
    **{
        f"the path {path}": (
            lambda path=path: [File("data.zip", zipped([File(path, b"")]))],
            "outside itself",
        )
        for path in ("../units.csv", "/units.csv", "C:/units.csv")
    },
    "a year of 20140": (mistyped_year, "found 20140"),
}
