"""One step on its own: the graph and its groups before it, its batch, and the settings."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, join_edges, lower_end_first, make_edges
from incrse.base.errors import InputError, whole_number
from incrse.base.node_index import NodeIndex
from incrse.engine.engine import Engine, warm_up
from incrse.engine.settings import Settings
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import fade_of, record_of, settings_of, tree_at, wear_at
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE, EncodingTree

_MOST_IDS = 5_000_000  # the engine keeps a record for every id below the next one


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """A step that can be run again, changed, saved with `incrse.save` and opened with `Case.load`."""

    _graph: DynamicGraph  # two snapshots: before and after
    _tree: EncodingTree
    _settings: Settings
    _wear: dict[int, float] = field(default_factory=dict)

    @classmethod
    def from_run(cls, run: Run, snapshot: int) -> Case:
        """The step of a run that leads to a snapshot."""
        graph, snapshot = run.graph, run.graph.position(snapshot)
        if snapshot == 0:
            raise InputError("Snapshot 0 is where a run starts, so no step leads to it.")
        if run.title != settings_of(run).strategy:
            raise InputError("A run that recomputes each snapshot from scratch has no shifts to look into.")
        name = f"{graph.name}, snapshot {snapshot}"
        before = graph.edges(snapshot - 1)
        before = before._replace(weight=before.weight * 2.0 ** -fade_of(graph, snapshot))
        batch = graph.batch(snapshot)
        used = np.unique(np.concatenate([*before[:2], *batch[:2]]))
        before, batch = (make_edges(used.searchsorted(u), used.searchsorted(v), w) for u, v, w in (before, batch))
        number = {graph.nodes[at]: at for at in used.tolist()}
        pair = _two_snapshots(list(number), before, batch, name)
        columns = [number[node] for node in pair.nodes]
        if graph.display is not None:
            pair.display = [graph.display[at] for at in columns]
        membership, parent, height = tree_at(run, snapshot - 1)
        ids = record_of(run.steps[snapshot - 1]).next_id
        tree = EncodingTree(membership[columns], np.append(parent[:ids], np.int32(NONE)), height)
        alive = np.setdiff1d(tree.paths(), [NONE])
        wear = zip(alive.tolist(), wear_at(run, snapshot, alive).tolist(), strict=True)
        fixed = {node: label for node, label in (settings_of(run).fixed or {}).items() if node in number}
        settings = dataclasses.replace(settings_of(run), fixed=fixed)
        return cls(pair, tree, settings, {group: amount for group, amount in wear if amount})

    @classmethod
    def load(cls, source: Any) -> Case:
        """Open a case file, from a path or an open file."""
        from incrse.storage.case_file import load_case

        return load_case(source)

    def run(self, **changes: Any) -> Run:
        """The step as a run of two snapshots. `strategy`, `max_iterations`, `wake` and `coarseness` can be changed."""
        settings = dataclasses.replace(self._settings, **changes)
        if settings.height != self._tree.height:
            raise InputError(f"This case has a tree of height {self._tree.height}, which cannot be changed.")
        warm_up(settings.strategy)
        engine = Engine(self._graph.batch(0), self._graph.nodes, self._tree, settings)
        engine.data.state.communities["wear"][list(self._wear)] = list(self._wear.values())
        steps = [engine.first_step(), engine.step_changes(self._graph.batch(1))]
        return Run(self._graph, steps, settings, settings.strategy)

    def __repr__(self) -> str:
        return f"<Case {self._graph.name!r}: {len(self._graph.batch(1).u):,} changes, {self._settings.strategy}>"

    def _repr_html_(self) -> str:
        from incrse.view.html_reprs import step_html

        return step_html(self)


def case_of(document: dict[str, Any]) -> Case:
    """The case that the parts of a case file describe."""
    node_index = NodeIndex()
    edges = node_index.read_edges(document["graph"])
    removals = node_index.read_edges(document["batch"]["remove"], weighted=False)
    additions = node_index.read_edges(document["batch"]["add"])
    present = set(zip(*(ends.tolist() for ends in lower_end_first(edges)[:2]), strict=True))
    for row, pair in enumerate(zip(*(ends.tolist() for ends in lower_end_first(removals)[:2]), strict=True)):
        if pair not in present:
            raise InputError(f"Its batch removes the edge {node_index.describe(removals, row)}, which is not there.")
    batch = join_edges([make_edges(removals.u, removals.v, 0.0), additions])
    graph = _two_snapshots(node_index.names, edges, batch, str(document.get("name", "case")))

    membership, partition = np.full(len(graph.nodes), NONE, np.int32), document["partition"]
    for number in np.flatnonzero(graph.batch(0).degrees(len(graph.nodes))).tolist():
        name = str(graph.nodes[number])
        if name not in partition:
            raise InputError(f"Its partition has no community for the node {name!r}.")
        membership[number] = whole_number("A community id", partition[name], 0, _MOST_IDS)
    parents = {
        whole_number("A group with a parent", int(key), 0, _MOST_IDS): whole_number("A parent", value, 0, _MOST_IDS)
        for key, value in document.get("parents", {}).items()
    }
    least = max([int(membership.max(initial=NONE)), *parents, *parents.values()]) + 1
    next_id = whole_number("The next community id", document.get("next_id", least), least, _MOST_IDS)
    wear = {
        whole_number("A worn community", int(key), 0, least - 1): float(value)
        for key, value in document.get("wear", {}).items()
    }
    settings = Settings(**document["settings"])
    tree = EncodingTree(membership, np.full(next_id + 1, NONE, np.int32), settings.height)
    tree.parent[list(parents)] = list(parents.values())
    tree.check()
    return Case(graph, tree, settings, wear)


def _two_snapshots(nodes: list[Any], before: Edges, batch: Edges, name: str) -> DynamicGraph:
    changes = join_edges([before, batch])
    return DynamicGraph(
        nodes, changes, np.repeat([0, 1], [len(before.u), len(batch.u)]), ["before", "after"], name=name
    )
