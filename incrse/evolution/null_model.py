"""The significance of a run's groups, against those found in the random graphs of `configuration_model.py`."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Ints
from incrse.base.errors import InputError, whole_number
from incrse.base.progress import Progress, Reporter, reporting
from incrse.evolution.caching import once_per_run
from incrse.evolution.configuration_model import rewired
from incrse.runs.recording import Recording, membership_at
from incrse.static.entropy import shannon, tree_entropy
from incrse.static.from_scratch import tree_from_scratch

_REWIRINGS, _REWIRED_EDGES = (2, 20), 400_000  # the fewest and the most; the larger a graph, the less they differ
_SPREADS, _MARGIN = 4, 0.02  # by how many spreads, and by what share of chance, a saving must exceed it
_BEYOND_DOUBT = 4  # three rewirings are enough when the saving exceeds chance by this many times what it must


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

    Chance is what the entropy optimiser saves, at the run's height and coarseness, in random graphs in which each
    node keeps its number of neighbours and its weighted degree. Unless a number is given there are from 2 to 20
    such `rewirings`: few where the graph is large or the answer plain.

    >>> import incrse
    >>> significance(incrse.track(incrse.generate("merge")), 0).better_than_chance
    True
    """
    snapshot, seed = run.graph.position(snapshot), whole_number("The seed", seed, 0)
    if not run.steps[snapshot].edges:
        raise InputError(f"Snapshot {snapshot} has no edges, and so no groups to set against chance.")
    count = None if rewirings is None else whole_number("The number of rewirings", rewirings, 2)
    with reporting(progress) as report:
        return once_per_run(
            run, ("chance", snapshot, count, seed), lambda: _measure(run, snapshot, count, seed, report)
        )


def _measure(run: Recording, snapshot: int, count: int | None, seed: int, report: Reporter) -> Significance:
    step, edges, random = run.steps[snapshot], run.graph.edges(snapshot), np.random.default_rng(seed)
    most = count or int(np.clip(_REWIRED_EDGES // step.edges, *_REWIRINGS))
    report(0.0, "the real graph")
    saving, cut = 1 - step.entropy / step.entropy_1d, _cut(edges, membership_at(run, snapshot))
    real = _saving_from_scratch(run, edges, cut, seed)
    savings = []
    for number in range(1, most + 1):
        report(number / (most + 1), f"random graph {number}")
        savings.append(_saving_from_scratch(run, rewired(edges, random), cut, seed + number))
        if number > 1:
            found = Significance(saving, float(np.mean(savings)), float(np.std(savings, ddof=1)), real, number)
            if count is None and number >= 3 and _is_beyond_doubt(found):
                break
    return found


def _saving_from_scratch(run: Recording, edges: Edges, cut: float, seed: int) -> float:
    """With a coarseness the optimiser gives up bits to cut less, so groups are charged for cutting more than `cut`."""
    nodes = len(run.graph.nodes)
    tree = tree_from_scratch(edges, nodes, "entropy", seed, run.height, coarseness=run.coarseness).tree
    charge = run.coarseness * (_cut(edges, tree.level(0)) - cut)
    return 1 - (tree_entropy(edges, tree) + charge) / shannon(edges.degrees(nodes))


def _cut(edges: Edges, membership: Ints) -> float:
    """The share of the weight that runs between groups."""
    return float(edges.weight @ (membership[edges.u] != membership[edges.v]) / edges.weight.sum())


def _is_beyond_doubt(found: Significance) -> bool:
    return min(found.saving, found.from_scratch) - found.chance > _BEYOND_DOUBT * (found.bar - found.chance)
