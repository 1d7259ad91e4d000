"""The engine of a followed table, and the numbering of its nodes, which come and go without end."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from incrse.engine.engine import Engine
from incrse.engine.settings import Settings
from incrse.engine.step import Step
from incrse.evolution.change_points.online import keys_of
from incrse.graph.node_order import sort_keys
from incrse.live.cutting import ClosedSnapshot
from incrse.live.pair_weights import PairWeights
from incrse.live.rows import RowBlock, TimedRows
from incrse.live.time_outliers import OutlierGuard
from incrse.static.encoding_tree import NONE

_SPARE_IDS = 1000  # of groups that have ended, before the engine is rebuilt without them


class LiveGraph:
    """Moves depend on the order of the nodes, so `keys` keeps them in the order that a whole run would have.

    When new nodes are put in their places, those that have gone are forgotten.
    """

    def __init__(self, settings: Settings, pair_weights: PairWeights) -> None:
        self.settings, self.pair_weights = settings, pair_weights
        self.keys: np.ndarray = np.zeros(0, object)
        self.hashes = keys_of([])  # by which the change-point detector knows the nodes
        self.engine: Engine | None = None
        self.age = 0.0

    def set_nodes(self, names: list[str]) -> None:
        """Begin with these nodes."""
        self.keys, self.hashes = sort_keys(names), keys_of(names)

    def step(self, closed: ClosedSnapshot) -> Step:
        changes = self.pair_weights.changes(closed)
        fade, self.age = closed.age - self.age, closed.age
        if self.engine is None:
            self.engine = Engine(changes, self.names, None, self.settings)
            return self.engine.first_step()
        if self.engine.data.next_id > 2 * self.settings.height * self.engine.data.statistics.nodes + _SPARE_IDS:
            self.engine = Engine.resume(self.engine.tracker_state().without_ended_ids(), self.names, self.settings)
        return self.engine.step_changes(changes, fade)

    def number_rows(self, block: RowBlock, guard: OutlierGuard) -> TimedRows:
        """The rows of a block with this graph's node numbers. If those change, they do so in earlier rows too."""
        keys = sort_keys(block.names)
        places = np.searchsorted(self.keys, keys)
        known = places < len(self.keys)
        known[known] = self.keys[places[known]] == keys[known]
        if known.all():
            return block.rows.renumbered(places)
        # A node stays if it has an edge or a row. `old` is by new number, and `new` by old.
        stays, waiting = np.zeros(len(self.keys), bool), [guard.held, *guard.cutter.waiting]
        if self.engine is not None:
            stays = self.engine.data.state.membership[: len(self.keys)] != NONE
        stays[np.concatenate([places[known], *(ends for rows in waiting for ends in (rows.u, rows.v))])] = True
        gaps = np.r_[0, np.cumsum(stays)][places[~known]]
        old, new = np.insert(np.flatnonzero(stays), gaps, NONE), np.full(len(self.keys), NONE, np.int32)
        new[stays] = np.flatnonzero(old != NONE)
        places[known], places[~known] = new[places[known]], np.flatnonzero(old == NONE)

        self.keys = np.insert(self.keys[stays], gaps, keys[~known])
        self.hashes = np.insert(self.hashes[stays], gaps, keys_of(compress(block.names, ~known)))
        self.pair_weights.renumber(new)
        guard.held, *guard.cutter.waiting = (rows.renumbered(new) for rows in waiting)
        if self.engine is not None:
            self.engine.renumber(self.names, old)
        return block.rows.renumbered(places)

    @property
    def names(self) -> Sequence[str]:
        return _NamesInKeys(self.keys)


class _NamesInKeys(Sequence[str]):
    """The names in some keys, without a pass over them all."""

    def __init__(self, keys: np.ndarray) -> None:
        self._keys = keys

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, number: int) -> str:  # type: ignore[override]
        return self._keys[number][1:]
