"""Whether a run's groups are more than a random graph would have too."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, pair_keys, upright
from incrse.base.errors import InputError, whole_number
from incrse.base.progress import Progress, Report, reporting
from incrse.evolution.caching import once
from incrse.runs.recording import Recording
from incrse.static.entropy import shannon, tree_entropy
from incrse.static.methods import nest_edges

_REWIRINGS, _REWIRED_EDGES = (3, 20), 400_000  # the fewest and the most; the larger a graph, the less they differ
_SWAPS, _ROUNDS = 6, 200  # each edge is swapped about this often, if that many rounds are enough
_SPREADS, _MARGIN = 4, 0.02  # by how many spreads, and by what share of chance, a saving must exceed it


class Significance(NamedTuple):
    """Savings, each `(H1 − H) / H1`."""

    saving: float  # of the run's groups
    chance: float  # the mean of what the optimiser finds in the rewired graphs
    spread: float  # the standard deviation of that
    from_scratch: float  # what the same optimiser finds in the real graph
    rewirings: int

    @property
    def bar(self) -> float:
        return self.chance + max(_SPREADS * self.spread, _MARGIN * self.chance, 1e-9)

    @property
    def better_than_chance(self) -> bool:
        """A run has had many tries at its groups, so one try at the real graph must beat chance as well."""
        return min(self.saving, self.from_scratch) > self.bar


def significance(
    run: Recording, snapshot: int = -1, *, rewirings: int | None = None, seed: int = 0, progress: Progress = False
) -> Significance:
    """The `saving` of a snapshot's groups, beside its `chance` level and the `spread` of that.

    Chance is what the entropy optimiser saves, at the run's height, in random graphs in which each node keeps its
    number of neighbours. The weights are dealt out afresh among the edges, so weighted degrees are not kept.
    There are from 3 to 20 such `rewirings`, by the graph's size, unless a number is given.

    >>> import incrse
    >>> significance(incrse.track(incrse.generate("merge")), 0).better_than_chance
    True
    """
    snapshot, seed = run.graph.position(snapshot), whole_number("The seed", seed, 0)
    edges = run.steps[snapshot].edges
    if not edges:
        raise InputError(f"Snapshot {snapshot} has no edges, and so no groups to set against chance.")
    count = int(np.clip(_REWIRED_EDGES // edges, *_REWIRINGS)) if rewirings is None else rewirings
    count = whole_number("The number of rewirings", count, 2)
    with reporting(progress) as report:
        return once(run, ("chance", snapshot, count, seed), lambda: _measure(run, snapshot, count, seed, report))


def _measure(run: Recording, snapshot: int, count: int, seed: int, report: Report) -> Significance:
    step, edges, random = run.steps[snapshot], run.graph.edges(snapshot), np.random.default_rng(seed)
    nodes, savings = len(run.graph.nodes), []
    for number in range(count + 1):
        report(number / (count + 1), f"random graph {number} of {count}" if number else "the real graph")
        graph = rewired(edges, random) if number else edges
        nesting = nest_edges(graph, nodes, "entropy", seed + number, run.height).nesting
        savings.append(1 - tree_entropy(graph, nesting) / shannon(graph.degrees(nodes)))
    real, *random_ones = savings
    saving = 1 - step.entropy / step.entropy_1d
    return Significance(saving, float(np.mean(random_ones)), float(np.std(random_ones, ddof=1)), real, count)


def rewired(edges: Edges, random: np.random.Generator) -> Edges:
    """A simple graph with the same numbers of neighbours, and the same weights in another order.

    In each round the edges pair off, and each pair trades ends unless that makes a loop or an edge that is there.
    """
    u, v, half, swaps = edges.u.copy(), edges.v.copy(), len(edges.u) // 2, 0
    for _ in range(_ROUNDS):
        if swaps >= _SWAPS * half:
            break
        rows = random.permutation(len(u))[: 2 * half]
        flip = random.random(len(rows)) < 0.5
        kept, given = np.where(flip, u[rows], v[rows]), np.where(flip, v[rows], u[rows])
        new_u, new_v, _ = upright(Edges(kept, np.roll(given, half), edges.weight))
        keys = np.concatenate([pair_keys(new_u, new_v), pair_keys(u, v)])
        _, position, counts = np.unique(keys, return_inverse=True, return_counts=True)
        free = (counts[position[: len(rows)]] == 1) & (new_u != new_v)
        done = free & np.roll(free, half)
        u[rows[done]], v[rows[done]] = new_u[done], new_v[done]
        swaps += int(done.sum()) // 2
    return Edges(u, v, random.permutation(edges.weight))
