"""The strategies. Each takes a step whose batch is applied, places its new nodes, and returns a status."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.engine import group_moves, node_shifting, reoptimisation
from incrse.engine.dynamic_connectivity import Suspects
from incrse.engine.settings import Settings
from incrse.engine.state import Changes, Moves, join_moves
from incrse.engine.step import Round
from incrse.engine.structural_data import StructuralData
from incrse.static.encoding_tree import NONE

SHIFT_ITERATIONS = 5
"""The paper's N."""

NO_WEAR = np.zeros(0, np.int32), np.zeros(0)


@dataclass(slots=True)
class OpenStep:
    """A step under way."""

    data: StructuralData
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
        self.rounds.append(Round(kind, involved, moves, self.data.statistics.entropy))

    def regroup(self, change: group_moves.GroupMoves | None) -> None:
        """Move groups of nodes as one round."""
        if change is not None and (len(change.nodes) or len(change.parents.group)):
            self.rounds.append(group_moves.move_as_round(self.data, change))


Strategy = Callable[[OpenStep], str]


def naive(work: OpenStep) -> str:
    if len(work.placed.node):
        work.record("place", work.placed.node, work.placed)
    return "converged"


def shift(work: OpenStep) -> str:
    mode = node_shifting.WAKE_BEFORE if work.settings.wake == "before" else node_shifting.WAKE_AFTER
    return _iterate(work, mode, work.settings.max_iterations or SHIFT_ITERATIONS)


def sequential(work: OpenStep) -> str:
    return _iterate(work, node_shifting.ONE_BY_ONE, work.settings.max_iterations)


def adaptive(work: OpenStep) -> str:
    status = sequential(work)
    data, shifts = work.data, join_moves(round_.moves for round_ in work.rounds)
    touched, suspects = reoptimisation.add_wear(data, work.changes, shifts), Suspects(data, work.changes, shifts)
    for level in range(len(touched)):
        if change := reoptimisation.repair(data, level, touched[level], work.placed.node, work.settings):
            suspects.before_regrouping(change, level)
            work.regroup(change)
            suspects.after_regrouping(work.rounds[-1])
    if work.apart is not None:
        suspects.add_groups(work.apart)
    for split in suspects.splits(work.placed.node, bool(work.settings.fixed)):
        work.regroup(split)
    worn = np.concatenate(touched)
    work.wear = worn, work.data.state.communities["wear"][worn]
    return status


BY_NAME: dict[str, Strategy] = {strategy.__name__: strategy for strategy in (naive, shift, sequential, adaptive)}


def _iterate(work: OpenStep, mode: int, limit: int | None) -> str:
    data, involved = work.data, work.involved
    data.move(work.placed.node, work.placed.source)
    status = "converged"
    seen: dict[tuple[int, bytes], int] = {}
    while len(involved):
        situation = (data.statistics.fingerprint, involved.tobytes())
        if situation in seen or len(work.rounds) == limit:
            work.repeats = seen.get(situation)
            status = "limit" if work.repeats is None else "cycle"
            break
        seen[situation] = len(work.rounds)
        moves, woken = node_shifting.iterate(data, involved, mode)
        work.record("shift", involved, moves)
        involved = woken

    # An unplaced node with a placed neighbour has always been woken, so these reach all that are left.
    while len(involved) and len(involved := involved[data.state.membership[involved] == NONE]):
        moves, woken = node_shifting.iterate(data, involved, node_shifting.WAKE_AFTER)
        work.record("place", involved, moves)
        involved = woken
    return status
