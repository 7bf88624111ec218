"""One tile of a complex matrix product, summed in vector registers.

Numba vectorizes only the innermost loop, and so cannot keep a tile's sums in registers across it.
The tile is therefore written in LLVM's portable vectors, which LLVM fits to the processor.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WIDTH = 16
"""Complex columns in a tile."""
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_FUSED = ("contract",)


class _SplitRows:
    """Code to read and write a float32 array whose rows are [real parts, imaginary parts]."""

    def __init__(self, builder: Any, array: Any) -> None:
        self._builder, self._data = builder, array.data
        self._length = cgutils.unpack_tuple(builder, array.shape)[1]
        self.columns = builder.lshr(self._length, self._length.type(1))

    def _places(self, row: Any, column: Any) -> list[Any]:
        builder = self._builder
        real = builder.gep(self._data, [builder.add(builder.mul(row, self._length), column)])
        return [real, builder.gep(real, [self.columns])]

    def _vectors(self, row: Any, column: Any) -> list[Any]:
        return [self._builder.bitcast(p, _VECTOR.as_pointer()) for p in self._places(row, column)]

    def load(self, row: Any, column: Any) -> list[Any]:
        return [self._builder.load(place, align=4) for place in self._vectors(row, column)]

    def store(self, row: Any, column: Any, parts: list[Any]) -> None:
        for part, place in zip(parts, self._vectors(row, column), strict=True):
            self._builder.store(part, place, align=4)

    def repeat(self, row: Any, column: Any) -> list[Any]:
        """One entry, in every lane."""
        builder, lane = self._builder, ir.IntType(32)
        firsts = [
            builder.insert_element(_VECTOR(None), builder.load(place), lane(0))
            for place in self._places(row, column)
        ]
        zeros = ir.VectorType(lane, WIDTH)(None)
        return [builder.shuffle_vector(first, first, zeros) for first in firsts]


def _accumulate(builder: Any, sums: list[Any], left: list[Any], right: list[Any]) -> None:
    """sums += left · right, each as its real and imaginary part."""
    real, imag = map(builder.load, sums)
    rr, ri, ir_, ii = (builder.fmul(a, b, flags=_FUSED) for a in left for b in right)
    builder.store(builder.fsub(builder.fadd(real, rr, flags=_FUSED), ii, flags=_FUSED), sums[0])
    builder.store(builder.fadd(builder.fadd(imag, ri, flags=_FUSED), ir_, flags=_FUSED), sums[1])


def _generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
    rows, matrix, out = (
        _SplitRows(builder, context.make_array(kind)(context, builder, value))
        for kind, value in zip(signature.args[:3], values[:3], strict=True)
    )
    which, column = cgutils.unpack_tuple(builder, values[3]), values[4]
    sums = [[cgutils.alloca_once_value(builder, _VECTOR(None)) for _ in range(2)] for _ in which]
    with cgutils.for_range(builder, rows.columns) as loop:
        right = matrix.load(loop.index, column)
        for row, pair in zip(which, sums, strict=True):
            _accumulate(builder, pair, rows.repeat(row, loop.index), right)
    for row, pair in zip(which, sums, strict=True):
        out.store(row, column, [builder.load(part) for part in pair])


@intrinsic
def tile(_: Any, rows: Any, matrix: Any, out: Any, which: Any, column: Any) -> Any:
    """In compiled code: write ``WIDTH`` columns of rows @ matrix, for the tuple of rows ``which``.

    The arrays are contiguous float32. Nothing checks that the tile lies within them.
    """
    dense = types.float32[:, ::1]
    signature = types.void(dense, dense, dense, types.UniTuple(types.intp, len(which)), types.intp)
    return signature, _generate
