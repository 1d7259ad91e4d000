"""One step after another, on numbered nodes: the batch, the strategy, and the split of the entropy.

Fading scales the whole old graph, which changes no entropy and no move. So weights are held in a unit that shrinks, and
is renewed once in 256 half-lives, and the batch of a fading step is only its own rows and removals.
"""

from __future__ import annotations

import time
from collections.abc import Hashable, Sequence

import numpy as np

from incrse.base.arrays import Edges, Ints, fold, make_edges
from incrse.base.compiling import is_interpreting
from incrse.base.numbering import MAX_WEIGHT, ranks
from incrse.base.progress import Report
from incrse.base.timing import undisturbed
from incrse.engine import strategies
from incrse.engine.bounds import local_difference_bounds, why_no_bounds
from incrse.engine.groups import list_members
from incrse.engine.placing import place, placements
from incrse.engine.settings import Settings
from incrse.engine.state import NO_MOVES, NONE, Changes, Moves
from incrse.engine.step import Record, Step
from incrse.engine.store import Store
from incrse.engine.tracker_state import TrackerState
from incrse.static.completing import complete
from incrse.static.connecting import groups_apart
from incrse.static.fixed import pin_numbers, pins_of
from incrse.static.methods import nest_edges
from incrse.static.nesting import NO_PARENTS, Nesting, Parents, nest

MOST_FADE = 64.0
"""A step fades the old graph by at most this many half-lives. By then it is lost in the rounding of the new one."""

_LEAST_UNIT = 2.0**-256


class Stepper:
    """The store holds weights in `unit`s. So fading changes that one number, and no edge."""

    def __init__(self, edges: Edges, names: Sequence[Hashable], start: Nesting | None, settings: Settings) -> None:
        """Starts from distinct edges. What `start` lacks of the tree, the initial method and the optimiser find."""
        self.names, self.settings, self.unit = names, settings, 1.0
        self.strategy = strategies.BY_NAME[settings.strategy]
        self._partition_seconds = 0.0
        self._pins = pin_numbers(settings.fixed)
        pins, apart = pins_of(self._pins, names), [NO_MOVES.node]
        if start is not None:
            start = complete(edges, start, pins[: len(start.membership)], settings.coarseness, settings.seed)
            if settings.strategy == "adaptive":
                apart += [groups_apart(edges, level) for level in start.paths()]
        if start is None or start.height < settings.height:
            start = self._from_scratch(edges, pins, None if start is None else start.membership)
        self._apart = np.concatenate(apart)  # a start stays as it was given, until the first change
        self.store = Store(edges, len(names), settings.height, settings.coarseness)
        self.store.assign(start)
        self.store.state.nodes["pin"][: len(names)] = pins

    @classmethod
    def resume(cls, tracker_state: TrackerState, names: Sequence[Hashable], settings: Settings) -> Stepper:
        stepper = cls(tracker_state.edges, names, tracker_state.nesting, settings)
        stepper.store.state.communities["wear"][: len(tracker_state.wear)] = tracker_state.wear
        return stepper

    def tracker_state(self) -> TrackerState:
        """All that `resume` needs to go on as this one would."""
        store = self.store
        edges, nesting = store.edges(), store.nesting()
        return TrackerState(
            edges._replace(weight=np.maximum(edges.weight * self.unit, 5e-324)),
            nesting._replace(membership=nesting.membership[: len(self.names)]),
            store.state.communities["wear"][: store.next_id] * self.unit,
        )

    def renumber(self, names: Sequence[Hashable], old: Ints) -> None:
        """Go on with other node numbers: `names[i]` was `old[i]`, or is new where that is −1.

        Nodes without edges may be left out. It takes one quick pass over the graph.
        """
        self.names = names
        self.store.renumber(old)

    def first_step(self) -> Step:
        """The state as it is, as the step that begins a run."""
        store = self.store
        nodes = np.flatnonzero(store.state.membership != NONE).astype(np.int32)
        founders, total = placements(nodes, store.state.membership[nodes]), store.figures.weight * self.unit
        record = Record(
            Changes(*make_edges(), np.zeros(0)), nodes[:0], founders, store.entropy, [], None, store.next_id,
            strategies.NO_WEAR, store.nesting().parents(), (total, total), store.height,
        )  # fmt: skip
        return self._step(
            record, "initial", (np.nan,) * 3, None, "there is no graph before it", self._partition_seconds
        )

    def step(self, additions: Edges, removals: Edges, began: float | None = None) -> Step:
        """Apply a batch, and run the strategy."""
        began = time.perf_counter() if began is None else began
        store, unit, before = self.store, self.unit, self.store.figures
        applied = store.apply(additions if unit == 1 else additions._replace(weight=additions.weight / unit), removals)
        changes, involved = applied.changes, applied.involved

        placed, founders, parents = NO_MOVES, NO_MOVES, NO_PARENTS
        start = naive = store.figures.entropy
        if applied.new_nodes or not before.edges:
            fixed = self._fix(involved)
            if before.edges:
                placed, founders, parents = place(store, changes, applied.new_nodes, fixed)
            else:
                founders, parents = self._start_again(involved)
            start = store.entropy
            store.move(placed.node, placed.target)
            naive = store.entropy

        work = strategies.Work(store, self.settings, changes, involved, placed)
        if len(self._apart) and len(changes.u):
            work.apart, self._apart = self._apart, NO_MOVES.node
        status = self.strategy(work) if before.edges else "converged"

        total, wear = store.figures.weight, work.wear
        invariant = before.expressions.entropy(total)
        reason = why_no_bounds(before, applied, store.height, unit != 1)
        bounds = None if reason else local_difference_bounds(before, len(changes.u), len(founders.node) > 0)
        if unit != 1:
            changes, wear = changes._replace(old=changes.old * unit, new=changes.new * unit), (wear[0], wear[1] * unit)
        record = Record(
            changes, applied.left, founders, start, work.rounds, work.repeats, store.next_id, wear, parents,
            (before.weight * unit, total * unit), store.height,
        )  # fmt: skip
        split = invariant, naive - invariant, naive - store.figures.entropy
        # The first graph with edges is timed by its method, which may have had to be compiled first.
        seconds = work.seconds if before.edges else self._partition_seconds
        return self._step(record, status, split, bounds, reason, seconds or time.perf_counter() - began)

    @undisturbed()
    def step_changes(self, changes: Edges, fade: float = 0.0) -> Step:
        """As `step`, for a batch in which a weight of 0 removes the edge. First the graph fades by some half-lives."""
        began = time.perf_counter()
        self.unit *= 2.0 ** -min(fade, MOST_FADE)
        # Stored weights grow as the unit shrinks. Long before they overflow, the store is built again.
        if self.unit < 1 and self.unit < max(_LEAST_UNIT, changes.weight.max(initial=0) / MAX_WEIGHT):
            self.store, self.unit = self.resume(self.tracker_state(), self.names, self.settings).store, 1.0
        return self.step(changes.take(changes.weight > 0), changes.take(changes.weight == 0), began)

    def _fix(self, involved: Ints) -> Ints:
        """Give the new nodes their pins, and return those that are fixed."""
        if not self._pins:
            return NO_MOVES.node
        new = involved[self.store.state.membership[involved] == NONE]
        pins = self.store.state.nodes["pin"][new] = pins_of(self._pins, [self.names[number] for number in new.tolist()])
        return new[pins > 0]

    def _start_again(self, nodes: Ints) -> tuple[Moves, Parents]:
        """Place the nodes when all are new. The order in which they came does not matter."""
        store = self.store
        rank, edges = ranks([self.names[number] for number in nodes.tolist()]), store.edges()
        u, v = (rank[np.searchsorted(nodes, ends)] for ends in edges[:2])
        nesting = self._from_scratch(fold(Edges(u, v, edges.weight)), store.state.nodes["pin"][nodes[np.argsort(rank)]])
        parents = Parents._make(ids + store.next_id for ids in nesting.parents())
        founders = placements(nodes, nesting.membership[rank] + store.next_id)
        store.set_parents(parents)
        store.move(founders.node, founders.target)
        return founders, parents

    def _from_scratch(self, edges: Edges, pins: Ints, top: Ints | None = None) -> Nesting:
        settings = self.settings
        nesting, self._partition_seconds = nest_edges(
            edges, len(pins), settings.initial, settings.seed, settings.height, top,
            coarseness=settings.coarseness, pins=pins, connect=settings.strategy == "adaptive",
        )  # fmt: skip
        return nesting

    def _step(
        self,
        record: Record,
        status: str,
        split: tuple[float, float, float],
        bounds: tuple[float, float] | None,
        reason: str | None,
        seconds: float,
    ) -> Step:
        now = self.store.figures
        expressions = now.expressions if self.unit == 1 else now.expressions.scaled(self.unit, now.weight)
        return Step(
            now.entropy, now.entropy_1d, *split, bounds, reason, status, expressions,
            now.nodes, now.edges, now.communities, seconds, record, self.names,
        )  # fmt: skip


_warm: set[str] = set()


def warm_up(strategy: str, report: Report | None = None) -> None:
    """Compile, or load, the kernels of a strategy, so that the time of a step is that of its work alone."""
    if strategy in _warm or is_interpreting():
        return
    if report:
        report(0.0, "preparing the engine (the very first start compiles it, in up to half a minute)")
    triangles = make_edges([0, 0, 1, 3, 3, 4], [1, 2, 2, 4, 5, 5])
    stepper = Stepper(triangles, range(7), nest([np.array([0, 0, 0, 0, 0, 0, NONE])]), Settings(strategy))
    stepper.step(make_edges([2, 5], [3, 6]), make_edges([0], [1]))
    stepper.store.edges()
    if strategy == "adaptive":  # only a larger graph would call it
        list_members(stepper.store.state, NO_MOVES.node)
    _warm.add(strategy)
