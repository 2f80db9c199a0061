"""A log density and its gradient as a C function, which chains call with no GIL between them.

The data reach it through a pointer, so one compilation serves every dataset and is kept on disk.
"""

import ctypes
import hashlib
import inspect
import math
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from homewater.arrays import Array
from homewater.inference.gradients.loops import compiled

# From a point and the data to the log density. It writes the gradient into its second argument.
Evaluate = Callable[[Array, Array, Any], float]

DOUBLES = types.CPointer(types.float64)
CACHE_LINE = 64  # bytes. A vector that lies across two takes twice as long to load
NOT_FINITE = 4  # nutpie's code for a point that it should reject


class Kernel:
    """`data` is a tuple of arrays, numbers, lists of kernels and more such tuples.

    The function may use the arrays as room to work in, so each thread needs its own `copy`.
    """

    def __init__(self, evaluate: Evaluate, data: tuple[Any, ...], cached: bool = True) -> None:
        self._recipe = evaluate, data, cached
        self.inner: list[Kernel] = []
        self.own: Any = self._copied(data)
        self.data = np.array(list(_words(self.own)), np.uint64)
        self.function = _c_function(evaluate, numba.typeof(self.own), cached)
        signature = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_uint64, *[ctypes.c_void_p] * 4)
        self._from_python = signature(self.function.address)

    def copy(self) -> "Kernel":
        return Kernel(*self._recipe)

    def __call__(self, point: Array) -> tuple[float, Array]:
        arrays = np.ascontiguousarray(point, float), np.empty(len(point)), np.empty(1), self.data
        self._from_python(len(point), *(one.ctypes.data for one in arrays))
        return float(arrays[2][0]), arrays[1]

    def _copied(self, part: Any) -> Any:
        """In one memory layout, whatever the dataset."""
        if isinstance(part, tuple):
            return getattr(part, "_make", tuple)(map(self._copied, part))
        if isinstance(part, list):
            self.inner += (copies := [kernel.copy() for kernel in part])
            addresses = [(one.function.address, one.data.ctypes.data) for one in copies]
            return np.array(addresses, np.uint64).reshape(-1, 2)
        if isinstance(part, np.ndarray):
            room = np.empty(part.nbytes + CACHE_LINE, np.uint8)
            aligned = np.ndarray(part.shape, part.dtype, room, -room.ctypes.data % CACHE_LINE)
            aligned[...] = part
            return aligned
        return float(part) if isinstance(part, float) else int(part)


def in_model(kernel: Kernel, point: Array) -> Array:
    """A kernel that changes coordinates leaves the model's own in its data, under this name."""
    for one in [kernel, *kernel.inner]:
        if hasattr(one.own, "in_model"):
            kernel(point)
            return np.array(one.own.in_model)
    return point


@compiled
def call(kernels: Array, number: int, point: Array, gradient: Array) -> float:
    """Within one kernel, evaluate another from a list in its data."""
    function, data = kernels[number, 0], kernels[number, 1]
    return _call(function, len(point), point.ctypes.data, gradient.ctypes.data, data)  # type: ignore[no-any-return]


@intrinsic  # type: ignore[untyped-decorator]
def _call(_: Any, function: Any, size: Any, point: Any, gradient: Any, data: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        pointer, word = context.get_value_type(DOUBLES), context.get_value_type(types.int64)
        kind = numba.core.cgutils.ir.FunctionType(word, [word, *[pointer] * 4])
        value = numba.core.cgutils.alloca_once(builder, pointer.pointee)
        point, gradient, data = (builder.inttoptr(one, pointer) for one in given[2:])
        callee = builder.inttoptr(given[0], kind.as_pointer())
        builder.call(callee, [given[1], point, gradient, value, data])
        return builder.load(value)

    return types.float64(function, size, point, gradient, data), generate


def _words(part: Any) -> Iterator[int]:
    """The tuple as numba lays it out. An array is its `arystruct_t`, with no owner to count."""
    if isinstance(part, tuple):
        for inner in part:
            yield from _words(inner)
    elif isinstance(part, np.ndarray):
        yield from (0, 0, part.size, part.itemsize, part.ctypes.data, *part.shape, *part.strides)
    else:
        yield int(np.array(part, type(part)).view(np.uint64))


def _entry(size: int, point: Any, gradient: Any, value: Any, data: Any) -> int:
    value[0] = math.nan  # what stands if the function raises
    slopes = numba.carray(gradient, size)
    value[0] = evaluate(numba.carray(point, size), slopes, data[0])  # type: ignore[name-defined]  # noqa: F821
    finite = abs(value[0]) < math.inf
    for n in range(len(slopes)):
        finite &= abs(slopes[n]) < math.inf
    return 0 if finite else NOT_FINITE


@cache
def _c_function(evaluate: Any, data_type: Any, cached: bool) -> Any:
    # numba cannot cache a closure over a compiled function, so this one finds it as a global.
    entry = FunctionType(_entry.__code__, globals() | {"evaluate": evaluate})
    signature = types.int64(types.uint64, DOUBLES, DOUBLES, DOUBLES, types.CPointer(data_type))
    if cached:
        entry.__qualname__ = f"{evaluate.__name__}_{_digest(evaluate.py_func)}"
    try:
        return numba.cfunc(signature, cache=cached)(entry)
    except RuntimeError:  # there is nowhere to write a cache
        return numba.cfunc(signature)(entry)


def _digest(function: Any) -> str:
    """numba watches this file only, so the name must change with all that may be called."""
    own = Path(inspect.getfile(function))
    sources = sorted({*own.parent.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in [own, *sources])).hexdigest()[:12]
