"""Incre-2dSE on numbered nodes. A step applies a batch, runs the strategy, and splits the entropy into GI and ΔL.

Fading scales the whole old graph, which changes no entropy and no move. So weights are held in a unit that shrinks, and
is renewed once in 256 half-lives, and the batch of a fading step is only its own rows and removals.
"""

from __future__ import annotations

import time
from collections.abc import Hashable, Sequence

import numpy as np

from incrse.base.arrays import Edges, Ints, make_edges, simple_graph
from incrse.base.compiling import is_interpreting
from incrse.base.graph_input import ranks
from incrse.base.node_index import MAX_WEIGHT
from incrse.base.progress import Reporter
from incrse.base.timing import without_gc
from incrse.engine import strategies
from incrse.engine.bounds import local_difference_bounds, why_no_bounds
from incrse.engine.naive_adjustment import place_new_nodes, placements
from incrse.engine.settings import Settings
from incrse.engine.state import NO_MOVES, Changes, Moves
from incrse.engine.step import Record, Step
from incrse.engine.structural_data import StructuralData
from incrse.engine.tracker_state import TrackerState
from incrse.engine.tree_traversal import list_members
from incrse.static.connectivity import disconnected_groups
from incrse.static.encoding_tree import NO_PARENTS, NONE, EncodingTree, Parents, tree_of_levels
from incrse.static.fixed_nodes import pin_numbers, pins_of
from incrse.static.from_scratch import tree_from_scratch
from incrse.static.partial_tree import complete_tree

MOST_FADE = 64.0
"""A step fades the old graph by at most this many half-lives. By then it is lost in the rounding of the new one."""

_LEAST_UNIT = 2.0**-256


class Engine:
    """What `Tracker`, runs and `incrse follow` all drive.

    `data` holds weights in `unit`s. So fading changes that one number, and no edge.
    """

    def __init__(self, edges: Edges, names: Sequence[Hashable], start: EncodingTree | None, settings: Settings) -> None:
        """Starts from distinct edges. What `start` lacks of the tree, the initial method and the optimiser find."""
        self.names, self.settings, self.unit = names, settings, 1.0
        self.strategy = strategies.BY_NAME[settings.strategy]
        self._partition_seconds = 0.0
        self._pins = pin_numbers(settings.fixed)
        pins, disconnected = pins_of(self._pins, names), [NO_MOVES.node]
        if start is not None:
            start = complete_tree(edges, start, pins[: len(start.membership)], settings.coarseness, settings.seed)
            if settings.strategy == "adaptive":
                disconnected += [disconnected_groups(edges, level) for level in start.paths()]
        if start is None or start.height < settings.height:
            start = self._from_scratch(edges, pins, None if start is None else start.membership)
        self._disconnected = np.concatenate(disconnected)  # a start stays as it was given, until the first change
        self.data = StructuralData(edges, len(names), settings.height, settings.coarseness)
        self.data.assign(start)
        self.data.state.nodes["pin"][: len(names)] = pins

    @classmethod
    def resume(cls, tracker_state: TrackerState, names: Sequence[Hashable], settings: Settings) -> Engine:
        engine = cls(tracker_state.edges, names, tracker_state.tree, settings)
        engine.data.state.communities["wear"][: len(tracker_state.wear)] = tracker_state.wear
        return engine

    def tracker_state(self) -> TrackerState:
        """All that `resume` needs to go on as this one would."""
        data = self.data
        edges, tree = data.edges(), data.tree()
        return TrackerState(
            edges._replace(weight=np.maximum(edges.weight * self.unit, 5e-324)),
            tree._replace(membership=tree.membership[: len(self.names)]),
            data.state.communities["wear"][: data.next_id] * self.unit,
        )

    def renumber(self, names: Sequence[Hashable], old: Ints) -> None:
        """Go on with other node numbers: `names[i]` was `old[i]`, or is new where that is −1.

        Nodes without edges may be left out. It takes one quick pass over the graph.
        """
        self.names = names
        self.data.renumber(old)

    def first_step(self) -> Step:
        """The state as it is, as the step that begins a run."""
        data = self.data
        nodes = np.flatnonzero(data.state.membership != NONE).astype(np.int32)
        founders, total = placements(nodes, data.state.membership[nodes]), data.statistics.weight * self.unit
        record = Record(
            Changes(*make_edges(), np.zeros(0)), nodes[:0], founders, data.entropy, [], None, data.next_id,
            strategies.NO_WEAR, data.tree().parents(), (total, total), data.height,
        )  # fmt: skip
        return self._step(
            record, "initial", (np.nan,) * 3, None, "there is no graph before it", self._partition_seconds
        )

    def step(self, additions: Edges, removals: Edges, began: float | None = None) -> Step:
        """Apply a batch, and run the strategy."""
        began = time.perf_counter() if began is None else began
        data, unit, before = self.data, self.unit, self.data.statistics
        applied = data.apply(additions if unit == 1 else additions._replace(weight=additions.weight / unit), removals)
        changes, involved = applied.changes, applied.involved

        placed, founders, parents = NO_MOVES, NO_MOVES, NO_PARENTS
        start = naive = data.statistics.entropy
        if applied.new_nodes or not before.edges:
            fixed = self._pin_new_nodes(involved)
            if before.edges:
                placed, founders, parents = place_new_nodes(data, changes, applied.new_nodes, fixed)
            else:
                founders, parents = self._start_again(involved)
            start = data.entropy
            data.move(placed.node, placed.target)
            naive = data.entropy

        open_step = strategies.OpenStep(data, self.settings, changes, involved, placed)
        if len(self._disconnected) and len(changes.u):
            open_step.disconnected, self._disconnected = self._disconnected, NO_MOVES.node
        status = self.strategy(open_step) if before.edges else "converged"

        total, wear = data.statistics.weight, open_step.wear
        invariant = before.expressions.entropy(total)
        reason = why_no_bounds(before, applied, data.height, unit != 1)
        bounds = None if reason else local_difference_bounds(before, len(changes.u), len(founders.node) > 0)
        if unit != 1:
            changes, wear = changes._replace(old=changes.old * unit, new=changes.new * unit), (wear[0], wear[1] * unit)
        record = Record(
            changes, applied.left, founders, start, open_step.rounds, open_step.repeats, data.next_id, wear, parents,
            (before.weight * unit, total * unit), data.height,
        )  # fmt: skip
        split = invariant, naive - invariant, naive - data.statistics.entropy
        # The first graph with edges is timed by its method, which may have had to be compiled first.
        seconds = open_step.seconds if before.edges else self._partition_seconds
        return self._step(record, status, split, bounds, reason, seconds or time.perf_counter() - began)

    @without_gc()
    def step_changes(self, changes: Edges, fade: float = 0.0) -> Step:
        """As `step`, for a batch in which a weight of 0 removes the edge. First the graph fades by some half-lives."""
        began = time.perf_counter()
        self.unit *= 2.0 ** -min(fade, MOST_FADE)
        # Stored weights grow as the unit shrinks. Long before they overflow, `data` is built again.
        if self.unit < 1 and self.unit < max(_LEAST_UNIT, changes.weight.max(initial=0) / MAX_WEIGHT):
            self.data, self.unit = self.resume(self.tracker_state(), self.names, self.settings).data, 1.0
        return self.step(changes.take(changes.weight > 0), changes.take(changes.weight == 0), began)

    def _pin_new_nodes(self, involved: Ints) -> Ints:
        """Give the new nodes their pins, and return those that are fixed."""
        if not self._pins:
            return NO_MOVES.node
        new = involved[self.data.state.membership[involved] == NONE]
        pins = self.data.state.nodes["pin"][new] = pins_of(self._pins, [self.names[number] for number in new.tolist()])
        return new[pins > 0]

    def _start_again(self, nodes: Ints) -> tuple[Moves, Parents]:
        """Place the nodes when all are new. The order in which they came does not matter."""
        data = self.data
        rank, edges = ranks([self.names[number] for number in nodes.tolist()]), data.edges()
        u, v = (rank[np.searchsorted(nodes, ends)] for ends in edges[:2])
        pins = data.state.nodes["pin"][nodes[np.argsort(rank)]]
        tree = self._from_scratch(simple_graph(Edges(u, v, edges.weight)), pins)
        parents = Parents._make(ids + data.next_id for ids in tree.parents())
        founders = placements(nodes, tree.membership[rank] + data.next_id)
        data.set_parents(parents)
        data.move(founders.node, founders.target)
        return founders, parents

    def _from_scratch(self, edges: Edges, pins: Ints, top: Ints | None = None) -> EncodingTree:
        settings = self.settings
        tree, self._partition_seconds = tree_from_scratch(
            edges, len(pins), settings.initial, settings.seed, settings.height, top,
            coarseness=settings.coarseness, pins=pins, connect=settings.strategy == "adaptive",
        )  # fmt: skip
        return tree

    def _step(
        self,
        record: Record,
        status: str,
        split: tuple[float, float, float],
        bounds: tuple[float, float] | None,
        reason: str | None,
        seconds: float,
    ) -> Step:
        now = self.data.statistics
        expressions = now.expressions if self.unit == 1 else now.expressions.scaled(self.unit, now.weight)
        return Step(
            now.entropy, now.entropy_1d, *split, bounds, reason, status, expressions,
            now.nodes, now.edges, now.communities, seconds, record, self.names,
        )  # fmt: skip


_warm: set[str] = set()


def warm_up(strategy: str, report: Reporter | None = None) -> None:
    """Compile, or load, the kernels of a strategy, so that the time of a step is that of its work alone."""
    if strategy in _warm or is_interpreting():
        return
    if report:
        report(0.0, "preparing the engine (the very first start compiles it, in up to half a minute)")
    triangles = make_edges([0, 0, 1, 3, 3, 4], [1, 2, 2, 4, 5, 5])
    engine = Engine(triangles, range(7), tree_of_levels([np.array([0, 0, 0, 0, 0, 0, NONE])]), Settings(strategy))
    engine.step(make_edges([2, 5], [3, 6]), make_edges([0], [1]))
    engine.data.edges()
    if strategy == "adaptive":  # only a larger graph would call it
        list_members(engine.data.state, NO_MOVES.node)
    _warm.add(strategy)
