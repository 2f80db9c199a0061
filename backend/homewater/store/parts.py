"""The parts of a finished run as compressed bytes."""

import zlib
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.formats.writer import require_format
from homewater.store.tables import RunPart

PARTS_FORMAT = 1


def bytes_part(name: str, content: bytes, **labels: Any) -> RunPart:
    return RunPart(
        name=name, format_version=PARTS_FORMAT, labels=labels, content=zlib.compress(content, 1)
    )


def part_bytes(part: RunPart) -> bytes:
    require_format(part.format_version, PARTS_FORMAT, "The run")
    return zlib.decompress(part.content)


def array_part(name: str, values: Array, **labels: Any) -> RunPart:
    """Bytes of equal significance lie together, cell by cell, which compresses far better."""
    by_cell = np.ascontiguousarray(values.T, values.dtype.newbyteorder("<"))
    planes = by_cell.view(np.uint8).reshape(-1, values.itemsize).T
    return bytes_part(name, planes.tobytes(), shape=values.shape, dtype=by_cell.dtype.str, **labels)


def part_array(part: RunPart) -> Array:
    dtype = np.dtype(part.labels["dtype"])
    planes = np.frombuffer(part_bytes(part), np.uint8).reshape(dtype.itemsize, -1)
    by_cell: Array = np.ascontiguousarray(planes.T).view(dtype)
    return by_cell.reshape(tuple(reversed(part.labels["shape"]))).T
