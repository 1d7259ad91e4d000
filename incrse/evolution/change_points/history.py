"""The edges that a graph has had since it last changed, and what each new batch says against them."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints
from incrse.engine.state import Changes
from incrse.engine.step import Step, record_of
from incrse.evolution.change_points.score import FREE, contrast

# By how many standard deviations a score must exceed what chance gives: as a rule, and as new pairs surge or ebb.
_DOUBT, _SURGE_DOUBT, _EBB_DOUBT = 4.0, 3.0, 7.0

LEAST_SCORE = 0.008
"""A lower score is too slight to be called a change, however sure it is."""

_BATCHES, _DEGREE = 12, 48  # the memory holds at most this many of its largest batch, and this mean degree
_PLENTY = 5000  # rows, or else two batches: all that a reading which is not thorough needs
_LEAST_ROWS, _LEAST_SHARE = 8, 0.01  # fewer new rows, or a smaller share of the memory, wait for more
_HEAVIEST = 4.0  # times the mean weight of its batch
_CROWDED = 12  # the mean degree from which groups may have run out of new pairs
_ABRUPT = 0.4  # a loosening of all groups that goes further in one step is a change
_RECENT = 8  # batches
_SMALL = 60_000  # rows, up to which further views are worth their time

Keys = Callable[[Ints], Ints]
"""Gives node numbers the keys that the memory knows them by."""

NO_ROWS = Edges(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class Reading(NamedTuple):
    """A `Contrast`, with the `involvement` of each of its `nodes`, by key.

    The score is NaN where there was too little to judge by.
    """

    score: float = np.nan
    chance: float = np.nan
    involvement: Floats = np.zeros(0)
    loosening: float = 0.0
    nodes: Ints = NO_ROWS.u
    doubt: float = _DOUBT
    late: bool = False  # it is about the batch before

    @property
    def is_sure(self) -> bool:
        return self.score > max(self.doubt * self.chance, LEAST_SCORE)


@dataclass
class Memory:
    rows: Edges = NO_ROWS  # by key, oldest first
    waiting: int = 0  # how many rows at the end have not been judged
    last: int = 0  # and how many before them were judged last
    largest: int = 0  # batch
    nodes: int = 0  # the most in any snapshot
    loosening: float = 0.0  # in the last reading

    def read(
        self, step: Step, edges: Callable[[], Edges], keys: Keys, thorough: bool = False, fades: bool = False
    ) -> Reading:
        """Sets what a step brought against the memory, and then remembers it. `edges` gives the whole snapshot.

        A `thorough` reading also looks for splits and merges, in about three times as long.
        """
        self.nodes = max(self.nodes, step.nodes)
        if step.status == "initial":
            self._restart(_observed(edges(), keys))
            return Reading()
        u, v, old, new = changes = record_of(step).changes
        brought = _observed(Edges(u, v, new - old).take(new > old), keys)
        self.rows, self.waiting = _joined(self.rows, brought), self.waiting + len(brought.u)
        self.largest, count = max(self.largest, len(brought.u)), len(self.rows.u)
        patient, thorough = thorough, thorough and count <= _SMALL
        if thorough and not fades and (reading := self._read_losses(changes, step.edges, keys)).is_sure:
            self._restart(_observed(edges(), keys))
            return reading
        if self.waiting < max(_LEAST_ROWS, _LEAST_SHARE * count):
            return Reading()

        waiting, reading = self.waiting, Reading()
        for view in self._views(step, not old[new > old].any(), lambda: _observed(edges(), keys), thorough):
            if view.is_sure or (np.isnan(reading.score) and not view.late):
                reading = view
            if view.is_sure:
                break
        if reading.is_sure:
            self._restart(_still_true(self.rows.take(slice(-waiting, None)), changes, step.edges, edges, keys))
        else:
            room = min(_BATCHES * self.largest, _DEGREE * self.nodes // 2, np.inf if patient else _PLENTY)
            room = max(int(room), 2 * self.largest)
            self.rows = self.rows.take(slice(-max(room, waiting), None))
            self.loosening = min(reading.loosening, 0.0)
        self.waiting, self.last = 0, waiting
        return reading

    def _views(self, step: Step, all_new: bool, whole: Callable[[], Edges], thorough: bool) -> Iterator[Reading]:
        """The waiting rows against the others, and then, for as long as none is sure, other ways to look."""
        rows, guide, waiting, last, doubt = self.rows, self.rows, self.waiting, self.last, _DOUBT
        if all_new and max(_CROWDED * step.nodes / 2, 2 * waiting) <= step.edges <= min(_SMALL, 16 * len(rows.u)):
            # Where a pair shows only once, groups run out of new pairs, and what still comes is mostly noise. So the
            # whole snapshot places the nodes. A change opens up unused pairs, so their number is evidence too.
            standing, surge = whole(), waiting - last > 2 * np.sqrt(waiting + last)
            guide = _joined(standing, rows.take(~np.isin(_pairs(rows), _pairs(standing))))
            rows = rows.take(slice(-waiting - _RECENT * max(last, waiting), None))
            doubt = _SURGE_DOUBT if surge and last else _EBB_DOUBT if waiting < last else doubt
            thorough = thorough and surge
        age = np.arange(len(rows.u))[::-1]
        # A few stray edges on top of a graph that stays say nothing against its groups.
        loosest = self.loosening - _ABRUPT if 2 * waiting > self.largest else -FREE
        yield (first := _judge(rows, age < waiting, guide, loosest)._replace(doubt=doubt))
        if last and first.score > max(first.chance, LEAST_SCORE / 2.5):
            # Two sparse batches may show what neither does alone.
            yield _judge(rows, age < waiting + last, guide)._replace(late=True)
        if thorough:
            # Two groups that merge, or split, look like one while old and new edges place the nodes together.
            yield _judge_by_unmarked(rows, age < waiting)
            newest = rows.take(age < waiting)
            unseen = ~np.isin(_pairs(rows), _pairs(newest))
            yield _judge(rows.take(unseen), age[unseen] < waiting + last, newest)._replace(late=True)

    def _read_losses(self, changes: Changes, standing: int, keys: Keys) -> Reading:
        """Groups can also part by losing edges alone. Edges that expire are no sign of that, and go oldest first."""
        lost, count = changes.new == 0, len(self.rows.u)
        if lost.sum() < 2 * np.count_nonzero(changes.new > changes.old) or count > 2 * standing:
            return Reading()
        marked = np.isin(_pairs(self.rows), _pairs(Edges(keys(changes.u[lost]), keys(changes.v[lost]), changes.old)))
        return _judge_by_unmarked(self.rows, marked) if 3 * marked[count // 2 :].sum() > marked.sum() else Reading()

    def _restart(self, rows: Edges) -> None:
        self.rows, self.waiting, self.last, self.largest, self.loosening = rows, 0, 0, len(rows.u), 0.0


def keys_of(names: Iterable[Hashable]) -> Ints:
    """A hash of each name, the same in any process."""
    return pd.util.hash_array(np.array(list(map(str, names)), object), categorize=False).view(np.int64)


def _still_true(fresh: Edges, changes: Changes, standing: int, edges: Callable[[], Edges], keys: Keys) -> Edges:
    """What to remember after a change: the fresh edges, or the whole snapshot if it has shed the outdated ones."""
    if standing <= len(fresh.u) or 2 * np.count_nonzero(changes.new == 0) < len(fresh.u):
        return fresh
    whole = _observed(edges(), keys)
    reading = _judge(whole, np.isin(_pairs(whole), _pairs(fresh)), whole)
    return fresh if reading.score > 2 * reading.chance else whole


def _observed(edges: Edges, keys: Keys) -> Edges:
    """Edges as the memory holds them: the unit of their weights is gone, and no one edge outweighs the rest.

    Their order is as good as random, so that a part of a batch is a fair sample of it.
    """
    if not len(edges.u):
        return NO_ROWS
    shares = edges.weight / edges.weight.max()
    weight = np.clip(shares / shares.mean(), 1e-6, _HEAVIEST)
    u, v = keys(edges.u), keys(edges.v)
    rows = Edges(np.minimum(u, v), np.maximum(u, v), weight / weight.mean())
    return rows.take(np.argsort(_pairs(rows)))


def _joined(first: Edges, second: Edges) -> Edges:
    return Edges._make(map(np.concatenate, zip(first, second, strict=True)))


def _pairs(rows: Edges) -> Ints:
    """A hash of each unordered pair."""
    return (rows.u | 1) * (rows.v | 1)


def _judge_by_unmarked(rows: Edges, marked: np.ndarray) -> Reading:
    """Most of the unmarked pairs place the nodes, and the others are set against the marked."""
    pairs = _pairs(rows)
    guides = ~marked & ((pairs >> 32) % 3 > 0)
    tested = ~np.isin(pairs, pairs[guides])
    return _judge(rows.take(tested), marked[tested], rows.take(guides))


def _judge(rows: Edges, marked: np.ndarray, guide: Edges, loosest: float = -FREE) -> Reading:
    count, chosen = len(marked), np.flatnonzero(marked)
    if min(len(chosen), count - len(chosen), len(guide.u)) < _LEAST_ROWS:
        return Reading()
    numbers, nodes = pd.factorize(np.concatenate([*rows[:2], *(() if guide is rows else guide[:2])]))
    numbers = numbers.astype(np.int32)
    edges = Edges(numbers[:count], numbers[count : 2 * count], rows.weight)
    u, v = numbers[2 * count :].reshape(2, len(numbers) // 2 - count)
    guide = edges if guide is rows else Edges(u, v, guide.weight)
    score, chance, moved, loosening = contrast(edges, chosen, guide, len(nodes), loosest)
    # A node's new partners find new company too, but through fewer edges than it does.
    involvement = moved * np.bincount(np.concatenate(edges.take(chosen)[:2]), minlength=len(nodes))
    return Reading(score, chance, involvement, loosening, nodes)
