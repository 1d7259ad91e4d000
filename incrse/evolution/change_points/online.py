"""Change points of a stream, told from the past alone."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Ints, simple_graph
from incrse.base.errors import InputError
from incrse.evolution.change_points.window import ReferenceWindow, normalised, stands_out

_HISTORY = 200  # scores, which say what is usual

# The stored form. `counts` begins with the rows waiting and has the largest span third; the scores follow two more
# numbers. The other places were in use once, and stay so that one format holds all checkpoints.
_KINDS = {"u": np.int64, "v": np.int64, "weight": np.float64, "counts": np.int64, "scores": np.float64}


class OnlineDetector:
    """It knows nodes by their `keys_of`, since a stream numbers them anew as they come and go."""

    def __init__(self, state: Mapping[str, np.ndarray] | None = None) -> None:
        """With the `state` of another, it goes on exactly as that one would."""
        self._window, self._scores = ReferenceWindow(), np.zeros(0)
        if state is not None:
            self._restore(state)

    def add(self, rows: Edges, keys: Ints) -> tuple[float, bool]:
        """The score of a span's rows, NaN if there is too little to judge by, and whether it is a change point.

        `keys` has the key of each node number.
        """
        u, v, weight = normalised(simple_graph(rows))
        comparison = self._window.add(Edges(keys[u], keys[v], weight))
        if comparison is None:
            return np.nan, False
        is_change = stands_out(comparison, self._scores)
        self._scores = np.append(self._scores, comparison.score)[-_HISTORY:]
        return comparison.score, is_change

    def state(self) -> dict[str, np.ndarray]:
        counts = np.array([self._window.waiting, 0, self._window.largest, 0, 0], np.int64)
        return {**self._window.rows._asdict(), "counts": counts, "scores": np.r_[0.0, 0.0, self._scores]}

    def _restore(self, state: Mapping[str, np.ndarray]) -> None:
        if not _is_sound(state):
            raise InputError("Its memory for turning points is damaged.")
        waiting, _, largest, _, _ = state["counts"].tolist()
        self._window = ReferenceWindow(Edges(state["u"], state["v"], state["weight"]), waiting, largest)
        self._scores = state["scores"][2:]


def keys_of(names: Iterable[Hashable]) -> Ints:
    """A hash of each name, the same in any process."""
    return pd.util.hash_array(np.array(list(map(str, names)), object), categorize=False).view(np.int64)


def _is_sound(state: Mapping[str, np.ndarray]) -> bool:
    if not all(name in state and state[name].dtype == kind and state[name].ndim == 1 for name, kind in _KINDS.items()):
        return False
    u, v, weight, counts, scores = (state[name] for name in _KINDS)
    if not (len(u) == len(v) == len(weight) and len(counts) == 5 and len(scores) > 1):
        return False
    in_range = counts.min() >= 0 and counts[0] <= len(u) and ((weight > 1e-30) & (weight < 1e9)).all()
    return bool(in_range and np.isfinite(scores).all())
