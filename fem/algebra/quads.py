"""Arithmetic on four numbers at once, for kernels whose loops are short.

The compiler vectorises a loop only in runs of sixteen, and most rows of a sparse factor are hardly
longer than that. These functions can be called only from a kernel. They check no index, so an array
must have room for a whole quad at its end.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

_VECTOR = ir.VectorType(ir.DoubleType(), 4)


class _Quad(types.Type):
    def __init__(self) -> None:
        super().__init__(name="quad")


@register_model(_Quad)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)  # type: ignore[no-untyped-call]


QUAD = _Quad()


def _in_kernels(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make a function from its definition, which returns a signature and what emits its code."""
    return cast(Callable[..., Any], intrinsic(definition))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Point to the quad that the first two arguments name: an array, and an index into it."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


@_in_kernels
def load(typing: Any, array: Any, index: Any) -> Any:
    """Return ``array[index : index + 4]``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return QUAD(array, types.intp), emit


@_in_kernels
def store(typing: Any, array: Any, index: Any, quad: Any) -> Any:
    """Set ``array[index : index + 4]``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, QUAD), emit


@_in_kernels
def zeros(typing: Any) -> Any:
    """Return four zeros."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _VECTOR(None)

    return QUAD(), emit


@_in_kernels
def times(typing: Any, number: Any, quad: Any) -> Any:
    """Return ``number * quad``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        repeated = _VECTOR(None)
        for place in range(4):
            repeated = builder.insert_element(repeated, arguments[0], cgutils.int32_t(place))
        return builder.fmul(repeated, arguments[1], flags=["contract"])

    return QUAD(types.float64, QUAD), emit


@_in_kernels
def plus(typing: Any, one: Any, other: Any) -> Any:
    """Return ``one + other``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fadd(*arguments, flags=["contract"])

    return QUAD(QUAD, QUAD), emit
