"""The entropy and other statistics of a whole graph and its tree, read from the running totals."""

from math import log2
from typing import NamedTuple

from incrse.engine.state import State


class Expressions(NamedTuple):
    """The Structural Expressions S_N, S_C and S_G."""

    node: float
    community: float
    graph: float

    def entropy(self, total: float) -> float:
        """The entropy that they give in a graph whose degrees add up to `total`."""
        return -(self.node + self.community + self.graph * log2(total)) / total if total > 0 else 0.0

    def scaled(self, factor: float, total: float) -> "Expressions":
        """What they become when all weights, whose degrees add up to `total`, are multiplied by a factor."""
        node, community = self.node + total * log2(factor), self.community - (total + self.graph) * log2(factor)
        return Expressions(factor * node, factor * community, factor * self.graph)


class Statistics(NamedTuple):
    entropy: float
    expressions: Expressions
    weight: float  # W
    peak: float  # the largest W since the sums were last worked out afresh
    nodes: int
    edges: int
    communities: int  # on the top level
    weighted_edges: int
    max_degree: int
    smallest_volume: float
    fingerprint: int  # tells memberships apart

    @property
    def entropy_1d(self) -> float:
        return log2(self.weight) - self.expressions.node / self.weight if self.weight > 0 else 0.0


def statistics_of(state: State) -> Statistics:
    weight, node_terms, community_terms, inner, peak, _, _, _, _, *counts, _, _, _, fingerprint = state.totals.item(0)
    expressions = Expressions(node_terms, -community_terms, inner - weight)
    entropy = expressions.entropy(weight)
    return Statistics._make((entropy, expressions, weight, peak, *counts, state.volume_minima.item(1), fingerprint))
