"""The incremental engine for graphs with any nodes."""

from __future__ import annotations

import time
from collections.abc import Hashable
from typing import Any

from incrse.base.errors import InputError
from incrse.base.graph_input import Partition, members_by_group, read_graph
from incrse.base.node_index import NodeIndex
from incrse.engine.engine import Engine, warm_up
from incrse.engine.settings import Settings
from incrse.engine.statistics import Expressions
from incrse.engine.step import Step
from incrse.engine.structural_data import AbsentEdgeError
from incrse.engine.tracker_state import TrackerState, read_start
from incrse.static.fixed_nodes import Fixed, read_fixed
from incrse.static.tree import Tree, named_tree


class Tracker:
    """Keeps the structural entropy and the communities of a graph up to date as its edges change.

    `G` is a networkx graph, which is never changed, an array of rows `(u, v)` or `(u, v, weight)`, or a SciPy
    sparse matrix. `partition` is a list of sets or a node-to-label mapping, and the optimiser places any nodes that
    it leaves out; without it the method `initial` makes one.
    `strategy` is "naive", "shift", "sequential" or "adaptive". `max_iterations=None` means 5 for "shift"
    and no limit for the others. `wake` says whether "shift" judges a mover's neighbours by their
    communities "before" or "after" the iteration.

    `height` is that of the encoding tree, from 2 (the default, a partition) to 6. A `Tree` may stand for
    `partition`, and brings its own height; a flat partition becomes the top level.

    A `coarseness` above 0, in bits, favours fewer and larger top-level groups, and one below 0 smaller ones. `fixed`
    maps some nodes, present or yet to come, to labels: nodes with one label stay in one top-level group, and nodes with
    different labels never share one. It overrules the partition. As in `track`, 1 stands for "1" if `G` has no node 1.

    >>> import networkx as nx
    >>> tracker = Tracker(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}], strategy="naive")
    >>> tracker.update(add=[(0, 6), (1, 4)])
    <Step: 1.971149 bits, converged, iterations=0, shifts=0>
    >>> tracker.communities
    {0: {0, 1, 2, 6}, 1: {3, 4, 5}}
    """

    def __init__(
        self,
        G: Any,
        partition: Partition | Tree | None = None,
        strategy: str = Settings.strategy,
        initial: str = Settings.initial,
        max_iterations: int | None = Settings.max_iterations,
        wake: str = Settings.wake,
        seed: int = Settings.seed,
        *,
        height: int | None = None,
        coarseness: float = Settings.coarseness,
        fixed: Fixed | None = Settings.fixed,
    ) -> None:
        self._node_index, edges = read_graph(G, in_order=partition is None)
        start, height = read_start(partition, self._node_index.names, edges, height)
        if fixed := read_fixed(fixed):
            present = set(self._node_index.names)
            fixed = {str(node): label for node, label in fixed.items() if node not in present} | fixed
        settings = Settings(strategy, initial, max_iterations, wake, seed, height, coarseness, fixed)
        warm_up(strategy)
        self._engine = Engine(edges, self._node_index.names, start, settings)

    @classmethod
    def load(cls, source: Any) -> Tracker:
        """Open a tracker that `incrse.save` wrote, from a path or an open file. It goes on as the original would."""
        from incrse.storage.run_file import load_tracker

        return load_tracker(source)

    def update(self, add: Any = (), remove: Any = ()) -> Step:
        """Remove edges, then add edges, then let the strategy adjust the communities.

        Edges are `(u, v)` or `(u, v, weight)`, in any iterable or a NumPy array. Adding an edge that is
        there sets its weight, and self-loops are left out. Removing an absent edge, or a weight that is not
        finite and above 0, raises a `ValueError` and leaves the tracker as it was.
        """
        began = time.perf_counter()
        node_index = self._node_index
        known = len(node_index.names)
        try:
            removals = node_index.read_edges(remove, weighted=False)
            additions = node_index.read_edges(add)
            if len(node_index.names) > known:
                self._engine.data.reserve_nodes(len(node_index.names))
            return self._engine.step(additions, removals, began)
        except AbsentEdgeError as error:
            edge = node_index.describe(removals, error.args[0])
            node_index.forget(known)
            raise InputError(f"Cannot remove the edge {edge}: it is not there, or is listed twice.") from None
        except InputError:
            node_index.forget(known)
            raise

    @property
    def entropy(self) -> float:
        """The structural entropy of the partition or the tree, in bits."""
        return self._engine.data.entropy

    @property
    def entropy_1d(self) -> float:
        return self._engine.data.statistics.entropy_1d

    @property
    def expressions(self) -> Expressions:
        """The Structural Expressions S_N, S_C and S_G, as the fields `node`, `community` and `graph`."""
        return self._engine.data.statistics.expressions

    @property
    def communities(self) -> dict[int, set[Hashable]]:
        """The nodes of each community, by id, as a new dict. In a tree they are the top level."""
        return members_by_group(self._engine.data.tree().level(0), self._node_index.names)

    @property
    def tree(self) -> Tree:
        """The groups on every level, as they are now."""
        return named_tree(self._engine.data.tree(), self._node_index.names, self.entropy)

    @property
    def height(self) -> int:
        return self._engine.settings.height

    def __repr__(self) -> str:
        totals = self._engine.data.totals
        return (
            f"<Tracker ({self._engine.settings.strategy}): {self.entropy:.6f} bits, {totals['nodes']:,} nodes, "
            f"{totals['edges']:,} edges, {totals['communities']:,} communities>"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        warm_up(self._engine.settings.strategy)


def state_of(tracker: Tracker) -> tuple[TrackerState, list[Hashable], Settings]:
    """What `tracker_of` needs to make the same tracker again."""
    return tracker._engine.tracker_state(), tracker._node_index.names, tracker._engine.settings


def tracker_of(tracker_state: TrackerState, names: list[Hashable], settings: Settings) -> Tracker:
    tracker = Tracker.__new__(Tracker)
    tracker._node_index = NodeIndex(names)
    warm_up(settings.strategy)
    tracker._engine = Engine.resume(tracker_state, tracker._node_index.names, settings)
    return tracker
