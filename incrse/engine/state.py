"""The layout of the arrays that the kernels work on, and that `StructuralData` owns.

A field `x_low` holds what rounding took from `x`, so sums that go up and down for ever do not drift. That
keeps some 32 digits of the largest value that the sum has had, its `peak`. Weights can differ by far more, so a
sum that falls far below its peak is added up afresh.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints


def _record(**kinds: str) -> np.dtype:
    """A record type, from the names of the fields of each kind."""
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


# A node's links are links[start : start + count], with `room` for more. `term` is its d log d, `next` and
# `previous` chain the members of a community, with NONE at the ends. `seen` is scratch for the naive placement. `pin`
# is 0 for a free node; fixed nodes have the number of their label there, from 1.
NODE = _record(i8="start", f8="degree degree_low peak term", i4="count room next previous seen pin")

# One end of an edge. `twin` is where the other end stands among the neighbour's links. The neighbour itself is in
# `ends`, at the same place: most passes need nothing else, and their time goes on waiting for memory. A graph that has
# only grown, without weights, needs no more than `ends`. So `links` is empty until the first removal or weight.
LINK = np.dtype([("twin", "i4"), ("weight", "f8")])

# A link that leaves its group, as seen by a node that chooses.
OUTWARD = _record(i4="group", f8="weight")

# A group of any level. `inner` (I) counts, at both ends, the edges that it holds and none of its children does; in a
# partition, the cut is g = V − I. `term` (I log V) and `counted` (I) are what the totals hold for it; a `dirty` one has
# changed since. `wear` is the change that `adaptive` has yet to look at. `size` counts nodes, and `rise` the levels
# below it. `first` is a node in a lowest group, and else a child group; `next` and `previous` chain the children that
# have nodes.
COMMUNITY = _record(
    i4="parent size first next previous rise dirty",
    f8="volume inner log_volume volume_low inner_low peak term counted wear",
)

# Scratch for a group while a node chooses: its `score`, its volume with the node in it (`reach`), and, if the node
# is from there, the node's edges into the child that it is from (`below`). `listed` is 0 between calls. Only the
# root has a `coarseness`, which its `log_reach` includes.
TALLY = _record(f8="score reach log_reach coarseness below", i8="listed")

# `weight` is W, `node_terms` is S_N, `community_terms` is −S_C, and `inner` is W + S_G. `communities` counts
# the groups of the top level, and `levels` is the height less one. `statistics_of` reads the fields in this order.
TOTALS = _record(
    f8="weight node_terms community_terms inner peak weight_low node_terms_low community_terms_low inner_low",
    i8="nodes edges communities weighted_edges max_degree levels dirty links_used",
    u8="fingerprint",
)


class State(NamedTuple):
    nodes: Any
    ends: Ints
    links: Any
    communities: Any  # by id; the last is NONE's, and stays empty
    totals: Any  # one record
    membership: Ints  # by node
    degree_histogram: Ints  # how many nodes have each number of links, to know the largest degree
    volume_minima: Floats  # a tournament tree over the volumes, with the smallest at position 1
    dirty: Ints  # the ids of the dirty communities
    weight_to: Floats  # scratch by community, for a node's edges into each; all 0 between calls
    tallies: Any  # scratch by community; the last is the root's
    candidates: Ints  # scratch, as long as `communities`
    queue: Ints  # scratch, as long as `nodes`
    marks: Ints  # scratch by node; all 0 between calls
    away: Any  # scratch, as long as `nodes`, for one node's links to other groups


Fields = tuple[Any, ...]
"""The fields of a named tuple, as a plain one. Numba takes that from Python some microseconds sooner, which is much of
the time of a small update."""


class Moves(NamedTuple):
    """Nodes that change community. `gain` is the fall in bits that each expected if it moved alone."""

    node: Ints
    source: Ints
    target: Ints
    gain: Floats

    def take(self, which: Any) -> "Moves":
        return Moves(*(column[which].copy() for column in self))


NO_MOVES = Moves(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


def join_moves(parts: Iterable[Moves]) -> Moves:
    return Moves._make(map(np.concatenate, zip(NO_MOVES, *parts, strict=True)))


class Changes(NamedTuple):
    """What a batch did to each edge that it changed. A weight of 0 stands for no edge."""

    u: Ints
    v: Ints
    old: Floats
    new: Floats
