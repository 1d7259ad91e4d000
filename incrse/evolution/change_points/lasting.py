"""Which change points last, and which pass because the groups come back."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import pairwise

import numpy as np

from incrse.base.arrays import Edges
from incrse.evolution.change_points.history import _joined, _judge

_REACH = 4  # segments on either side


def lasting(changes: list[int], spans: Sequence[Edges]) -> list[bool]:
    """A change passes if a segment before it and one after it differ less than half as much as the two beside it."""
    segments = [reduce(_joined, spans[start:end]) for start, end in pairwise([0, *changes, len(spans)])]

    def score(early: int, late: int) -> float:
        rows = _joined(segments[early], segments[late])
        return _judge(rows, np.arange(len(rows.u)) >= len(segments[early].u), rows).score

    between: Callable[[int, int], float] = cache(score)
    return [
        not any(
            between(early, late) < between(at - 1, at) / 2
            for early in range(max(at - _REACH, 0), at)
            for late in range(at, min(at + _REACH, len(segments)))
        )
        for at in range(1, len(segments))
    ]
