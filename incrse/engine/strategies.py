"""The strategies. Each takes a step whose batch is applied, places its new nodes, and returns a status."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.engine import node_shifting
from incrse.engine.dynamic_connectivity import ConnectivityCheck
from incrse.engine.group_moves import GroupMoves, move_as_round
from incrse.engine.reoptimisation import add_wear, reoptimise
from incrse.engine.settings import Settings
from incrse.engine.state import Changes, Moves, join_moves
from incrse.engine.step import Outcome, Round, RoundKind
from incrse.engine.structural_data import StructuralData
from incrse.static.encoding_tree import NONE

SHIFT_ITERATIONS = 5
"""The paper's N."""

NO_WEAR = np.zeros(0, np.int32), np.zeros(0)


@dataclass(slots=True)
class OpenStep:
    """A step under way: what a strategy is given, and where it records its rounds."""

    data: StructuralData
    settings: Settings
    changes: Changes
    involved: Ints
    placed: Moves  # the new nodes, which stand where the naive strategy puts them
    rounds: list[Round] = field(default_factory=list)
    disconnected: Ints | None = None  # groups that were disconnected before the step
    repeats: int | None = None
    wear: tuple[Ints, Floats] = NO_WEAR
    seconds: float | None = None  # set by a strategy that is timed on its own

    def record(self, kind: RoundKind, involved: Ints, moves: Moves) -> None:
        self.rounds.append(Round(kind, involved, moves, self.data.statistics.entropy))

    def regroup(self, change: GroupMoves | None) -> None:
        """Move groups of nodes as one round."""
        if change is not None and (len(change.nodes) or len(change.parents.group)):
            self.rounds.append(move_as_round(self.data, change))


Strategy = Callable[[OpenStep], Outcome]


def naive(step: OpenStep) -> Outcome:
    if len(step.placed.node):
        step.record("place", step.placed.node, step.placed)
    return "converged"


def shift(step: OpenStep) -> Outcome:
    mode = node_shifting.WAKE_BEFORE if step.settings.wake == "before" else node_shifting.WAKE_AFTER
    return _iterate(step, mode, step.settings.max_iterations or SHIFT_ITERATIONS)


def sequential(step: OpenStep) -> Outcome:
    return _iterate(step, node_shifting.ONE_BY_ONE, step.settings.max_iterations)


def adaptive(step: OpenStep) -> Outcome:
    status = sequential(step)
    data, shifts = step.data, join_moves(round_.moves for round_ in step.rounds)
    touched, connectivity = add_wear(data, step.changes, shifts), ConnectivityCheck(data, step.changes, shifts)
    for level in range(len(touched)):
        if change := reoptimise(data, level, touched[level], step.placed.node, step.settings):
            connectivity.before_group_moves(change, level)
            step.regroup(change)
            connectivity.after_group_moves(step.rounds[-1])
    if step.disconnected is not None:
        connectivity.add_groups(step.disconnected)
    for split in connectivity.splits(step.placed.node, bool(step.settings.fixed)):
        step.regroup(split)
    worn = np.concatenate(touched)
    step.wear = worn, data.state.communities["wear"][worn]
    return status


BY_NAME: dict[str, Strategy] = {strategy.__name__: strategy for strategy in (naive, shift, sequential, adaptive)}


def _iterate(step: OpenStep, mode: int, limit: int | None) -> Outcome:
    """Take the new nodes out again, and shift until nobody is involved, a situation repeats, or `limit` is reached."""
    data, involved = step.data, step.involved
    data.move(step.placed.node, step.placed.source)
    status: Outcome = "converged"
    seen: dict[tuple[int, bytes], int] = {}
    while len(involved):
        situation = (data.statistics.fingerprint, involved.tobytes())
        if situation in seen or len(step.rounds) == limit:
            step.repeats = seen.get(situation)
            status = "limit" if step.repeats is None else "cycle"
            break
        seen[situation] = len(step.rounds)
        moves, woken = node_shifting.iterate(data, involved, mode)
        step.record("shift", involved, moves)
        involved = woken

    # An unplaced node with a placed neighbour has always been woken, so these reach all that are left.
    while len(involved) and len(involved := involved[data.state.membership[involved] == NONE]):
        moves, woken = node_shifting.iterate(data, involved, node_shifting.WAKE_AFTER)
        step.record("place", involved, moves)
        involved = woken
    return status
