"""Running a kernel as plain Python, with the result that it has compiled.

NumPy's scalars would not give that: their small integers overflow, and they divide complex numbers in another way. So
the kernel sees arrays whose items are Python's own numbers. It must write `x * x`, since `x ** 2` may round otherwise.
"""

import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

_deadline: ContextVar[float] = ContextVar("deadline")
_record_type = cache(np.ctypeslib.as_ctypes_type)  # its fields are attributes, as in a kernel


class RefusedError(Exception):
    """Time ran out, or Python cannot do what the kernel asks, such as to divide by zero. Nothing has been changed."""


def interpret(kernel: Any, arguments: tuple[Any, ...], deadline: float) -> Any:
    """Call a kernel, which must end before `time.thread_time()` reaches the deadline."""
    _deadline.set(deadline)
    before = [(array, array.copy()) for array in arrays_in(arguments) if array.flags.writeable]
    try:
        with np.errstate(all="ignore"):
            return _as_python(kernel)(*_plain(arguments))
    except Exception as error:
        for array, copy in before:
            array[...] = copy
        raise RefusedError from error


def arrays_in(arguments: tuple[Any, ...]) -> Iterator[np.ndarray]:
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            yield argument
        elif isinstance(argument, tuple):
            yield from arrays_in(argument)


@cache
def _as_python(kernel: Any) -> Callable[..., Any]:
    """A copy of the kernel's function, which calls such copies of other kernels."""
    code, names = kernel.py_func.__code__, dict(kernel.py_func.__globals__)
    for name in names.keys() & code.co_names:
        if hasattr(names[name], "py_func"):
            names[name] = _as_python(names[name])
        elif names[name] is np.int32 or names[name] is np.int64:
            names[name] = int
    return FunctionType(code, names | {"prefetch": lambda array, index: None, "range": _range})


def _range(*bounds: int) -> range:
    if time.thread_time() > _deadline.get():
        raise TimeoutError
    return range(*bounds)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_plain, value))
    if not isinstance(value, np.ndarray):
        return value.item() if isinstance(value, np.generic) else value
    if value.dtype == np.float32:
        raise TypeError("Python has no single precision")
    return (_record_type(value.dtype) * len(value)).from_buffer(value.data) if value.dtype.names else _Numbers(value)


class _Numbers:
    def __init__(self, array: np.ndarray) -> None:
        self._array, self._is_flat, self.shape = array, array.ndim == 1, array.shape

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not slice and (self._is_flat or type(index) is tuple):
            return self._array.item(index)
        return _Numbers(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self._array[index] = value
