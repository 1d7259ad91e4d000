"""Hindsight, which is two-sided exponential smoothing: the spans after a snapshot count in it as those before do."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Edges, Floats, Ints, pair_ends, pair_keys
from incrse.base.errors import InputError
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.fading import expiries, share_left
from incrse.graph.pair_weights import next_of_pair, with_removals

_AT_ONCE = 256  # snapshots, so that the table of shares stays small


def hindsight_size(faded: DynamicGraph) -> int:
    """At most how many edges a faded graph has with hindsight, over all its snapshots. Nothing is built."""
    assert faded.ages is not None
    renewals, snapshot, _ = faded.spells()
    keys = pair_keys(renewals.u, renewals.v)
    order = np.argsort(keys, kind="stable")
    first, stop = _reach(faded.ages)
    following = next_of_pair(keys[order], snapshot[order], len(faded))
    until = np.minimum(stop[snapshot[order]], np.r_[first, len(faded)][following])
    return int((until - first[snapshot[order]]).sum())


def hindsight_fits(faded: DynamicGraph) -> bool:
    """Whether the cut that gave this faded graph would be within the limit with hindsight too."""
    return hindsight_size(faded) <= limits.max_rows()


def with_hindsight(faded: DynamicGraph, rows: Edges, snapshot: Ints) -> DynamicGraph:
    """The graph with hindsight. `rows` are what each span of the faded graph brought, and `snapshot` says which."""
    if not hindsight_fits(faded):
        raise InputError(
            f"{faded.name}: with --hindsight every snapshot is kept whole, which comes to {hindsight_size(faded):,} "
            f"edges, and the limit is {limits.max_rows():,} ({limits.SETTING} sets it). "
            "Choose fewer snapshots or a shorter half-life, or leave out --hindsight."
        )
    keys, pair = np.unique(pair_keys(rows.u, rows.v), return_inverse=True)
    u, v = pair_ends(keys)
    pair, snapshot, weight = _by_pair(_snapshots(faded, u, v, pair, snapshot, rows.weight), len(keys))
    pair, snapshot, weight = with_removals(pair, snapshot, weight, snapshot + 1, len(faded))
    changes = Edges(u[pair], v[pair], weight)
    del pair, weight
    graph = faded.with_changes(changes, snapshot, faded.directed, None)
    graph.without_hindsight = faded
    return graph


def _reach(ages: Floats) -> tuple[Ints, Ints]:
    """For each span, the first that lies within seven half-lives of it, and the first after it that does not."""
    stop = expiries(ages)
    return np.searchsorted(stop, np.arange(len(ages)), "right"), stop


def _snapshots(
    faded: DynamicGraph, u: Ints, v: Ints, pair: Ints, snapshot: Ints, weight: Floats
) -> Iterator[tuple[Ints, Floats]]:
    """The pairs of each snapshot with their weights, among the nodes that the faded graph has then."""
    from scipy.sparse import csr_array

    assert faded.ages is not None
    ages, spans = faded.ages, np.arange(len(faded))
    first, stop = _reach(ages)
    brought = csr_array((weight, (snapshot.astype(np.int32), pair.astype(np.int32))), (len(ages), len(u)))
    last_seen = np.full(len(faded.nodes), -1, np.int32)
    for some in np.split(spans, spans[_AT_ONCE::_AT_ONCE]):
        near = (first[some, None] <= spans) & (spans < stop[some, None])
        shares = np.zeros(near.shape)
        shares[near] = share_left(np.abs(ages[some, None] - ages)[near])
        sums = csr_array(shares) @ brought
        for now, (begin, end) in zip(some.tolist(), pairwise(sums.indptr), strict=True):
            renewed = brought.indices[brought.indptr[now] : brought.indptr[now + 1]]
            last_seen[u[renewed]] = last_seen[v[renewed]] = now
            pairs, present = sums.indices[begin:end], last_seen >= first[now]
            kept = present[u[pairs]] & present[v[pairs]]
            yield pairs[kept], sums.data[begin:end][kept]


def _by_pair(snapshots: Iterator[tuple[Ints, Floats]], count: int) -> tuple[Ints, Ints, Floats]:
    """The pair, snapshot and weight of every edge, in that order. Transposing a sparse matrix sorts in linear time."""
    from scipy.sparse import csr_array

    pairs, weights = zip(*snapshots, strict=True)
    offsets = np.cumsum([0, *map(len, pairs)], dtype=np.int32)
    table = csr_array((np.concatenate(weights), np.concatenate(pairs), offsets), (len(pairs), count)).tocsc()
    return np.repeat(np.arange(count, dtype=np.int32), np.diff(table.indptr)), table.indices, table.data
