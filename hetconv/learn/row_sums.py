"""Adds up rows of a matrix in vector registers: the innermost loop of every network.

numba's own code for this loop goes through memory for each row, and is scalar for narrow rows. So this
one loop is written in LLVM's portable vector instructions.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hetconv.learn.kernels import Floats, Ints, inner_kernel

#: The width of a network must be a multiple of this.
LANES = 32


@intrinsic  # type: ignore[untyped-decorator]
def _sum_lanes(_: Any, matrix: Any, rows: Any, count: Any, column: Any, sums: Any) -> Any:
    """sums[column : column + LANES] = matrix[rows[:count], column : column + LANES].sum(axis=0)"""
    if any(array.layout != "C" for array in (matrix, rows, sums)):
        return None
    holds_bytes = matrix.dtype == types.int8

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arrays = (context.make_array(signature.args[at])(context, builder, values[at]) for at in (0, 1, 4))
        matrix, rows, sums = arrays
        count, column = values[2:4]
        floats = ir.VectorType(ir.FloatType(), LANES)
        stored = ir.VectorType(ir.IntType(8), LANES) if holds_bytes else floats
        summed = ir.VectorType(ir.IntType(32), LANES) if holds_bytes else floats

        def vector_at(array: Any, place: Any, kind: Any) -> Any:
            return builder.bitcast(builder.gep(array.data, [place]), kind.as_pointer())

        total = cgutils.alloca_once_value(builder, summed(None))
        width = builder.extract_value(matrix.shape, 1)
        with cgutils.for_range(builder, count) as loop:
            row = builder.sext(builder.load(builder.gep(rows.data, [loop.index])), width.type)
            lanes = builder.load(
                vector_at(matrix, builder.add(builder.mul(row, width), column), stored), align=1
            )
            if holds_bytes:
                builder.store(builder.add(builder.load(total), builder.sext(lanes, summed)), total)
            else:
                builder.store(builder.fadd(builder.load(total), lanes), total)
        result = builder.sitofp(builder.load(total), floats) if holds_bytes else builder.load(total)
        builder.store(result, vector_at(sums, column, floats), align=1)
        return context.get_dummy_value()

    return types.void(matrix, rows, types.intp, types.intp, sums), generate


@inner_kernel
def sum_rows(matrix: np.ndarray, rows: Ints, count: int, sums: Floats) -> None:
    """sums = matrix[rows[:count]].sum(axis=0), for a matrix of int8 or float32."""
    for column in range(0, len(sums) - LANES + 1, LANES):
        _sum_lanes(matrix, rows, count, column, sums)
