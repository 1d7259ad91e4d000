"""The reference window: the edges since the last significant change, with which each new span is compared."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from incrse.base.arrays import Edges, Floats
from incrse.evolution.change_points.score import NO_EDGES, Comparison, compare

_SPANS = 8  # the window holds this many times the rows of the largest span; with 4, fewer merges are found

# These only bound the work.
_MOST_ROWS = 20_000  # in the window, unless one span has more
_LEAST_ROWS, _LEAST_SHARE = 8, 0.01  # fewer new rows, or a smaller share of the window, wait for more


@dataclass
class ReferenceWindow:
    rows: Edges = NO_EDGES  # oldest first
    waiting: int = 0  # how many rows at the end have not been compared with the others
    largest: int = 0  # the most rows in a span

    def add(self, span: Edges, later: Edges = NO_EDGES) -> Comparison | None:
        """Compare a `normalised` span with the window, and then take it in. None if there is too little to compare."""
        self.rows, self.waiting = join_spans([self.rows, span]), self.waiting + len(span.u)
        self.largest = max(self.largest, len(span.u))
        if self.waiting < max(_LEAST_ROWS, _LEAST_SHARE * len(self.rows.u)):
            return None
        old, new = self.rows.take(slice(-self.waiting)), self.rows.take(slice(-self.waiting, None))
        comparison = compare(old, new, later)
        if comparison and comparison.is_significant:
            self.rows = new
        room = max(min(_SPANS * self.largest, _MOST_ROWS), self.largest)
        self.rows, self.waiting = self.rows.take(slice(-room, None)), 0
        return comparison


def stands_out(comparison: Comparison, others: Floats) -> bool:
    """Whether a comparison is significant, and scores over twice the median of the run's other snapshots."""
    if not comparison.is_significant:
        return False
    others = others[~np.isnan(others)]
    return len(others) < 2 or bool(comparison.score > 2 * np.quantile(others, 0.5, method="lower"))


def normalised(span: Edges) -> Edges:
    """With the square roots of the weights, at a mean of 1, so that neither their unit nor one heavy pair decides.

    The rows are shuffled, so that the part of a span that is left in the window is a fair sample of it.
    """
    if not len(span.u):
        return NO_EDGES
    roots = np.sqrt(np.maximum(span.weight / span.weight.max(), 1e-24))
    return span._replace(weight=roots / roots.mean()).take(np.random.default_rng(0).permutation(len(roots)))


def join_spans(spans: Iterable[Edges]) -> Edges:
    """Unlike `join_edges`, this keeps node numbers of 64 bits."""
    return Edges._make(map(np.concatenate, zip(NO_EDGES, *spans, strict=True)))
