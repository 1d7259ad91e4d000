"""What the benchmarks share."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

DATA = Path(os.environ.get("INCRSE_DATA", Path(__file__).parents[2] / "shared" / "data"))
"""The folder of public data sets, which is not part of the project."""


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """The result of some work, and the seconds that it took."""
    began = time.perf_counter()
    result = work()
    return result, time.perf_counter() - began
