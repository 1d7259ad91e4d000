"""The paper's bounds on the Local Difference, and when they apply."""

from math import log2
from typing import NamedTuple

from incrse.engine.state import Changes
from incrse.engine.store import Store


class Extremes(NamedTuple):
    """What the bounds need to know of the graph before a batch."""

    edges: int
    largest_degree: int
    smallest_volume: float
    weighted: bool

    @classmethod
    def of(cls, store: Store) -> "Extremes":
        totals = store.totals
        smallest = float(store.state.smallest[1])
        return cls(int(totals["edges"]), int(totals["most_links"]), smallest, totals["weighted_edges"] > 0)


def why_no_bounds(before: Extremes, changes: Changes) -> str | None:
    """Why nothing is proved for this batch, or None if the bounds hold."""
    if not changes.new.all():
        return "edges were removed, and the bounds are proved only for additions"
    if before.weighted or changes.old.any() or (changes.new != 1).any():
        return "edges have weights, and the bounds are proved only without them"
    return None


def local_difference_bounds(before: Extremes, n: int, founds_community: bool) -> tuple[float, float]:
    """The least and the most that the Local Difference can be when `n` edges are added."""
    if n == 0:
        return 0.0, 0.0
    m, degree = before.edges, before.largest_degree
    volume = 0.0 if founds_community else before.smallest_volume
    lower = degree * log2(degree or 1) - (degree + n) * log2(degree + n) + n * log2(volume + 2)
    upper = n * log2(m + n) + 2.5 * n
    return lower / (m + n), upper / (m + n)
