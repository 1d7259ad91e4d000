"""The result of placement.py: the map of a whole run, and the positions on it at one snapshot."""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.layout.colours import GREY
from incrse.layout.disc_tree import by_depth
from incrse.layout.membership_log import MembershipLog
from incrse.layout.packing import DiscMoves, extent_of
from incrse.static.encoding_tree import NONE


class Positions(NamedTuple):
    """The map at one snapshot."""

    nodes: Ints  # those that are present
    points: Any  # of each of those
    discs: Ints  # the lowest of each of those
    sizes: Ints  # by disc; 0 if it is not in use
    radii: Floats
    centres: Any


class RunLayout(NamedTuple):
    """The part of a layout that is one run's own."""

    groups: Ints  # by disc: the id, or −1
    main_disc: Ints  # by id: the disc in which the group is seen most, or −1
    log: MembershipLog
    discs: Ints  # by row of the log; or ABSENT, or UNPLACED
    origins: Ints  # likewise, but for an unplaced node the disc that it will join
    offsets: Any  # by row of the log: from the centre of the origin
    epochs: Ints  # by frame


class Layout(NamedTuple):
    """Discs are numbered parents first."""

    offsets: Any  # by disc: from the centre of its parent, until it first moves
    disc_moves: DiscMoves
    radii: Floats  # at their largest
    margins: Floats  # between a disc's rim and what it holds
    colours: list[str]
    parent: Ints
    level: Ints  # in the tree; −1 for a virtual disc
    corner: int  # the disc that holds the tiny components, or −1
    runs: list[RunLayout]

    def colour_of(self, group: int) -> str:
        """The colour of a group of the first run, on any level."""
        main = self.runs[0].main_disc
        return self.colours[main[group]] if 0 <= group < len(main) and main[group] != NONE else GREY

    def group_colours(self) -> dict[int, str]:
        return {group: self.colours[disc] for group, disc in self._main_discs()}

    def group_anchors(self) -> dict[int, complex]:
        """Where the groups of the first run lie, as `lay_out` takes it."""
        root_of, outermost = self.root_of(), self.parent == NONE
        middle = self.offsets[outermost].mean() if len(root_of) else 0
        points = (self.offsets - middle) / (extent_of(self.radii[outermost]) or 1)
        return {group: points[root_of[disc]] for group, disc in self._main_discs()}

    def _main_discs(self) -> list[tuple[int, int]]:
        return [(group, disc) for group, disc in enumerate(self.runs[0].main_disc.tolist()) if disc != NONE]

    def root_of(self) -> Ints:
        """The outermost disc around each disc."""
        root = np.arange(len(self.parent))
        for discs in by_depth(self.parent)[1:]:
            root[discs] = root[self.parent[discs]]
        return root

    def at(self, snapshot: int) -> Positions:
        """The first run at the end of a snapshot."""
        run, log = self.runs[0], self.runs[0].log
        end, rows = log.end_of(snapshot), np.full(log.node.max(initial=0) + 1, NONE)
        rows[log.node[:end]] = np.arange(end)
        nodes = np.flatnonzero(np.r_[run.discs, NONE][rows] >= 0)
        node_offsets, discs, offsets = run.offsets[rows[nodes]], run.discs[rows[nodes]], self.offsets.copy()
        moved = np.searchsorted(self.disc_moves.epoch, run.epochs[log.last_frame(snapshot)], "right")
        offsets[self.disc_moves.disc[:moved]] = self.disc_moves.offset[:moved]
        sizes, radii = np.bincount(discs, minlength=len(self.parent)), np.zeros(len(self.parent))
        np.maximum.at(radii, discs, np.abs(node_offsets) + self.margins[discs])
        centres, inner_depths = offsets.copy(), by_depth(self.parent)[1:]
        for inner in inner_depths:
            centres[inner] += centres[self.parent[inner]]
        for inner in reversed(inner_depths):
            inner = inner[sizes[inner] > 0]
            outer = self.parent[inner]
            np.add.at(sizes, outer, sizes[inner])
            np.maximum.at(radii, outer, np.abs(offsets[inner]) + radii[inner] + self.margins[outer])
        return Positions(nodes, centres[discs] + node_offsets, discs, sizes, radii, centres)
