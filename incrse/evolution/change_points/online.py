"""Which scores are turning points, and a watcher that tells them from the past alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple

import numpy as np

from incrse.base.arrays import Edges, Ints
from incrse.base.errors import InputError
from incrse.engine.step import Step, names_of
from incrse.evolution.change_points.history import Keys, Memory, Reading, keys_of

_HISTORY = 200  # scores that a watcher keeps
_MANY = 24  # scores
_STILL = 2  # snapshots of a stretch in which too little comes to judge by, that count as calm


class Scores:
    """The scores of a run's snapshots, which say how much change is usual in it."""

    def __init__(self, values: Sequence[float] = (), still: int = 0) -> None:
        self.values, self.still = list(values), still

    def add(self, reading: Reading, step: Step) -> None:
        """A long night must not outvote the days, and a graph that stands still between changes must count as calm."""
        judged = not np.isnan(reading.score)
        self.still = 0 if judged else self.still + 1
        if judged or (step.edges and step.status != "initial" and self.still <= _STILL):
            self.values.append(reading.score if judged else 0.0)

    def stands_out(self, reading: Reading) -> bool:
        """Whether a reading, which is among these scores, is sure and well above the others."""
        if not reading.is_sure:
            return False
        others = np.array(self.values)
        others = np.sort(np.delete(others, np.argmax(others == reading.score)))
        if len(others) < 2:
            return True
        # Among few snapshots, whose spans are long, half may hold a change.
        usual = max(others[len(others) // (3 if len(others) < _MANY else 2)], 0)
        return bool(reading.score - usual > max((reading.doubt - 1) * reading.chance, usual))


class Watcher:
    """Flags turning points as a stream goes by. It knows nodes by name, and keeps about a dozen batches of edges."""

    def __init__(self, state: Mapping[str, np.ndarray] | None = None) -> None:
        """With the `state` of another, it goes on exactly as that one would."""
        self._memory, self._scores, self._echo = Memory(), Scores(), 0.0
        if state is not None:
            self._restore(state)

    def see(self, step: Step, edges: Callable[[], Edges], keys: Keys | None = None) -> tuple[float, bool]:
        """A snapshot's score, NaN if there is too little to judge by, and whether it is a turning point.

        `edges` gives the whole snapshot, in the step's node numbers, when that is needed. `keys` gives the `keys_of`
        some node numbers' names, for a caller who has them at hand.
        """
        names = names_of(step)

        def hashed(numbers: Ints) -> Ints:
            distinct, position = np.unique(numbers, return_inverse=True)
            return keys_of([names[number] for number in distinct.tolist()])[position]

        reading = self._memory.read(step, edges, keys or hashed)
        self._scores.add(reading, step)
        del self._scores.values[:-_HISTORY]
        flagged = self._scores.stands_out(reading) and reading.score > self._echo
        self._echo = reading.score if flagged else 0.0
        return reading.score, flagged

    def state(self) -> dict[str, np.ndarray]:
        rows, *counts, loosening = astuple(self._memory)
        scores = np.array([loosening, self._echo, *self._scores.values])
        return {**rows._asdict(), "counts": np.array([*counts, self._scores.still], np.int64), "scores": scores}

    def _restore(self, state: Mapping[str, np.ndarray]) -> None:
        kinds = {"u": np.int64, "v": np.int64, "weight": np.float64, "counts": np.int64, "scores": np.float64}
        if all(name in state and state[name].dtype == kind and state[name].ndim == 1 for name, kind in kinds.items()):
            u, v, weight, counts, scores = (state[name] for name in kinds)
            sound = (
                len(u) == len(v) == len(weight) and len(counts) == 5 and len(scores) > 1 and np.isfinite(scores).all()
            )
            if sound and counts.min() >= 0 and counts[0] <= len(u) and ((weight > 0) & (weight < 1e9)).all():
                waiting, last, largest, nodes, still = counts.tolist()
                loosening, self._echo, *values = scores.tolist()
                self._memory = Memory(Edges(u, v, weight), waiting, last, largest, nodes, loosening)
                self._scores = Scores(values, still)
                return
        raise InputError("Its memory for turning points is damaged.")
