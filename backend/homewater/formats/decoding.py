"""The text of a file, in whichever encoding it was saved."""

import codecs
import re

from homewater.formats.files import File
from homewater.formats.problems import InputError, Place, Problem, quoted, refusal

BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Western words seldom have four accented letters in a row. Other scripts have little else.
OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4,}")


def decode(file: File) -> str:
    encodings = _wide_encoding(file.content)
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = file.content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8-sig":
                _refuse_mixed(file, error.object.count(b"\n", 0, error.start) + 1)
            continue
        if "\0" not in text:
            return text
        if encoding == "utf-8-sig":
            place = Place(file.name, text.count("\n", 0, text.index("\0")) + 1)
            raise InputError([Problem(place, "has an invisible NUL character; remove it")])
    raise refusal("is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8", file.name)


def garbled(file: File) -> str | None:
    """A warning, if `decode` takes as Windows-1252 what looks like another code page."""
    if b"\0" in file.content or _wide_encoding(file.content):
        return None
    try:
        file.content.decode()
    except UnicodeDecodeError:
        if word := OTHER_SCRIPT.search(file.content):
            row = file.content.count(b"\n", 0, word.start()) + 1
            return (
                f"{file.name}, row {row}: {quoted(word[0].decode('cp1252', 'replace'))} looks "
                "garbled. The file was read as Windows-1252; save it as UTF-8."
            )
    return None


def _wide_encoding(content: bytes) -> list[str]:
    """With no mark, UTF-16 shows by the zero in every other byte of its ASCII characters."""
    marked = [name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)]
    even, odd = (content[first:200:2].count(0) for first in (0, 1))
    if marked or abs(odd - even) <= len(content[:200]) // 8:
        return marked[:1]
    return ["utf-16-le" if odd > even else "utf-16-be"]


def _refuse_mixed(file: File, row: int) -> None:
    """Read as Windows-1252 for the sake of a stray byte, every accent would be garbled."""
    text = file.content.decode(errors="replace")
    if 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
        message = "has a character that is not UTF-8, as the rest of the file is; type it again"
        raise InputError([Problem(Place(file.name, row), message)])
