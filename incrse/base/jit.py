"""How kernels are compiled: cached on disk, free of the GIL, and without `fastmath`, which would break ties."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from incrse.base.compiling import stand_in

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


# In a kernel, these give a number the type that a helper has been compiled for already. Without them Numba
# would compile the helper again for each literal and each width.
int32, int64 = cast(Callable[[int], int], np.int32), cast(Callable[[int], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that allocates no arrays.

    Such a function can do without reference counts, which would otherwise be taken on every array of a
    tuple at every call, and cost more than the work.
    """
    return _compile(function, _nrt=False)


def helper(function: Function) -> Function:
    """Compile a kernel that only other kernels call. Leaving out its entry from Python saves compile time."""
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays or lists of its own."""
    return _compile(function, _nrt=True)


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` asks for an item ahead of its use. Any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(call, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, to keep, as data
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch = cast(Callable[[Any, int], None], prefetch)


def _compile(function: Function, **options: bool) -> Function:
    # Numba checks only a kernel's own file, and would go on using stale copies of kernels that it calls in
    # other files. It names cache entries after __qualname__, so that carries a digest of the whole folder.
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    try:
        compiled = numba.njit(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        compiled = numba.njit(**_OPTIONS, **options)(function)
    # Numba calls this only when it lacks machine code for a call, so a compiled kernel pays nothing for it.
    if compile_for := getattr(compiled, "_compile_for_args", None):
        compiled._compile_for_args = partial(stand_in, compiled, compile_for)
    return cast(Function, compiled)


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(text for text in sources if b"incrse.base.jit" in text)).hexdigest()[:8]
