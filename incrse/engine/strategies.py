"""The strategies. Each takes a step whose batch is applied, places its new nodes, and returns a status."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.engine import regrouping, repair, shifting
from incrse.engine.settings import Settings
from incrse.engine.splitting import Suspects
from incrse.engine.state import NONE, Changes, Moves, join_moves
from incrse.engine.step import Round
from incrse.engine.store import Store

SHIFT_ITERATIONS = 5
"""The paper's N."""

NO_WEAR = np.zeros(0, np.int32), np.zeros(0)


@dataclass(slots=True)
class Work:
    """A step under way."""

    store: Store
    settings: Settings
    changes: Changes
    involved: Ints
    placed: Moves  # the new nodes, which stand where the naive strategy puts them
    rounds: list[Round] = field(default_factory=list)
    apart: Ints | None = None  # groups that were in pieces before the step
    repeats: int | None = None
    wear: tuple[Ints, Floats] = NO_WEAR
    seconds: float | None = None  # set by a strategy that is timed on its own

    def record(self, kind: str, involved: Ints, moves: Moves) -> None:
        self.rounds.append(Round(kind, involved, moves, self.store.figures.entropy))

    def regroup(self, change: regrouping.Regrouping | None) -> None:
        """Move groups of nodes as one round."""
        if change is not None and (len(change.nodes) or len(change.parents.group)):
            self.rounds.append(regrouping.apply(self.store, change))


Strategy = Callable[[Work], str]


def naive(work: Work) -> str:
    if len(work.placed.node):
        work.record("place", work.placed.node, work.placed)
    return "converged"


def shift(work: Work) -> str:
    mode = shifting.WAKE_BEFORE if work.settings.wake == "before" else shifting.WAKE_AFTER
    return _iterate(work, mode, work.settings.max_iterations or SHIFT_ITERATIONS)


def sequential(work: Work) -> str:
    return _iterate(work, shifting.ONE_BY_ONE, work.settings.max_iterations)


def adaptive(work: Work) -> str:
    status = sequential(work)
    store, shifts = work.store, join_moves(round_.moves for round_ in work.rounds)
    touched, suspects = repair.add_wear(store, work.changes, shifts), Suspects(store, work.changes, shifts)
    for level in range(len(touched)):
        if change := repair.repair(store, level, touched[level], work.placed.node, work.settings):
            suspects.before_regrouping(change, level)
            work.regroup(change)
            suspects.after_regrouping(work.rounds[-1])
    if work.apart is not None:
        suspects.add_groups(work.apart)
    for split in suspects.splits(work.placed.node, bool(work.settings.fixed)):
        work.regroup(split)
    worn = np.concatenate(touched)
    work.wear = worn, work.store.state.communities["wear"][worn]
    return status


BY_NAME: dict[str, Strategy] = {strategy.__name__: strategy for strategy in (naive, shift, sequential, adaptive)}


def _iterate(work: Work, mode: int, limit: int | None) -> str:
    store, involved = work.store, work.involved
    store.move(work.placed.node, work.placed.source)
    status = "converged"
    seen: dict[tuple[int, bytes], int] = {}
    while len(involved):
        situation = (store.figures.fingerprint, involved.tobytes())
        if situation in seen or len(work.rounds) == limit:
            work.repeats = seen.get(situation)
            status = "limit" if work.repeats is None else "cycle"
            break
        seen[situation] = len(work.rounds)
        moves, woken = shifting.iterate(store, involved, mode)
        work.record("shift", involved, moves)
        involved = woken

    # An unplaced node with a placed neighbour has always been woken, so these reach all that are left.
    while len(involved) and len(involved := involved[store.state.membership[involved] == NONE]):
        moves, woken = shifting.iterate(store, involved, shifting.WAKE_AFTER)
        work.record("place", involved, moves)
        involved = woken
    return status
