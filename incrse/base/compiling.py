"""What a call of a kernel does while Numba's cache does not have it.

As a rule it compiles the kernel, or waits for the processes that are doing so. Within `interpreting()`, a call with
small arguments runs as plain Python instead. Both settings here hold for the present thread alone.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

from incrse.base.interpreter import RefusedError, arrays_in, interpret

COMPILING = "compiling the engine, which is done once and may take half a minute"

MOST_ITEMS = 100_000
"""A call whose arrays have more items than this is never interpreted."""

MOST_SECONDS = 5.0
"""Once a piece of work has been interpreted for this much processor time, the rest of it waits for the compiler."""


@dataclass
class Allowance:
    """The time that is left for interpreting. It is 0 once a call has had to be compiled."""

    seconds: float


Notice = Callable[[], AbstractContextManager[Any]]

_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
_notice: ContextVar[Notice] = ContextVar("notice", default=nullcontext)
_compilers: list[threading.Thread] = []


@contextmanager
def interpreting() -> Iterator[Allowance]:
    """For work whose times do not count as the engine's."""
    token = _allowance.set(allowance := Allowance(MOST_SECONDS))
    try:
        yield allowance
    finally:
        _allowance.reset(token)


def is_interpreting() -> bool:
    return (allowance := _allowance.get()) is not None and allowance.seconds > 0


@contextmanager
def announcing(notice: Notice) -> Iterator[None]:
    """Each wait for the compiler takes place within `notice()`."""
    token = _notice.set(notice)
    try:
        yield
    finally:
        _notice.reset(token)


def is_cached(kernel: Any) -> bool:
    """Whether a kernel is compiled, in this process or on disk. Numba has no public way to ask about the disk."""
    with suppress(AttributeError, OSError):
        return bool(kernel.overloads or kernel._cache._cache_file._load_index())
    return False


def stand_in(kernel: Any, compile_for: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """What Numba is to call for arguments that it has no machine code for. `compile_for` is its own answer."""
    return compile_for(*arguments) if is_cached(kernel) else partial(_call_uncached, kernel, compile_for)


def _call_uncached(kernel: Any, compile_for: Callable[..., Any], *arguments: Any) -> Any:
    if (allowance := _allowance.get()) is not None:
        if allowance.seconds > 0 and sum(array.size for array in arrays_in(arguments)) <= MOST_ITEMS:
            with suppress(RefusedError):
                deadline = time.thread_time() + allowance.seconds
                result = interpret(kernel, arguments, deadline)
                allowance.seconds = max(deadline - time.thread_time(), 0.0)
                return result
        allowance.seconds = 0.0
    with _notice.get()():
        while is_compiling() and not is_cached(kernel):
            time.sleep(0.1)
        compile_for(*arguments)
    return kernel(*arguments)


def compile_elsewhere(work: Callable[[], None], delay: float = 0.0) -> None:
    """Call a module's function in another process, which so fills the cache. A thread would hold up this process."""
    script = f"import {__name__} as own, {work.__module__} as other; own._give_way(); other.{work.__name__}()"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}

    def run() -> None:
        time.sleep(delay)
        # Should it fail, each kernel is compiled here when it is needed, and any error shows then.
        streams: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = [sys.executable, "-P", "-c", script]
        with suppress(OSError), subprocess.Popen(command, env=environment, **streams) as process:
            process.wait()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    _compilers.append(thread)


def is_compiling() -> bool:
    """Whether a process of `compile_elsewhere` is at work."""
    return any(thread.is_alive() for thread in _compilers)


def wait_for_compilers() -> None:
    for thread in _compilers:
        thread.join()


def _give_way() -> None:
    """Let the parent process go first, and end with it: its end of the pipe closes even if it is killed."""

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    if sys.platform != "win32":  # there, a thread that waits for standard input can block imports
        os.nice(5)
        threading.Thread(target=end_with_parent, daemon=True).start()
