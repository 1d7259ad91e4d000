"""One snapshot as the player shows it from afar. What stays is pale, and what changed is in full ink."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, lower_end_first, make_edges, pair_keys, simple_graph, sum_pairs
from incrse.evolution.group_names import node_names
from incrse.graph.span_names import span_names
from incrse.layout.layout import Positions
from incrse.layout.packing import SPACING
from incrse.layout.placement import layout_of
from incrse.runs.recording import record_of
from incrse.runs.run import Run
from incrse.view.annotations import MOST_EDGES, switches_by_snapshot
from incrse.view.assets import LOOK
from incrse.view.captions import region_names
from incrse.view.scene import SMALL, churns, is_banded
from incrse.view.stills.labels import FLOOR, Labeller
from incrse.view.stills.pens import FAINT, INK, PAPER, REMOVED, WIDTH, Pen, blend

_TONE, _BAND, _DOT, _ARROW, _LINE_INK = (LOOK[part] for part in ("tone", "band", "dot", "arrow", "lineInk"))
_MOST_NAMES = 140  # of nodes
_MOST_SPREAD = 0.35


class Map:
    """A run's layout, fitted to the canvas so that it holds some snapshots."""

    def __init__(self, run: Run, snapshots: Sequence[int]) -> None:
        self.run, self.layout = run, layout_of(run)
        self.tops, self.shows_nodes = self.layout.roots(), max(step.nodes for step in run.steps) <= SMALL
        self.names, self.region_names = node_names(run.graph), region_names(run, self.layout)
        self.banded, self.churns, self.spans = is_banded(run), churns(run), span_names(run.graph)
        self.switches = (
            switches_by_snapshot(run)
            if sum(step.edges for step in run.steps) <= MOST_EDGES and self.shows_nodes
            else {}
        )
        shown = [max(snapshots[0] - 1, 0), *snapshots]  # a group that has just ended is outlined
        radii = np.max([self.layout.at(snapshot).radii for snapshot in shown], axis=0) * (self.layout.parent < 0)
        centres, radii = self.layout.offsets[radii > 0], radii[radii > 0, None]
        centres = np.c_[centres.real, centres.imag]
        low, high = ((centres - radii).min(axis=0), (centres + radii).max(axis=0)) if len(radii) else np.eye(2)
        self.scale = float(min(*(np.array([WIDTH - 80, FLOOR - 50]) / np.abs(high - low)), 40 / SPACING))
        # Width that is left over goes between the outermost discs, where names need it.
        middle, spare = complex(*(low + high)) / 2, max((WIDTH - 160) / self.scale - abs(high - low)[0], 0)
        spread = min(spare / abs(high - low)[0], _MOST_SPREAD) * (self.layout.offsets[self.tops] - middle).real
        self._offsets = complex(WIDTH, FLOOR + 8) / 2 + (spread - middle) * self.scale

    def centres(self, still: Positions) -> Any:
        return still.centres * self.scale + self._offsets

    def by_node(self, still: Positions) -> tuple[Ints, Any]:
        """Each node's lowest disc, or −1, and its point."""
        discs, points = np.full(len(self.names), -1), np.zeros(len(self.names), complex)
        discs[still.nodes], points[still.nodes] = still.discs, still.points * self.scale + self._offsets[still.discs]
        return discs, points


class Painter:
    """`marks` collects the kinds of mark that were drawn, for the key."""

    def __init__(self, pen: Pen, map_: Map, snapshot: int) -> None:
        self.pen, self.map, self.layout, self.marks = pen, map_, map_.layout, set[str]()
        self.heads = list[complex]()  # of the arrows, which names keep clear of
        self.still, self.edges = self.layout.at(snapshot), map_.run.graph.edges(snapshot)
        changes = record_of(map_.run.steps[snapshot]).changes
        changed = lower_end_first(Edges(changes.u, changes.v, changes.old))
        news = snapshot > 0 and not map_.churns
        self.added, self.removed = changed.take((changes.old == 0) & news), changed.take((changes.new == 0) & news)
        self.centres, self.switched = map_.centres(self.still), map_.switches.get(snapshot, ([], []))[0]
        self.discs, self.points = map_.by_node(self.still)
        self.old = self.layout.at(snapshot - 1) if snapshot else self.still
        self.old_discs, self.old_points = map_.by_node(self.old)
        self.shifted = np.flatnonzero((self.discs != self.old_discs) & (self.discs >= 0) & (self.old_discs >= 0))
        left = np.unique(map_.tops[self.old_discs[self.shifted]])
        self.ended = left[self.still.sizes[left] == 0].tolist()
        self.radii, self.degrees = self.still.radii * map_.scale, self.edges.degrees(len(self.discs))
        self.tops = np.flatnonzero((self.layout.parent < 0) & (self.radii > 0))
        weight = np.sqrt(self.degrees / (self.degrees.sum() / max(len(self.still.nodes), 1) or 1))
        dot = _DOT["lettered" if max(map(len, map_.names), default=0) <= LOOK["name"]["onDot"] else "plain"]
        units = dot["base"] + dot["perWeight"] * np.minimum(weight, _DOT["mostWeight"])
        self.dots = np.clip(SPACING * map_.scale * units, _DOT["smallest"], _DOT["largest"])

    def paint(self) -> None:
        tops, banded = np.r_[self.map.tops, -1][self.discs], self.map.banded or not self.map.shows_nodes
        if banded:
            self._bands(simple_graph(Edges(tops[self.edges.u], tops[self.edges.v], self.edges.weight)))
        self._regions()
        self._ended()
        if self.map.shows_nodes:
            self._edges(tops if banded else np.minimum(tops, 0))
        singly = self.map.shows_nodes and len(self.shifted) <= LOOK["mostShifts"]
        flows = sum_pairs(self.map.tops[self.old_discs[self.shifted]], self.map.tops[self.discs[self.shifted]])
        flows = flows.take(flows.u != flows.v)
        if singly and (flows.weight <= LOOK["mostOnOneRoute"]).all():
            self._shifts()
            flows = make_edges()
        if self.map.shows_nodes:
            self._nodes()
        self._names(self._flows(flows))

    def _regions(self) -> None:
        depths = np.zeros(len(self.radii), int)
        for disc in np.flatnonzero(self.radii > 0.6).tolist():
            parent, colour = self.layout.parent[disc], self.layout.colours[disc]
            depth = depths[disc] = 0 if parent < 0 else depths[parent] + 1
            if self.map.shows_nodes:
                tone, rim = (
                    _TONE["open"] + _TONE["perLevel"] * min(depth, 3),
                    blend(PAPER, colour, _TONE["rimWithNodes"]),
                )
                self.pen.circle(self.centres[disc], self.radii[disc], blend(PAPER, colour, tone), rim)
            elif parent < 0 or self.layout.parent[parent] < 0:  # closed, with a hint of its parts
                tone = _TONE["hint" if parent >= 0 else "closed" if (self.layout.parent == disc).any() else "solid"]
                edge = blend(PAPER, colour, _TONE["rim"]) if parent < 0 else None
                self.pen.circle(self.centres[disc], self.radii[disc], blend(PAPER, colour, tone), edge)

    def _ended(self) -> None:
        """The outline of each outermost region whose last members have just gone to others."""
        for disc in self.ended:
            ring = self.centres[disc] + self.old.radii[disc] * self.map.scale * np.exp(2j * np.linspace(0, np.pi, 49))
            self.pen.lines([ring], FAINT, 1, 0.6, dashed=True)

    def _bands(self, links: Edges) -> None:
        links = _heaviest(links, LOOK["mostBands"])
        shares = links.weight / links.weight.max(initial=0)
        widest = _BAND["widest"] * min(1, _BAND["bulk"] / (shares.sum() or 1))
        for u, v, share in zip(links.u, links.v, shares, strict=True):
            radii = self.radii[[u, v]]
            clear, short = _BAND["inset"] * radii
            route = _route(self.centres[u], self.centres[v], clear, short, LOOK["bow"]["band"])
            width = min(_BAND["thinnest"] + widest * share ** _BAND["power"], *(radii + 1))
            self.pen.lines([route], FAINT, width, _BAND["palest"] + _BAND["darker"] * share**0.5)
            self.marks.add("edges, summed")

    def _edges(self, region: Ints) -> None:
        """Those within one `region`. The more lines there are, the paler each is."""
        added = np.isin(pair_keys(*self.edges[:2]), pair_keys(*self.added[:2]))
        kinds = {
            "kept": (self.edges.take(~added), FAINT),
            "removed": (self.removed, REMOVED),
            "added": (self.edges.take(added), INK),
        }
        for kind, (edges, colour) in kinds.items():
            inside = (region[edges.u] == region[edges.v]) & (region[edges.u] >= 0)
            u, v, weight = _heaviest(edges.take(inside), LOOK["mostLines"][kind])
            if len(u):
                darkest, few = _LINE_INK[kind]["darkest"], _LINE_INK[kind]["few"]
                opacity = darkest * min(1, (few / len(u)) ** _LINE_INK["falloff"])
                octaves, factors = LOOK["weightClasses"]["octaves"], LOOK["weightClasses"]["opacities"]
                classes = np.clip(np.round((np.log2(weight) - np.log2(np.median(weight))) / octaves) + 2, 0, 4)
                for rank in np.unique(classes).astype(int):
                    routes = np.column_stack([self.points[u], self.points[v]])[classes == rank]
                    width = 1.5 if len(u) < 2 * few else 1
                    self.pen.lines(routes, colour, width, min(opacity * factors[rank], 0.9), kind == "removed")
                self.marks.add(f"{kind} edge")

    def _nodes(self) -> None:
        for node in self.still.nodes.tolist():
            at, radius, colour = self.points[node], self.dots[node], self.layout.colours[self.discs[node]]
            if self.old_discs[node] < 0:
                self.pen.polygon(at + _DOT["diamond"] * radius * 1j ** np.arange(4), colour)
                self.marks.add("new node")
            elif self.old_discs[node] != self.discs[node]:
                self.pen.circle(at, radius, colour, INK, np.clip(radius / 4, 0.9, 2))
            else:
                self.pen.circle(at, radius, colour, PAPER if radius > 5 else None)

    def _shifts(self) -> None:
        """An arrow for each node, from its old seat; or from the rim, if another node has taken that."""
        many = len(self.shifted) > LOOK["fewShifts"]
        for node in self.shifted.tolist():
            colour, width = self.layout.colours[self.discs[node]], _ARROW["many" if many else "few"]
            if many and self.switched and node not in self.switched:  # flicker, among real switches
                colour, width = blend(colour, PAPER, 0.5), 1
            route = _route(self.old_points[node], self.points[node], 0, self.dots[node] + 4, points=201)
            if np.abs(self.points[self.still.nodes] - route[0]).min() < 1.5 * self.dots[node]:
                source = self.old_discs[node]
                route = route[np.count_nonzero(np.abs(route[:100] - self.centres[source]) < self.radii[source]) :]
            others = np.setdiff1d(self.tops, self.map.tops[[self.old_discs[node], self.discs[node]]])
            self._arrow(route, colour, width, others)
            self.pen.circle(route[0], min(_ARROW["tail"], 0.7 * self.dots[node]), PAPER, colour, width)

    def _flows(self, flows: Edges) -> list[tuple[int, Any]]:
        """An arrow for all the shifts from one region to another. Returns the count and the route of each."""
        flows, counted = _heaviest(flows, LOOK["mostFlows"]), []
        for u, v, count in zip(*flows, strict=True):
            insets = np.maximum(self.radii[[u, v]] - _ARROW["inset"], 0.6 * self.radii[[u, v]])
            route = _route(self.centres[u], self.centres[v], *insets)
            self._arrow(route, INK, 1.2 + min(3.6, count / 2) * count / flows.weight.max(), self.tops[:0])
            counted.append((int(count), route))
        return counted

    def _arrow(self, route: Any, colour: str, width: float, behind: Ints) -> None:
        """It is faint where it passes `behind` some discs."""
        head = _ARROW["headPerWidth"] * width + _ARROW["headBase"]
        shaft = route[np.abs(route - route[-1]) > head]
        if len(shaft):
            back = head * np.exp(1j * np.angle(shaft[-1] - route[-1]))
            shaft = np.r_[shaft, route[-1] + 0.9 * back]
            hidden = (np.abs(shaft[:-1, None] - self.centres[behind]) < self.radii[behind]).any(axis=1)
            for first, last in pairwise([0, *np.flatnonzero(np.diff(hidden)) + 1, len(hidden)]):
                self.pen.lines([shaft[first : last + 1]], colour, width, _ARROW["behind"] if hidden[first] else 1)
            self.pen.polygon(route[-1] + back * (np.array([0, 1, 1]) + np.array([0, 1j, -1j]) * _ARROW["barb"]), colour)
            self.marks.add("shift")
            self.heads.append(route[-1] + back / 2)

    def _names(self, counted: list[tuple[int, Any]]) -> None:
        labeller, map_, colours, shows_nodes = Labeller(self.pen), self.map, self.layout.colours, self.map.shows_nodes
        ranked = self.still.nodes[np.argsort(-self.degrees[self.still.nodes], kind="stable")].tolist()
        first = self.switched or self.shifted.tolist() * (shows_nodes and len(self.shifted) <= LOOK["fewShifts"])
        first = [node for node in first if self.discs[node] >= 0]
        nodes = list(dict.fromkeys(first + ranked)) if shows_nodes else ranked[: LOOK["landmarks"]]
        names, fills = [map_.names[node] for node in nodes], [colours[disc] for disc in self.discs[nodes]]
        if shows_nodes and labeller.on_dots(names, self.points[nodes], self.dots[nodes], fills):
            nodes = []
        for disc in np.argsort(-self.radii).tolist():
            if self.layout.parent[disc] < 0 and self.radii[disc] > (5 if shows_nodes else 11):
                detail = None if shows_nodes else f"{self.still.sizes[disc]:,}"
                labeller.region(map_.region_names[disc], self.centres[disc], self.radii[disc], colours[disc], detail)
        for disc in self.ended:
            labeller.region(map_.region_names[disc], self.centres[disc], self.old.radii[disc] * map_.scale, FAINT, None)
        for count, route in counted:
            labeller.count(count, route[[8, 6, 10, 4, 12, 2]])
        dots, tops = (self.still.nodes, self.tops) if shows_nodes else np.zeros((2, 0), int)
        written = 0
        for node in nodes[: 4 * _MOST_NAMES]:
            at, radius = self.points[node], self.dots[node] if shows_nodes else 3
            others, foreign = dots[dots != node], tops[tops != map_.tops[self.discs[node]]]
            centres = np.r_[self.points[others], self.centres[foreign], self.heads]
            radii = np.r_[self.dots[others], self.radii[foreign], [_ARROW["headBase"]] * len(self.heads)]
            if written < _MOST_NAMES and labeller.node(map_.names[node], at, radius, (centres, radii), node in first):
                written += 1
                if not shows_nodes:
                    self.pen.circle(at, radius, INK, PAPER)


def _heaviest(edges: Edges, most: int) -> Edges:
    """Of equals, a sample that is the same from one snapshot to the next."""
    scrambled = (pair_keys(edges.u, edges.v).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    return edges.take(np.lexsort([scrambled, -edges.weight])[:most])


def _route(
    start: complex, end: complex, clear: float, short: float, bow: float = LOOK["bow"]["arrow"], points: int = 17
) -> Any:
    """A bowed line from `clear` after one point to `short` before another."""
    length = max(abs(end - start), clear + short + 1)
    along = np.linspace(clear / length, 1 - short / length, points)
    return start + (end - start) * (along - 1j * bow * along * (1 - along))
