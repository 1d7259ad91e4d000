"""The transform from the map to a still, and what all the frames of a GIF share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from incrse.base.arrays import Ints
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.node_names import node_names
from incrse.graph.span_names import span_names
from incrse.layout.layout import Positions
from incrse.layout.packing import SPACING
from incrse.layout.placement import layout_of
from incrse.runs.run import Run
from incrse.view.annotations import MOST_EDGES, switches_by_snapshot
from incrse.view.captions import disc_names
from incrse.view.level_of_detail import level_of_detail
from incrse.view.stills.labels import MAP_HEIGHT
from incrse.view.stills.surfaces import WIDTH

_MOST_SPREAD = 0.35  # of the map's width


class Viewport:
    """A run's layout, fitted to the canvas so that it holds some snapshots."""

    def __init__(self, run: Run, snapshots: Sequence[int]) -> None:
        self.run, self.layout, self.detail = run, layout_of(run), level_of_detail(run)
        self.root_of, self.spans = self.layout.root_of(), span_names(run.graph)
        self.names, self.group_names = node_names(run.graph), names_of_groups(run)
        self.disc_names = disc_names(self.layout, self.layout.runs[0].groups, self.group_names)
        marks_switches = self.detail.small and sum(step.edges for step in run.steps) <= MOST_EDGES
        self.switches = switches_by_snapshot(run) if marks_switches else {}
        shown = [max(snapshots[0] - 1, 0), *snapshots]  # a group that has just ended is outlined
        radii = np.max([self.layout.at(snapshot).radii for snapshot in shown], axis=0) * (self.layout.parent < 0)
        centres, radii = self.layout.offsets[radii > 0], radii[radii > 0, None]
        centres = np.c_[centres.real, centres.imag]
        low, high = ((centres - radii).min(axis=0), (centres + radii).max(axis=0)) if len(radii) else np.eye(2)
        self.scale = float(min(*(np.array([WIDTH - 80, MAP_HEIGHT - 50]) / np.abs(high - low)), 40 / SPACING))
        # Width that is left over goes between the roots, where names need it.
        middle, spare = complex(*(low + high)) / 2, max((WIDTH - 160) / self.scale - abs(high - low)[0], 0)
        spread = min(spare / abs(high - low)[0], _MOST_SPREAD) * (self.layout.offsets[self.root_of] - middle).real
        self._offsets = complex(WIDTH, MAP_HEIGHT + 8) / 2 + (spread - middle) * self.scale

    def centres(self, positions: Positions) -> Any:
        return positions.centres * self.scale + self._offsets

    def by_node(self, positions: Positions) -> tuple[Ints, Any]:
        """Each node's lowest disc, or −1, and its point."""
        discs, points = np.full(len(self.names), -1), np.zeros(len(self.names), complex)
        discs[positions.nodes] = positions.discs
        points[positions.nodes] = positions.points * self.scale + self._offsets[positions.discs]
        return discs, points
