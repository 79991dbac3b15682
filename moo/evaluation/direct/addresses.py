"""Calling a compiled function by its address.

A kernel that took the function itself would be compiled anew for each, in every process. An address
is a plain integer, so the kernel stays in the disk cache. The callee's exceptions pass through.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, is_jitted

MATRIX, VECTOR = types.float64[:, ::1], types.float64[::1]


def located(function: Any, *arguments: types.Type) -> tuple[int, types.Type] | None:
    """The address of its code for these types, and the type that it returns.

    None unless numba has compiled it, and to take just such arguments. Arrays may be of any layout.
    """
    if not is_jitted(function):
        return None
    context = function.typingctx
    signature = context.resolve_function_type(types.Dispatcher(function), arguments, {})
    compiled = signature and function.overloads.get(signature.args)
    if not compiled or compiled.objectmode:
        return None
    if list(map(_without_layout, signature.args)) != list(map(_without_layout, arguments)):
        return None
    address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
    return address, signature.return_type


def _without_layout(kind: Any) -> Any:
    return kind.copy(layout="A") if isinstance(kind, types.Array) else kind


def caller(returned: types.Type) -> Any:
    """For use in kernels: `call(address, arguments)`, where the function returns this type."""

    @intrinsic
    def call(_: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            convention, kinds = context.call_conv, tuple(arguments)
            pointer = convention.get_function_type(returned, kinds).as_pointer()
            function = builder.inttoptr(values[0], pointer)
            given = cgutils.unpack_tuple(builder, values[1])
            status, result = convention.call_function(builder, function, returned, kinds, given)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return result

        return returned(types.int64, arguments), generate

    return call
