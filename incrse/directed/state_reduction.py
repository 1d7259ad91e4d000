"""The stationary distribution by state reduction (GTH), for walks on which a linear solve loses its digits.

Taking a node out, and leading its arrivals straight on to where it would send them, leaves the other nodes'
probabilities in the same proportions (Grassmann, Taksar and Heyman). Nothing is ever subtracted, so each
probability is right to nearly all its digits. Chances are held as natural logarithms, as they can be far below
the smallest float.
"""

from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Floats, join_edges, pair_keys, ranges

_FEW = 150  # nodes, which are quicker to reduce as a full matrix
_MOST_PLAIN, _MOST_IN_LOGS = 2500, 1200  # nodes of a full matrix; either takes some ten seconds
_MOST_WORK = 30_000_000  # arcs sorted, over all rounds


def reduce_states(arcs: Edges, nodes: int) -> Floats | None:
    """The logarithms of the probabilities, up to a constant; None if that would take too long.

    The arcs are strongly connected, and their weights are the logarithms of their chances.
    """
    left, rounds, work = np.flatnonzero(np.bincount(arcs.u, minlength=nodes)), [], 0
    tiebreak = np.random.default_rng(0).random(nodes)
    while len(left) > _FEW and len(arcs.u) < len(left) ** 2 / 30 and work < _MOST_WORK:
        cost = np.bincount(arcs.u, minlength=nodes) * np.bincount(arcs.v, minlength=nodes) + tiebreak
        taken = np.zeros(nodes, bool)
        taken[left[cost[left] < 2 * cost[left].min() + 4]] = True
        taken[np.where(cost[arcs.u] > cost[arcs.v], arcs.u, arcs.v)] = False  # never two neighbours
        arcs, arrivals = _bypass(arcs, taken)
        rounds.append(arrivals)
        left, work = left[~taken[left]], work + len(arcs.u) + nodes // 10
    if len(left) > _MOST_PLAIN:
        return None
    matrix = np.full((len(left), len(left)), -np.inf)
    matrix[np.searchsorted(left, arcs.u), np.searchsorted(left, arcs.v)] = arcs.weight
    if (core := _reduce_matrix(matrix)) is None:
        return None
    logs = np.full(nodes, -np.inf)
    logs[left] = core
    for u, v, share in reversed(rounds):
        np.logaddexp.at(logs, v, logs[u] + share)
    return logs


def _bypass(arcs: Edges, taken: np.ndarray) -> tuple[Edges, Edges]:
    """The arcs without the taken nodes; and those into them, each over the chance of leaving its head."""
    into, out = arcs.take(taken[arcs.v]), arcs.take(taken[arcs.u])
    out = out.take(np.argsort(out.u, kind="stable"))
    leaving = np.full(len(taken), -np.inf)
    np.logaddexp.at(leaving, out.u, out.weight)
    into = Edges(into.u, into.v, into.weight - leaving[into.v])
    first, last = np.searchsorted(out.u, into.v), np.searchsorted(out.u, into.v, "right")
    before, after = into.take(np.repeat(np.arange(len(first)), last - first)), out.take(ranges(first, last - first))
    through = Edges(before.u, after.v, before.weight + after.weight).take(before.u != after.v)
    joined = join_edges([arcs.take(~taken[arcs.u] & ~taken[arcs.v]), through])
    joined = joined.take(np.argsort(pair_keys(joined.u, joined.v), kind="stable"))
    starts = np.flatnonzero(np.diff(pair_keys(joined.u, joined.v), prepend=-1))
    return Edges(joined.u[starts], joined.v[starts], np.logaddexp.reduceat(joined.weight, starts)), into


def _reduce_matrix(logs: Floats) -> Floats | None:
    try:
        with np.errstate(all="raise"):
            plain = _eliminate(np.exp(logs), np.add, np.multiply, np.divide)
        with np.errstate(divide="ignore"):
            logs = np.log(plain)
    except FloatingPointError:  # plain numbers are ten times quicker, where they reach
        if len(logs) > _MOST_IN_LOGS:
            return None
        logs = _eliminate(logs, np.logaddexp, np.add, np.subtract)
    result = np.zeros(len(logs))
    for node in range(1, len(logs)):
        result[node] = np.logaddexp.reduce(result[:node] + logs[:node, node])
    return result


def _eliminate(matrix: Floats, plus: Any, times: Any, over: Any) -> Floats:
    """Take out the nodes from the last to the second. Above the diagonal, each one's column holds its arrivals."""
    for node in range(len(matrix) - 1, 0, -1):
        arrivals, departures, rest = matrix[:node, node], matrix[node, :node], matrix[:node, :node]
        over(arrivals, plus.reduce(departures), out=arrivals)
        plus(rest, times.outer(arrivals, departures), out=rest)
    return matrix
