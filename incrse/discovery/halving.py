"""Successive halving: all candidates get a few trials, and those that do well get more."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.progress import Reporter
from incrse.discovery.edge_memory import ALONE, Memory
from incrse.discovery.held_out import SpanTable
from incrse.static.aggregation import graph_of_edges, with_coarseness
from incrse.static.encoding_tree import NONE
from incrse.static.from_scratch import tree_from_scratch
from incrse.static.local_moving import add_inner_volumes
from incrse.static.membership import consecutive
from incrse.static.optimiser import improve

COARSENESSES = (-2, -1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 12, 16, 32)
"""Close together where dense graphs need it: there each half bit changes the number of groups."""

WORK = 4_000_000
"""The edges that the optimiser may pass over in one round. Work is counted, not timed, so that a choice repeats."""

TIE = 0.95
"""The share of the best bits that counts as a tie."""

_OVERHEAD = 2000  # what a pass costs however few its edges
_MOST_TRIALS = (8, 20, 40)  # by the end of each round
_SURVIVING = 0.7  # the share of the best bits that keeps a coarseness in the next round
_TREE_COST = 12  # passes, for each level of a tree from scratch

Partitioner = Callable[[Edges, int, Sequence[float], int, int], Ints]
"""Takes edges, the number of nodes, some coarsenesses, a height and a seed. Gives the top level for each coarseness."""


@dataclass
class Scan:
    """A resolution scan: one memory, with or without weights and at one height, tried at several coarsenesses.

    Its results are by coarseness, and then by trial.
    """

    memory: Memory
    weighted: bool
    height: int
    bits: dict[float, list[float]] = field(default_factory=dict)
    groups: dict[float, list[int]] = field(default_factory=dict)


class Candidate(NamedTuple):
    """One full choice of settings: a row of `Run.choice`."""

    scan: Scan
    coarseness: float

    @property
    def bits(self) -> Floats:
        return np.array(self.scan.bits[self.coarseness])

    @property
    def groups(self) -> int:
        return round(np.median(self.scan.groups[self.coarseness]))

    def lead_over(self, other: "Candidate") -> tuple[float, float]:
        """The mean lead in bits, and its standard error, on the trials that both have had."""
        count = min(len(self.bits), len(other.bits))
        leads = self.bits[:count] - other.bits[:count]
        return float(leads.mean()), float(leads.std(ddof=1) / np.sqrt(count)) if count > 1 else 0.0


def top_levels(edges: Edges, nodes: int, coarsenesses: Sequence[float], height: int, seed: int) -> Ints:
    """Top-level groups at rising coarsenesses. At height 2 each starts from the one before, which saves most work.

    The way up leads through 0 and 0.5, since in one leap the first group of a dense graph would draw in all the rest.
    """
    if height > 2 or len(edges.u) == 0:
        trees = (tree_from_scratch(edges, nodes, "entropy", seed, height, coarseness=each) for each in coarsenesses)
        return np.array([found.tree.level(0) for found in trees])
    present = edges.degrees(nodes) > 0
    number = np.cumsum(present, dtype=np.int32) - np.int32(1)
    graph = graph_of_edges(Edges(number[edges.u], number[edges.v], edges.weight), int(present.sum()))
    label, random = np.arange(graph.free, dtype=np.int32), np.random.default_rng(seed)
    steps = [*(each for each in (0, 0.5) if each < coarsenesses[0]), *coarsenesses]
    result = np.full((len(steps), nodes), NONE, np.int32)
    for row, coarseness in zip(result, steps, strict=True):
        if label.any():
            inners = np.zeros(len(label))
            add_inner_volumes(graph, label, inners)
            label = consecutive(improve(with_coarseness(graph, coarseness), label, inners, random))[0]
        row[present] = label
    return result[-len(coarsenesses) :]


class SuccessiveHalving:
    """Scans, and the trials that they have had on one table of spans."""

    def __init__(self, table: SpanTable, report: Reporter, partitioner: Partitioner = top_levels) -> None:
        self.table, self.report, self.partitioner = table, report, partitioner
        self.scans: list[Scan] = []

    def run(self, scans: list[Scan], coarsenesses: Sequence[float]) -> Candidate:
        """The best candidate of some scans."""
        self.scans += scans
        survivors, trials = scans, 0
        for number, most in enumerate(_MOST_TRIALS):
            # Where work is short, a round tries every other coarseness. The first needs several trials to be fair.
            skips = len(coarsenesses) > 1 and self._cost(survivors, coarsenesses) * (1 if number else most) > WORK
            tried = coarsenesses[1::2] if skips else coarsenesses
            trials = min(most, trials + max(WORK // self._cost(survivors, tried), number < 2))
            for at, scan in enumerate(survivors):
                self.report((number + at / len(survivors)) / len(_MOST_TRIALS), f"trying {scan.memory.name}")
                self.give_trials(scan, tried, trials)
            survivors = _best_third(survivors, tried)
            means = np.max([[np.mean(each.bits[at]) for at in tried] for each in survivors], axis=0)
            near = means >= _SURVIVING * means.max()
            good = [coarsenesses.index(tried[at]) for at in np.flatnonzero(near).tolist()]
            coarsenesses = coarsenesses[good[0] - skips : good[-1] + 1 + skips]
        return _finer_among_ties([Candidate(survivors[0], each) for each in tried])

    def try_deeper(self, best: Candidate) -> Candidate:
        """The top of a tree of height 3, if it predicts clearly better. It is coarser than a partition by itself."""
        below = [each for each in best.scan.bits if each <= best.coarseness][-5::2] or [best.coarseness]
        deeper = Scan(best.scan.memory, best.scan.weighted, 3)
        trials = min(len(best.bits), WORK // self._cost([deeper], below))
        if trials < 3:  # too few to tell a lead from luck
            return best
        self.report(1.0, "trying groups within groups")
        self.scans.append(deeper)
        self.give_trials(deeper, below, trials)
        rival = max((Candidate(deeper, each) for each in below), key=lambda candidate: candidate.bits.mean())
        lead, error = min(rival.lead_over(Candidate(best.scan, each)) for each in best.scan.bits)
        return rival if lead > 3 * error + 1e-9 else best

    def give_trials(self, scan: Scan, coarsenesses: Sequence[float], count: int) -> None:
        for number in range(min(len(scan.bits.get(each, ())) for each in coarsenesses), count):
            groupings = self._group(scan, coarsenesses, number)
            scores = self.table.bits(self.table.trial(number), groupings)
            for coarseness, grouping, bits in zip(coarsenesses, groupings, scores.tolist(), strict=True):
                groups = len(np.unique(grouping[grouping != NONE]))
                scan.bits.setdefault(coarseness, [])[number : number + 1] = [bits]
                scan.groups.setdefault(coarseness, [])[number : number + 1] = [groups]

    def z_score(self, candidate: Candidate) -> float:
        """By how many standard errors hidden pairs fall inside the groups more often than chance would have it."""
        trials = np.clip(WORK // (4 * self._cost([candidate.scan], [candidate.coarseness])), 1, _MOST_TRIALS[-1])
        excess = sum(
            self.table.excess(self.table.trial(number), self._group(candidate.scan, [candidate.coarseness], number)[0])
            for number in range(trials)
        )
        return float(np.max(np.sum(excess, axis=1) / np.maximum(np.linalg.norm(excess, axis=1), 1e-9)))

    def _group(self, scan: Scan, coarsenesses: Sequence[float], number: int) -> Ints:
        edges = self.table.training_edges(self.table.trial(number), scan.memory, scan.weighted)
        return self.partitioner(edges, self.table.nodes, coarsenesses, scan.height, self.table.seed + number)

    def _cost(self, scans: list[Scan], coarsenesses: Sequence[float]) -> int:
        """Of one trial for each of some scans."""
        trial = self.table.trial(0)
        sizes = [len(self.table.training_edges(trial, each.memory, each.weighted).u) + _OVERHEAD for each in scans]
        passes = [1 if each.height == 2 else _TREE_COST * (each.height - 2) for each in scans]
        return int(np.dot(sizes, passes)) * len(coarsenesses)


def _best_third(scans: list[Scan], coarsenesses: Sequence[float]) -> list[Scan]:
    """Best first. Having no memory wins a tie, since any memory blurs when a node moved."""

    def merit(scan: Scan) -> float:
        bits = max(float(np.mean(scan.bits[each])) for each in coarsenesses)
        return bits / TIE if scan.memory.name == ALONE else bits

    return sorted(scans, key=merit, reverse=True)[: max(2, -(-len(scans) // 3))]


def _finer_among_ties(candidates: list[Candidate]) -> Candidate:
    """Of the coarsenesses that tie for best, the one a quarter of the way up.

    Hiding pairs leaves fewer edges, and holes inside dense groups. Both favour coarser groups than all the data would.
    """
    most = max(candidate.bits.mean() for candidate in candidates)
    tied = [candidate for candidate in candidates if candidate.bits.mean() >= TIE * most]
    return tied[(len(tied) - 1) // 4]
