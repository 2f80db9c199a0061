"""Arithmetic on eight numbers at once, written as Python and turned into vector instructions.

numba can vectorise a loop by itself, but takes seconds to do so, and leaves the odd cells slow.
Here every array has room for a whole last vector, whose spare lanes hold nothing of use.
"""

from collections.abc import Callable
from functools import partialmethod
from typing import Any

import numba
from numba.core import cgutils
from numba.core.cgutils import ir

LANES = 8
FLOATS, WHOLES = (ir.VectorType(one, LANES) for one in (ir.DoubleType(), ir.IntType(64)))


def padded(count: Any) -> Any:
    return -(-count // LANES) * LANES


class Lanes:
    """A value in the code that is being written. Only a product and a sum may be fused."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def like(self, other: Any) -> Any:
        return other.value if isinstance(other, Lanes) else self.value.type([other] * LANES)

    def _with(self, name: str, other: Any, swapped: bool = False) -> "Lanes":
        pair, floats = (self.value, self.like(other)), self.value.type == FLOATS
        operation = getattr(self.builder, "f" * floats + name)
        made = operation(*pair[:: -1 if swapped else 1], flags=["contract"] * floats)
        return Lanes(self.builder, made)

    __add__ = __radd__ = partialmethod(_with, "add")
    __mul__ = __rmul__ = partialmethod(_with, "mul")
    __sub__, __rsub__ = partialmethod(_with, "sub"), partialmethod(_with, "sub", swapped=True)
    __truediv__ = partialmethod(_with, "div")
    __rtruediv__ = partialmethod(_with, "div", swapped=True)
    __lshift__, __rshift__ = partialmethod(_with, "shl"), partialmethod(_with, "ashr")

    def pick(self, comparison: str, bound: float, then: Any, otherwise: Any) -> "Lanes":
        """A NaN takes `otherwise`."""
        holds = self.builder.fcmp_ordered(comparison, self.value, self.like(bound))
        return Lanes(self.builder, self.builder.select(holds, *map(self.like, (then, otherwise))))

    def bits(self) -> "Lanes":
        """From floats to their bits as whole numbers, or back."""
        kind = WHOLES if self.value.type == FLOATS else FLOATS
        return Lanes(self.builder, self.builder.bitcast(self.value, kind))

    def builtin(self, name: str) -> "Lanes":
        kind, name = ir.FunctionType(FLOATS, [FLOATS]), f"llvm.{name}.v{LANES}f64"
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return Lanes(self.builder, self.builder.call(function, [self.value]))


class Cells:
    """An array of floats in that code. An index gives the lanes from there on."""

    def __init__(self, builder: Any, start: Any) -> None:
        self.builder, self.start = builder, start

    def __getitem__(self, first: Any) -> Lanes:
        return Lanes(self.builder, self.builder.load(self._at(first), typ=FLOATS, align=8))

    def __setitem__(self, first: Any, lanes: Lanes) -> None:
        self.builder.store(lanes.value, self._at(first), align=8)

    def in_every_lane(self, cell: Any) -> Lanes:
        builder, first = self.builder, ir.VectorType(ir.IntType(32), LANES)(None)
        value = builder.load(builder.gep(self.start, [cell]))
        lanes = builder.insert_element(FLOATS(None), value, ir.IntType(32)(0))
        return Lanes(builder, builder.shuffle_vector(lanes, lanes, first))

    def _at(self, first: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(self.start, [first]), FLOATS.as_pointer())


def written(write: Callable[..., None]) -> Callable[..., None]:
    """For compiled code to call. `write` gets a builder, and then `Cells` and 64-bit numbers."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        values = zip(signature.args[0], cgutils.unpack_tuple(builder, given[0]), strict=True)
        arguments = [
            Cells(builder, context.make_array(kind)(context, builder, value).data)
            if isinstance(kind, numba.types.Array)
            else context.cast(builder, value, kind, numba.int64)
            for kind, value in values
        ]
        write(builder, *arguments)

    def typed(_: Any, *kinds: Any) -> Any:
        return numba.void(numba.types.StarArgTuple.from_types(kinds)), generate

    return numba.extending.intrinsic(typed)  # type: ignore[no-any-return]
