"""Results that are worked out once for each run, and go when it does."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from incrse.runs.recording import Recording

Result = TypeVar("Result")

_kept: WeakKeyDictionary[Recording, dict[Hashable, Any]] = WeakKeyDictionary()


def once_per_run(run: Recording, key: Hashable, make: Callable[[], Result]) -> Result:
    """The result must not refer to the run, which could then never be freed."""
    results = _kept.setdefault(run, {})
    if key not in results:
        results[key] = make()
    result: Result = results[key]
    return result
