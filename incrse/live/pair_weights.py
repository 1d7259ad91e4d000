"""The weight of each pair, kept up to date from one snapshot to the next.

Pairs are `pair_keys` of node numbers, kept in order. Weights are added up in the order that `graph/pair_weights.py`
uses, so that they come out the same to the last digit.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, make_edges, pair_ends, pair_keys, ranges
from incrse.graph.fading import expiry_ages, share_left
from incrse.graph.options import Cutting
from incrse.live.cutting import ClosedSnapshot


class Entries(NamedTuple):
    """`mark` is the last time at which a row counts, or for a pair that fades its age when it was last renewed."""

    pair: Ints
    weight: Floats
    mark: Floats


NO_ENTRIES = Entries(np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


class PairWeights:
    """`rows` has the rows that still count. In a graph that fades those are one span's, and `faded` has its edges."""

    def __init__(self, cutting: Cutting, weighted: bool, rows: Entries, faded: Entries) -> None:
        self.rows, self.faded = rows, faded
        self._weighted, self._accumulates, self._fades = weighted, cutting.accumulates, cutting.half_life is not None

    def pairs(self) -> Ints:
        """The pairs of the present graph."""
        return self.faded.pair if self._fades else np.unique(self.rows.pair)

    def renumber(self, new: Ints) -> None:
        """`new` gives each node its number, in the same order as before."""
        self.rows, self.faded = (
            entries._replace(pair=pair_keys(*(new[end] for end in pair_ends(entries.pair))))
            for entries in (self.rows, self.faded)
        )

    def changes(self, closed: ClosedSnapshot) -> Edges:
        """The batch that leads to a snapshot."""
        pairs, before, after = self._update_rows(closed)
        if self._fades:
            pairs, after = self._fade(closed)
        else:
            pairs, after = pairs[before != after], after[before != after]
        return make_edges(*pair_ends(pairs), after)

    def _update_rows(self, closed: ClosedSnapshot) -> tuple[Ints, Floats, Floats]:
        """Let rows come and go. Returns the pairs that this touches, and their weights before and after."""
        new, kept = closed.rows, self.rows
        pairs = pair_keys(np.minimum(new.u, new.v), np.maximum(new.u, new.v))
        until = np.where(np.isnan(new.end), np.inf if self._accumulates else new.time, new.end)
        touched, owner = np.unique(np.r_[pairs, kept.pair[kept.mark < closed.opening]], return_inverse=True)
        owner = owner[: len(pairs)]
        first, stop = (np.searchsorted(kept.pair, touched, side) for side in ("left", "right"))
        old, old_owner = ranges(first, stop - first), np.repeat(np.arange(len(touched)), stop - first)
        before = self._totals(old_owner, kept.weight[old], len(touched))

        removed = np.full(len(touched), -np.inf)  # at one time, removals come before additions
        np.maximum.at(removed, owner[new.removes], new.time[new.removes])
        stays = (kept.mark[old] >= closed.opening) & (removed[old_owner] == -np.inf)
        comes = np.flatnonzero(~new.removes & (until >= closed.opening) & (new.time >= removed[owner]))
        comes = comes[np.argsort(new.weight[comes])] if self._weighted else comes
        owners = np.r_[old_owner[stays], owner[comes]]
        weights = np.r_[kept.weight[old[stays]], new.weight[comes]]
        marks = np.r_[kept.mark[old[stays]], until[comes]]
        after = self._totals(owners, weights, len(touched))

        if self._weighted and (marks < np.inf).any():
            order = np.argsort(owners, kind="stable")
            entries = Entries(touched[owners[order]], weights[order], marks[order])
        else:  # one entry can stand for all the rows of a pair
            latest = np.full(len(touched), -np.inf)
            np.maximum.at(latest, owners, marks)
            entries = Entries(touched[after > 0], after[after > 0], latest[after > 0])
        self.rows = _replaced(kept, old, entries)
        return touched, before, after

    def _totals(self, owners: Ints, weights: Floats, count: int) -> Floats:
        totals = np.bincount(owners, weights, count).astype(float, copy=False)
        return totals if self._weighted else np.sign(totals)

    def _fade(self, closed: ClosedSnapshot) -> tuple[Ints, Floats]:
        """Renew the pairs that the span holds. Returns those and the ones that go, with their new weights."""
        kept = self.faded
        pairs, owner = np.unique(self.rows.pair, return_inverse=True)
        weights = self._totals(owner, self.rows.weight, len(pairs))
        place = np.searchsorted(kept.pair, pairs)
        known = np.flatnonzero(place < len(kept.pair))
        known = known[kept.pair[place[known]] == pairs[known]]
        renewed = kept.mark[place[known]]
        shares = share_left(closed.age - renewed) * (expiry_ages(renewed) > closed.last_age)
        weights[known] += kept.weight[place[known]] * shares

        goes = expiry_ages(kept.mark) <= closed.age
        goes[place[known]] = False
        gone = np.flatnonzero(goes)
        self.faded = _replaced(
            kept, np.r_[place[known], gone], Entries(pairs, weights, np.full(len(pairs), closed.age))
        )
        order = np.argsort(changed := np.r_[pairs, kept.pair[gone]], kind="stable")
        return changed[order], np.r_[weights, np.zeros(len(gone))][order]


def _replaced(entries: Entries, out: Ints, new: Entries) -> Entries:
    """The entries without some of them, and with new ones in their places in the order."""
    kept = Entries._make(np.delete(column, out) for column in entries)
    places = np.searchsorted(kept.pair, new.pair)
    return Entries._make(np.insert(column, places, added) for column, added in zip(kept, new, strict=True))
