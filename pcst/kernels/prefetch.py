"""Ask the processor for a cache line ahead of its use."""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic

_NAME = "llvm.prefetch.p0"


@intrinsic
def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        place = context.cast(builder, arguments[1], index, types.intp)
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [place]), pointer)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.globals.get(_NAME) or ir.Function(builder.module, kind, _NAME)
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep, data
        return context.get_dummy_value()

    return types.void(array, index), generate


# In a kernel, `prefetch(array, index)` starts loading that element. Any index is harmless.
prefetch = (lambda array, index: None) if config.DISABLE_JIT else _prefetch
