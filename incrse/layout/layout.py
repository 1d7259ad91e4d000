"""A run's map, and how it stands at one snapshot. Points are complex numbers."""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.layout.colours import GREY
from incrse.layout.packing import Slides, extent_of
from incrse.layout.regions import layers
from incrse.layout.script import Script
from incrse.static.nesting import NONE


class Still(NamedTuple):
    """The map at one snapshot."""

    nodes: Ints  # those that are present
    places: Any
    discs: Ints  # the lowest of each
    sizes: Ints  # by disc; 0 if it is not in use
    radii: Floats
    centres: Any


class Layout(NamedTuple):
    """Discs are numbered parents first."""

    offsets: Any  # by disc: from the centre of its parent, until it first slides
    slides: Slides
    radii: Floats  # at their largest
    margins: Floats  # between a disc's rim and what it holds
    colours: list[str]
    parent: Ints
    level: Ints  # in the tree; −1 for a region that is there for the drawing alone
    corner: int  # the region that holds the tiny components, or −1
    groups: list[Ints]  # by run and disc: the id, or −1
    disc_of: list[Ints]  # by run and id: the disc in which the group is seen most, or −1
    scripts: list[Script]  # by run
    discs: list[Ints]  # by run and row of its script; or ABSENT, or UNPLACED
    hosts: list[Ints]  # likewise, with the disc that an unplaced node will join
    places: list[Any]  # likewise: from the centre of the host
    epochs: list[Ints]  # by run and frame

    def colour_of(self, group: int) -> str:
        """The colour of a group of the first run, on any level."""
        disc = self.disc_of[0][group] if 0 <= group < len(self.disc_of[0]) else NONE
        return GREY if disc == NONE else self.colours[disc]

    def group_colours(self) -> dict[int, str]:
        return {group: self.colours[disc] for group, disc in enumerate(self.disc_of[0].tolist()) if disc != NONE}

    def group_anchors(self) -> dict[int, complex]:
        """Where the groups of the first run lie, as `lay_out` takes it."""
        tops, outermost = self.tops(), self.parent == NONE
        points = (self.offsets - self.offsets[outermost].mean() if len(tops) else self.offsets) / (
            extent_of(self.radii[outermost]) or 1
        )
        return {group: points[tops[disc]] for group, disc in enumerate(self.disc_of[0].tolist()) if disc != NONE}

    def tops(self) -> Ints:
        """The outermost disc around each disc."""
        top = np.arange(len(self.parent))
        for discs in layers(self.parent)[1:]:
            top[discs] = top[self.parent[discs]]
        return top

    def at(self, snapshot: int) -> Still:
        """The first run at the end of a snapshot."""
        script = self.scripts[0]
        end, rows = script.end_of(snapshot), np.full(script.node.max(initial=0) + 1, NONE)
        rows[script.node[:end]] = np.arange(end)
        nodes = np.flatnonzero(np.r_[self.discs[0], NONE][rows] >= 0)
        places, discs, offsets = self.places[0][rows[nodes]], self.discs[0][rows[nodes]], self.offsets.copy()
        slid = np.searchsorted(self.slides.epoch, self.epochs[0][script.last_frame(snapshot)], "right")
        offsets[self.slides.disc[:slid]] = self.slides.offset[:slid]
        sizes, radii = np.bincount(discs, minlength=len(self.parent)), np.zeros(len(self.parent))
        np.maximum.at(radii, discs, np.abs(places) + self.margins[discs])
        centres, inner_layers = offsets.copy(), layers(self.parent)[1:]
        for inner in inner_layers:
            centres[inner] += centres[self.parent[inner]]
        for inner in reversed(inner_layers):
            inner = inner[sizes[inner] > 0]
            outer = self.parent[inner]
            np.add.at(sizes, outer, sizes[inner])
            np.maximum.at(radii, outer, np.abs(offsets[inner]) + radii[inner] + self.margins[outer])
        return Still(nodes, centres[discs] + places, discs, sizes, radii, centres)
