"""A whole dynamic graph, tracked once and recorded as changes."""

from __future__ import annotations

import dataclasses
import itertools
import warnings
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from incrse.base.errors import InputError, whole_number
from incrse.base.graph_input import Partition, members_by_group
from incrse.base.progress import Progress, reporting
from incrse.engine.engine import Engine, warm_up
from incrse.engine.settings import Settings
from incrse.engine.step import Step
from incrse.engine.strategies import Strategy
from incrse.engine.tracker_state import read_start
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.update_threshold import hold_back
from incrse.runs.recording import Recording, fade_of, membership_at, tree_at, trees
from incrse.static.encoding_tree import NONE, EncodingTree
from incrse.static.fixed_nodes import Fixed, read_fixed
from incrse.static.number_of_groups import read_k, search_coarseness
from incrse.static.tree import Tree, named_tree

if TYPE_CHECKING:
    import networkx as nx


class Run(Recording):
    """The result of `incrse.track`: one `Step` for each snapshot, in `steps`, with snapshot 0 first.

    `graph` is the dynamic graph as it was tracked. As the last line of a notebook cell, a run shows its player.
    After `incrse.discover`, `choice` has the settings that were tried and their scores; otherwise it is None.
    """

    choice: pd.DataFrame | None = None

    def to_frame(self) -> pd.DataFrame:
        """One row for each snapshot. What does not apply to a snapshot is NaN."""
        return pd.DataFrame(map(row_of, range(len(self)), self.steps, self.graph.labels))

    def communities(self, snapshot: int = -1, *, level: int = 0) -> dict[int, set[Hashable]]:
        """The nodes of each community at a snapshot, by id. In a tree, level 0 is the top and −1 the lowest."""
        return members_by_group(membership_at(self, snapshot, level), self.graph.nodes)

    def tree(self, snapshot: int = -1) -> Tree:
        """The groups on every level at a snapshot."""
        return named_tree(tree_at(self, snapshot), self.graph.nodes, self.steps[snapshot].entropy)

    def snapshot(self, snapshot: int = -1) -> nx.Graph:
        """A snapshot as a new networkx graph, with `community` on its nodes and `weight` on its edges."""
        graph = self.graph.snapshot(snapshot)
        for community, members in self.communities(snapshot).items():
            graph.add_nodes_from(members, community=community)
        return graph

    def memberships(self, *, level: int | None = None, names: bool = False) -> pd.DataFrame:
        """The columns `snapshot`, `node` and `community`, with a row for each node of each snapshot.

        `community` is on the given level. Without one it is the top, and a tree adds `level_1` and so on.
        With `names`, the names of the node and its groups follow, and the node's attributes.
        """
        nodes = pd.Series(self.graph.nodes, dtype=object).to_numpy()
        columns = {"community": level or 0} | {f"level_{at}": at for at in range(1, self.height - 1) if level is None}
        parts = []
        for number, tree in enumerate(trees(self)):
            present = tree.membership != NONE
            groups = {column: tree.level(at)[present] for column, at in columns.items()}
            parts.append(pd.DataFrame({"snapshot": number, "node": nodes[present], **groups}))
        table = pd.concat(parts, ignore_index=True)
        if not names:
            return table
        from incrse.evolution.node_tables import with_names

        return with_names(self, table)

    def moves(self) -> pd.DataFrame:
        """Every move of every step: `snapshot`, `node`, `source`, `target`, `iteration` and `gain`."""
        rows = [(number, *move) for number, step in enumerate(self.steps) for move in step.moves]
        frame = pd.DataFrame(rows, columns=["snapshot", "node", "source", "target", "iteration", "gain"])
        return frame.astype({"gain": float})

    def widget(self, *, snapshot: int = 0, height: int = 640) -> Any:
        """The player as a notebook widget, `height` pixels high, with the traits `snapshot`, `selected` and `level`."""
        from incrse.view.widget import widget

        return widget(self, snapshot=snapshot, height=height)

    def to_pyvis(self, snapshot: int = -1, *, level: int = 0, group: int | None = None) -> Any:
        """A snapshot, or the one `group` of it with this id, as a pyvis Network coloured by the groups of a level.

        Its page works offline.
        """
        from incrse.view.pyvis_network import to_pyvis

        return to_pyvis(self, snapshot, level=level, group=group)

    @classmethod
    def load(cls, source: Any) -> Run:
        """Open a run that `incrse.save` wrote as ".incrse", from a path or an open file. Nothing is recomputed."""
        from incrse.storage.run_file import load_run

        return load_run(source)

    def __repr__(self) -> str:
        unsettled = sum(step.status in ("cycle", "limit") for step in self.steps)
        title = self.title + f", coarseness {self.coarseness:g}" * (self.coarseness != 0)
        return (
            f"<Run of {self.graph.name!r} ({title}): {len(self)} snapshots, {self.steps[0].entropy:.4f} to "
            f"{self.steps[-1].entropy:.4f} bits, {unsettled} not converged>"
        )

    def _repr_html_(self) -> str:
        from incrse.view.html_reprs import run_html

        return run_html(self)


def row_of(number: int, step: Step, label: str) -> dict[str, Any]:
    """A snapshot's row of `Run.to_frame`."""
    return {
        "snapshot": number,
        "nodes": step.nodes,
        "edges": step.edges,
        "communities": step.communities,
        "entropy": step.entropy,
        "entropy_1d": step.entropy_1d,
        "global_invariant": step.global_invariant,
        "local_difference": step.local_difference,
        "lower_bound": step.bounds[0] if step.bounds else np.nan,
        "upper_bound": step.bounds[1] if step.bounds else np.nan,
        "shift_gain": step.shift_gain,
        "shifts": step.shifts,
        "iterations": step.iterations,
        "status": step.status,
        "seconds": step.seconds,
        "label": label,
        "general_lower": step.general_bounds[0] if step.general_bounds else np.nan,
        "general_upper": step.general_bounds[1] if step.general_bounds else np.nan,
    }


def track(
    graph: DynamicGraph,
    partition: Partition | Tree | None = None,
    strategy: str = Settings.strategy,
    initial: str = Settings.initial,
    max_iterations: int | None = Settings.max_iterations,
    wake: str = Settings.wake,
    seed: int = Settings.seed,
    *,
    height: int | None = None,
    coarseness: float = Settings.coarseness,
    k: int | None = None,
    fixed: Fixed | None = Settings.fixed,
    threshold: float = 0.0,
    progress: Progress = False,
) -> Run:
    """Follow the communities and the entropy of a dynamic graph through all its snapshots.

    The settings are those of `Tracker`; `partition` defaults to the one loaded with the graph, if any.
    `k` picks the coarseness at which the median snapshot has about that many top-level groups, by tracking the graph
    several times. The run's `coarseness` says which it picked.
    With a `threshold` such as 0.05, changes are held back until they exceed that share of the edges at the
    last update. `progress` is True for a bar, or a function that takes the share done and a few words.

    >>> import incrse
    >>> run = track(incrse.generate("defect"), strategy="sequential")
    >>> sum(step.shifts for step in run.steps)
    1
    """
    if not isinstance(graph, DynamicGraph):
        raise InputError(f"Expected a dynamic graph, not {type(graph).__name__}: pass it through incrse.load.")
    graph, held = hold_back(graph.undirected(), threshold)
    start, height = read_start(graph.partition if partition is None else partition, graph.nodes, graph.batch(0), height)
    fixed = read_fixed(fixed, graph.nodes)
    settings = Settings(strategy, initial, max_iterations, wake, seed, height, coarseness, fixed)
    if k is None:
        steps = track_steps(graph, start, settings, progress)
    else:
        settings, steps = _track_with_k(graph, start, settings, read_k(k, settings.coarseness), progress)
    for number in held:
        steps[number] = dataclasses.replace(steps[number], status="held")
    return Run(graph, steps, settings, strategy)


def median_group_count(steps: list[Step]) -> float:
    """How many top-level groups the typical snapshot has. Empty snapshots do not count."""
    return float(np.median([step.communities for step in steps if step.edges] or [0]))


def _track_with_k(
    graph: DynamicGraph, start: EncodingTree | None, settings: Settings, k: int, progress: Progress
) -> tuple[Settings, list[Step]]:
    """Of the runs at several coarsenesses, the one whose median snapshot comes nearest to `k` top-level groups."""
    whole_number("k, which cannot exceed the number of nodes,", k, 1, max(len(graph.nodes), 1))
    best: tuple[float, Settings, list[Step]] = np.inf, settings, []

    def count_at(coarseness: float) -> float:
        nonlocal best
        report(1 - 0.8 ** next(tries), f"trying a coarseness of {coarseness:g} bits")
        tried = dataclasses.replace(settings, coarseness=coarseness)
        steps = track_steps(graph, start, tried, False)
        count = median_group_count(steps)
        if abs(count - k) < abs(best[0] - k):
            best = count, tried, steps
        return count

    with reporting(progress) as report:
        warm_up(settings.strategy, report)
        tries = itertools.count()
        search_coarseness(count_at, k)
    count, settings, steps = best
    if abs(count - k) > max(1, k / 4):
        cause = "separate components never share a group"
        cause += f', and "{settings.strategy}" neither splits nor merges groups' * (settings.strategy != "adaptive")
        warnings.warn(
            f"No coarseness gives about k={k} groups: {cause}. The nearest is {count:g} in the typical snapshot, "
            f"at a coarseness of {settings.coarseness:g}.",
            stacklevel=3,
        )
    return settings, steps


def track_steps(
    graph: DynamicGraph,
    start: EncodingTree | None,
    settings: Settings,
    progress: Progress,
    strategy: Strategy | None = None,
) -> list[Step]:
    """The steps of an undirected graph. A `strategy` replaces the one that the settings name."""
    with reporting(progress) as report:
        warm_up(settings.strategy, report)
        report(0.0, "partitioning snapshot 0")
        engine = Engine(graph.batch(0), graph.nodes, start, settings)
        engine.strategy = strategy or engine.strategy
        steps = [engine.first_step()]
        for number in range(1, len(graph)):
            report(number / len(graph), f"snapshot {number} of {len(graph) - 1}")
            steps.append(engine.step_changes(graph.batch(number), fade_of(graph, number)))
        return steps
