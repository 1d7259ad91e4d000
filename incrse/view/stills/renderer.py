"""One snapshot as the player shows it when zoomed out. What stays is pale, and what changed is dark."""

from itertools import pairwise
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, lower_end_first, make_edges, pair_keys, simple_graph, sum_pairs
from incrse.layout.disc_tree import depths
from incrse.layout.packing import SPACING
from incrse.runs.recording import record_of
from incrse.view.assets import LOOK
from incrse.view.stills.labels import LabelPlacer
from incrse.view.stills.surfaces import BACKGROUND, FOREGROUND, MUTED, REMOVED, Surface, blend
from incrse.view.stills.viewport import Viewport

_TINT, _BAND, _DOT, _ARROW, _FLOW = (LOOK[part] for part in ("tint", "band", "dot", "arrow", "flow"))
_LINE_OPACITY, _LINE_WIDTH, _CLASSES = LOOK["lineOpacity"], LOOK["lineWidth"], LOOK["weightClasses"]
_MOST_NAMES = 140  # of nodes


class Renderer:
    """`marks` collects the kinds of mark that were drawn, for the legend."""

    def __init__(self, surface: Surface, viewport: Viewport, snapshot: int) -> None:
        self.surface, self.viewport, self.layout, self.marks = surface, viewport, viewport.layout, set[str]()
        self.shows_nodes = viewport.detail.small
        self.heads = list[complex]()  # of the arrows, which names keep clear of
        self.positions, self.edges = self.layout.at(snapshot), viewport.run.graph.edges(snapshot)
        changes = record_of(viewport.run.steps[snapshot]).changes
        changed = lower_end_first(Edges(changes.u, changes.v, changes.old))
        marked = snapshot > 0 and not viewport.detail.churns
        self.added, self.removed = changed.take((changes.old == 0) & marked), changed.take((changes.new == 0) & marked)
        self.centres, self.switched = viewport.centres(self.positions), viewport.switches.get(snapshot, ([], []))[0]
        self.discs, self.points = viewport.by_node(self.positions)
        self.old = self.layout.at(snapshot - 1) if snapshot else self.positions
        self.old_discs, self.old_points = viewport.by_node(self.old)
        self.shifted = np.flatnonzero((self.discs != self.old_discs) & (self.discs >= 0) & (self.old_discs >= 0))
        self.sources, self.targets = (viewport.root_of[discs[self.shifted]] for discs in (self.old_discs, self.discs))
        left = np.unique(self.sources)
        self.ended = left[self.positions.sizes[left] == 0].tolist()
        self.radii, self.degrees = self.positions.radii * viewport.scale, self.edges.degrees(len(self.discs))
        self.old_radii = self.old.radii * viewport.scale
        self.roots = np.flatnonzero((self.layout.parent < 0) & (self.radii > 0))
        weight = np.sqrt(self.degrees / (self.degrees.sum() / max(len(self.positions.nodes), 1) or 1))
        dot = _DOT["lettered" if max(map(len, viewport.names), default=0) <= LOOK["name"]["onDot"] else "plain"]
        units = dot["base"] + dot["perWeight"] * np.minimum(weight, _DOT["mostWeight"])
        self.dots = np.clip(SPACING * viewport.scale * units, _DOT["smallest"], _DOT["largest"])

    def render(self) -> None:
        root_of_node = np.r_[self.viewport.root_of, -1][self.discs]
        banded = self.viewport.detail.banded or not self.shows_nodes
        if banded:
            self._bands(simple_graph(Edges(root_of_node[self.edges.u], root_of_node[self.edges.v], self.edges.weight)))
        self._discs()
        self._ended()
        if self.shows_nodes:
            self._edges(root_of_node if banded else np.minimum(root_of_node, 0))
        singly = self.shows_nodes and len(self.shifted) <= LOOK["mostShifts"]
        flows = sum_pairs(self.sources, self.targets)
        flows = flows.take(flows.u != flows.v)
        if singly and (flows.weight <= LOOK["mostOnOneRoute"]).all():
            self._shifts()
            flows = make_edges()
        if self.shows_nodes:
            self._nodes()
        self._labels(self._flows(flows))

    def _discs(self) -> None:
        depth = depths(self.layout.parent)
        for disc in np.flatnonzero(self.radii > LOOK["smallestDisc"]).tolist():
            parent, colour = self.layout.parent[disc], self.layout.colours[disc]
            if self.shows_nodes:
                tint = _TINT["open"] + _TINT["perLevel"] * min(depth[disc], _TINT["mostLevels"])
                stroke: str | None = blend(BACKGROUND, colour, _TINT["rimWithNodes"])
            elif depth[disc] <= 1:  # a closed root, with a hint of its children
                tint = _TINT["hint" if parent >= 0 else "closed" if (self.layout.parent == disc).any() else "solid"]
                stroke = blend(BACKGROUND, colour, _TINT["rim"]) if parent < 0 else None
            else:
                continue
            self.surface.circle(self.centres[disc], self.radii[disc], blend(BACKGROUND, colour, tint), stroke)

    def _ended(self) -> None:
        """The outline of each root whose last members have just gone to others."""
        for disc in self.ended:
            ring = self.centres[disc] + self.old_radii[disc] * np.exp(2j * np.linspace(0, np.pi, 49))
            self.surface.lines([ring], MUTED, 1, LOOK["ended"]["opacity"], LOOK["ended"]["dash"])

    def _bands(self, links: Edges) -> None:
        links = _heaviest(links, LOOK["mostBands"])
        shares = links.weight / links.weight.max(initial=0)
        widest = _BAND["widest"] * min(1, _BAND["bulk"] / (shares.sum() or 1))
        for u, v, share in zip(links.u, links.v, shares, strict=True):
            radii = self.radii[[u, v]]
            clear, short = _BAND["inset"] * radii
            route = _arc(self.centres[u], self.centres[v], clear, short, LOOK["bow"]["band"])
            width = min(_BAND["thinnest"] + widest * share ** _BAND["power"], *(radii + _BAND["overhang"]))
            self.surface.lines([route], MUTED, width, _BAND["palest"] + _BAND["darker"] * share**0.5)
            self.marks.add("edges, summed")

    def _edges(self, scope: Ints) -> None:
        """Those whose ends have the same `scope`. The more lines there are, the paler each is."""
        added = np.isin(pair_keys(*self.edges[:2]), pair_keys(*self.added[:2]))
        kinds = {
            "kept": (self.edges.take(~added), MUTED),
            "removed": (self.removed, REMOVED),
            "added": (self.edges.take(added), FOREGROUND),
        }
        for kind, (edges, colour) in kinds.items():
            inside = (scope[edges.u] == scope[edges.v]) & (scope[edges.u] >= 0)
            u, v, weight = _heaviest(edges.take(inside), LOOK["mostLines"][kind])
            if len(u):
                darkest, few = _LINE_OPACITY[kind]["darkest"], _LINE_OPACITY[kind]["few"]
                opacity = darkest * min(1, (few / len(u)) ** _LINE_OPACITY["falloff"])
                width = _LINE_WIDTH[kind]["width"] if len(u) < _LINE_WIDTH[kind]["few"] else 1
                dash, factors = LOOK["removedDash"] if kind == "removed" else (), _CLASSES["opacities"]
                above = np.round((np.log2(weight) - np.log2(np.median(weight))) / _CLASSES["octaves"])
                classes = np.clip(_CLASSES["usual"] + above, 0, len(factors) - 1)
                for rank in np.unique(classes).astype(int):
                    routes = np.column_stack([self.points[u], self.points[v]])[classes == rank]
                    alpha = min(opacity * factors[rank], _LINE_OPACITY["most"])
                    self.surface.lines(routes, colour, width, alpha, dash)
                self.marks.add(f"{kind} edge")

    def _nodes(self) -> None:
        for node in self.positions.nodes.tolist():
            at, radius, colour = self.points[node], self.dots[node], self.layout.colours[self.discs[node]]
            if self.old_discs[node] < 0:
                self.surface.polygon(at + _DOT["diamond"] * radius * 1j ** np.arange(4), colour)
                self.marks.add("new node")
            elif self.old_discs[node] != self.discs[node]:
                width = np.clip(_DOT["rimShare"] * radius, *_DOT["rimWidths"])
                self.surface.circle(at, radius, colour, FOREGROUND, width)
            else:
                self.surface.circle(at, radius, colour, BACKGROUND if radius > _DOT["paleRimRadius"] else None)

    def _shifts(self) -> None:
        """An arrow for each node, from its old slot; or from the rim, if another node has taken that."""
        many = len(self.shifted) > LOOK["fewShifts"]
        for node, *own_roots in zip(self.shifted.tolist(), self.sources, self.targets, strict=True):
            colour, width = self.layout.colours[self.discs[node]], _ARROW["many" if many else "few"]
            if many and self.switched and node not in self.switched:  # flicker, among real switches
                colour, width = blend(BACKGROUND, colour, LOOK["flicker"]["opacity"]), LOOK["flicker"]["width"]
            route = _arc(self.old_points[node], self.points[node], 0, self.dots[node] + _ARROW["gap"], points=201)
            if np.abs(self.points[self.positions.nodes] - route[0]).min() < _ARROW["slotTaken"] * self.dots[node]:
                source = self.old_discs[node]
                route = route[np.count_nonzero(np.abs(route[:100] - self.centres[source]) < self.radii[source]) :]
            self._arrow(route, colour, width, np.setdiff1d(self.roots, own_roots))
            tail = min(_ARROW["tail"], _ARROW["tailShare"] * self.dots[node])
            self.surface.circle(route[0], tail, BACKGROUND, colour, width)

    def _flows(self, flows: Edges) -> list[tuple[int, Any]]:
        """An arrow for all the shifts from one root to another. Returns the count and the route of each."""
        flows, counted = _heaviest(flows, LOOK["mostFlows"]), []
        for u, v, count in zip(*flows, strict=True):
            insets = np.maximum(self.radii[[u, v]] - _FLOW["inset"], _FLOW["outside"] * self.radii[[u, v]])
            route = _arc(self.centres[u], self.centres[v], *insets)
            wider = min(_FLOW["wider"], _FLOW["perNode"] * count) * count / flows.weight.max()
            self._arrow(route, FOREGROUND, _FLOW["thinnest"] + wider, self.roots[:0])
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
                self.surface.lines([shaft[first : last + 1]], colour, width, _ARROW["behind"] if hidden[first] else 1)
            corners = np.array([0, 1 + 1j * _ARROW["barb"], 1 - 1j * _ARROW["barb"]])
            self.surface.polygon(route[-1] + back * corners, colour)
            self.marks.add("shift")
            self.heads.append(route[-1] + back / 2)

    def _labels(self, counted: list[tuple[int, Any]]) -> None:
        placer, viewport = LabelPlacer(self.surface), self.viewport
        colours, shows_nodes = self.layout.colours, self.shows_nodes
        ranked = self.positions.nodes[np.argsort(-self.degrees[self.positions.nodes], kind="stable")].tolist()
        first = self.switched or self.shifted.tolist() * (shows_nodes and len(self.shifted) <= LOOK["fewShifts"])
        first = [node for node in first if self.discs[node] >= 0]
        nodes = list(dict.fromkeys(first + ranked)) if shows_nodes else ranked[: LOOK["landmarks"]]
        names, fills = [viewport.names[node] for node in nodes], [colours[disc] for disc in self.discs[nodes]]
        if shows_nodes and placer.on_dots(names, self.points[nodes], self.dots[nodes], fills):
            nodes = []
        least_radius = LOOK["discName"]["leastRadius" if shows_nodes else "leastRadiusZoomedOut"]
        for disc in np.argsort(-self.radii).tolist():
            if self.layout.parent[disc] < 0 and self.radii[disc] > least_radius:
                detail = None if shows_nodes else f"{self.positions.sizes[disc]:,}"
                placer.disc(viewport.disc_names[disc], self.centres[disc], self.radii[disc], colours[disc], detail)
        for disc in self.ended:
            placer.disc(viewport.disc_names[disc], self.centres[disc], self.old_radii[disc], MUTED, None)
        for count, route in counted:
            placer.count(count, route[LOOK["count"]["routePoints"]])
        dots, roots = (self.positions.nodes, self.roots) if shows_nodes else np.zeros((2, 0), int)
        written = 0
        for node in nodes[: 4 * _MOST_NAMES]:
            at, radius = self.points[node], self.dots[node] if shows_nodes else 3
            others, foreign = dots[dots != node], roots[roots != viewport.root_of[self.discs[node]]]
            centres = np.r_[self.points[others], self.centres[foreign], self.heads]
            radii = np.r_[self.dots[others], self.radii[foreign], [_ARROW["headBase"]] * len(self.heads)]
            if written < _MOST_NAMES and placer.node(viewport.names[node], at, radius, (centres, radii), node in first):
                written += 1
                if not shows_nodes:
                    self.surface.circle(at, radius, FOREGROUND, BACKGROUND)


def _heaviest(edges: Edges, most: int) -> Edges:
    """Of equals, a sample that is the same from one snapshot to the next."""
    scrambled = (pair_keys(edges.u, edges.v).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    return edges.take(np.lexsort([scrambled, -edges.weight])[:most])


def _arc(
    start: complex,
    end: complex,
    clear: float,
    short: float,
    bow: float = LOOK["bow"]["arrow"],
    points: int = LOOK["routePoints"],
) -> Any:
    """Points on a parabolic arc, from `clear` after one point to `short` before another."""
    length = max(abs(end - start), clear + short + 1)
    along = np.linspace(clear / length, 1 - short / length, points)
    return start + (end - start) * (along - 1j * bow * along * (1 - along))
