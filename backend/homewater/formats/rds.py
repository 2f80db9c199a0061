"""An R list of plain vectors and arrays, from the file that `saveRDS` writes.

The format is that of "R Internals", section 1.8. Nothing but data is accepted, and no length is
trusted before its bytes are there, so a file can neither run code nor claim memory.
"""

import bz2
import lzma
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homewater.formats.files import MEGABYTE, File
from homewater.formats.problems import InputError, refusal

MOST_BYTES, MOST_ITEMS, MOST_DEPTH = 4 * MEGABYTE, 20_000, 20
SYMBOL, PAIRS, CHARACTERS, LOGICAL, INTEGER, REAL, TEXTS, LIST = 1, 2, 9, 10, 13, 14, 16, 19
COMPACT, NULL, REFERENCE = 238, 254, 255
HAS_ATTRIBUTES, HAS_TAG, IS_LATIN = 1 << 9, 1 << 10, 1 << 14
MISSING_INTEGER = -(2**31)
UNPACKERS: dict[bytes, Callable[[], Any]] = {
    b"\x1f\x8b": lambda: zlib.decompressobj(wbits=31),
    b"BZ": bz2.BZ2Decompressor,
    b"\xfd7": lambda: lzma.LZMADecompressor(memlimit=100 * MEGABYTE),
}


def read_rds(file: File) -> dict[str, NDArray[Any]]:
    """Numbers are floats, with NaN for NA. A factor gives its labels. Inner lists are left out."""
    try:
        unpacker = UNPACKERS.get(file.content[:2])
        content = unpacker().decompress(file.content, MOST_BYTES + 1) if unpacker else file.content
        if len(content) > MOST_BYTES:
            raise refusal(f"is over the limit of {MOST_BYTES // MEGABYTE} MB unpacked", file.name)
        found = _Stream(content).top()
    except InputError:
        raise
    except (
        ValueError,
        TypeError,
        KeyError,
        IndexError,
        EOFError,
        OSError,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise refusal(
            "is damaged, or is not a list of plain data from saveRDS", file.name
        ) from error
    if not isinstance(found, dict):
        raise refusal("expected an R list with names", file.name)
    return {name: values for name, values in found.items() if isinstance(values, np.ndarray)}


class _Stream:
    def __init__(self, content: bytes) -> None:
        self.content, self.position, self.items, self.made = content, 0, 0, 0
        self.symbols: list[str] = []

    def top(self) -> Any:
        if self.take(2) != b"X\n" or (version := self.whole()) not in (2, 3):
            raise ValueError
        self.take(8)  # the versions of R
        if version == 3:
            self.take(self.whole())  # the name of its encoding
        return self.item(0)

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self.content) - self.position:
            raise EOFError
        self.position += count
        return self.content[self.position - count : self.position]

    def whole(self) -> int:
        return int.from_bytes(self.take(4), "big", signed=True)

    def item(self, depth: int) -> Any:
        self.items += 1
        if depth > MOST_DEPTH or self.items > MOST_ITEMS:
            raise ValueError
        flags = self.whole()
        kind = flags & 0xFF
        if kind == NULL:
            return None
        if kind == REFERENCE:
            return self.symbols[(flags >> 8) - 1]
        if kind == SYMBOL:
            self.symbols.append(self.item(depth + 1))
            return self.symbols[-1]
        if kind == CHARACTERS:
            return self.take(max(self.whole(), 0)).decode(
                "latin-1" if flags & IS_LATIN else "utf-8"
            )
        if kind == PAIRS:
            tag = self.item(depth + 1) if flags & HAS_TAG else None
            return [(tag, self.item(depth + 1)), *(self.item(depth + 1) or [])]
        values = self.compact(depth) if kind == COMPACT else self.vector(kind, depth)
        has_attributes = flags & HAS_ATTRIBUTES or kind == COMPACT
        return _shaped(values, dict(self.item(depth + 1) or []) if has_attributes else {})

    def vector(self, kind: int, depth: int) -> Any:
        count = self.whole()
        if kind == REAL:
            with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
                return np.frombuffer(self.take(8 * count), ">f8") + 0.0
        if kind in (LOGICAL, INTEGER):
            values = np.frombuffer(self.take(4 * count), ">i4")
            return np.where(values == MISSING_INTEGER, np.nan, values)
        if kind not in (TEXTS, LIST):
            raise ValueError
        items = [self.item(depth + 1) for _ in range(count)]
        return np.array(items, object) if kind == TEXTS else items

    def compact(self, depth: int) -> Any:
        """R's short forms: a sequence such as 1:25, or a wrapper around a plain vector."""
        name, state = str(self.item(depth + 1)[0][1]), self.item(depth + 1)
        if name.startswith("wrap_"):
            return state[0][1] if isinstance(state[0], tuple) else state[0]
        if name not in ("compact_intseq", "compact_realseq"):
            raise ValueError
        count, start, step = state
        self.made += count
        if not (count >= 0 and self.made <= MOST_BYTES / 8):
            raise ValueError
        return start + step * np.arange(count)


def _shaped(values: Any, attributes: dict[str, Any]) -> Any:
    if isinstance(values, list):
        return (
            dict(zip(attributes["names"], values, strict=True)) if "names" in attributes else values
        )
    if "levels" in attributes:
        values = attributes["levels"][values.astype(int) - 1]
    return (
        values.reshape(attributes["dim"].astype(int), order="F") if "dim" in attributes else values
    )
