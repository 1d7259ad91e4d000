"""The record of one update: the paper's Adjustment, and the entropies that follow from it.

When a batch takes away nearly all of W, the Global Invariant and the Local Difference are huge and of opposite sign, so
their sum has lost its digits. The entropy is not computed from them.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints, pair_keys
from incrse.engine.bounds import general_bounds
from incrse.engine.state import NO_MOVES, Changes, Moves, join_moves
from incrse.engine.statistics import Expressions
from incrse.static.encoding_tree import NO_PARENTS, NONE, EncodingTree, Parents

RoundKind = Literal["shift", "place", "regroup"]
Outcome = Literal["converged", "cycle", "limit"]
"""The statuses that a strategy can give a step. A saved run may have no other, besides "initial" and "held"."""


class Move(NamedTuple):
    """A node changes community. A new node has no `source`; `gain` is the fall in bits that it expected.

    With a coarseness, the gain includes that term.
    """

    node: Hashable
    source: int | None
    target: int
    iteration: int
    gain: float | None


class Operation(NamedTuple):
    """A group of nodes changes community as one. `kind` is "split", "merge", "trade" or "alone"."""

    kind: str
    source: int
    target: int
    nodes: list[Hashable]


class Round(NamedTuple):
    """Moves that are shown together, and the entropy after them.

    `kind` is "shift" for an iteration, "place" for new nodes placed outside one, and "regroup" for groups
    that move as one. `moves` go between lowest groups, and `parents` lists the groups that got a new parent.
    `carried` has the nodes that moves of whole groups took from one group to another on the levels above the lowest.
    """

    kind: str
    involved: Ints
    moves: Moves
    entropy: float
    operations: Sequence[tuple[str, int, int]] = ()
    parents: Parents = NO_PARENTS
    carried: Moves = NO_MOVES


class Record(NamedTuple):
    """All that changed in a step, by node number. Pictures replay this."""

    changes: Changes
    left: Ints  # nodes that lost their last edge
    founders: Moves  # new nodes that start communities, or are fixed
    entropy: float  # with the batch applied and the founders placed, before any round
    rounds: list[Round]
    repeats: int | None  # in a cycle, how many iterations came before the situation that returned
    next_id: int  # the first community id not given out, after the step
    wear: tuple[Ints, Floats]  # the communities whose wear changed, and its new values
    parents: Parents  # of the groups that the founders start
    weights: tuple[float, float]  # W before the batch, faded if the graph fades, and after it
    height: int

    def play(self, tree: EncodingTree) -> Iterator[int]:
        """Change the tree from before the step, frame by frame: 0 is the batch, and i is round i."""
        tree.membership[self.left] = NONE
        stages = [(self.founders, self.parents), *((round_.moves, round_.parents) for round_ in self.rounds)]
        for frame, (moves, parents) in enumerate(stages):
            tree.membership[moves.node] = moves.target
            tree.parent[parents.group] = parents.parent
            yield frame


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """What one update did. `entropy = global_invariant + local_difference − shift_gain`, all in bits."""

    entropy: float
    entropy_1d: float
    global_invariant: float
    local_difference: float
    shift_gain: float
    bounds: tuple[float, float] | None
    why_no_bounds: str | None
    status: str
    """"converged", "cycle" or "limit"; in a run also "initial" for snapshot 0 and "held" for a held one."""
    expressions: Expressions
    nodes: int
    edges: int
    communities: int
    seconds: float
    _record: Record
    _names: Sequence[Hashable] = field(compare=False)

    @cached_property
    def general_bounds(self) -> tuple[float, float] | None:
        """Bounds on the Local Difference that always hold. None at the start of a run, and when no edge is left."""
        record = self._record
        if self.status == "initial" or not self.edges:
            return None
        return general_bounds(record.changes, *record.weights, record.height)

    @property
    def iterations(self) -> int:
        return sum(round_.kind == "shift" for round_ in self._record.rounds)

    @property
    def shifts(self) -> int:
        """How many times a placed node changed community: `len(moves)`."""
        return sum(int(np.count_nonzero(round_.moves.source != NONE)) for round_ in self._record.rounds)

    @property
    def moves(self) -> list[Move]:
        """Each time that a placed node changed community, in order."""
        return [move for move in self._all_moves() if move.source is not None]

    @property
    def placements(self) -> list[Move]:
        """Where each new node was first placed."""
        return [move for move in self._all_moves() if move.source is None]

    @property
    def operations(self) -> list[Operation]:
        """The groups that `adaptive` moved as one. Those of the lowest level have their nodes in `moves` too."""
        found = []
        for round_ in self._record.rounds:
            moves = join_moves([round_.moves, round_.carried])
            keys = pair_keys(moves.source, moves.target)
            for kind, source, target in round_.operations:
                numbers = moves.node[keys == (source << 32) | target]
                found.append(Operation(kind, source, target, [self._names[number] for number in numbers]))
        return found

    def _all_moves(self) -> list[Move]:
        stages = [self._record.founders, *(round_.moves for round_ in self._record.rounds)]
        return [
            Move(self._names[node], None if old == NONE else old, new, number, None if gain != gain else gain)
            for number, moves in enumerate(stages)
            for node, old, new, gain in zip(*(column.tolist() for column in moves), strict=True)
        ]

    def __repr__(self) -> str:
        return f"<Step: {self.entropy:.6f} bits, {self.status}, iterations={self.iterations}, shifts={self.shifts}>"


def record_of(step: Step) -> Record:
    return step._record


def names_of(step: Step) -> Sequence[Hashable]:
    """The nodes that the numbers in a step's record stand for."""
    return step._names
