"""Where everything is drawn, for a whole run at once, so that nothing jumps.

Each group of the tree has a disc that stays put, inside its parent's. A node has a seat in the disc of its lowest
group, and keeps it until it leaves. So the only things that ever move on the screen are the nodes that change
group. A group that gets a new parent gets a new disc there.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, join_edges, make_edges, pair_keys, sum_pairs, upright
from incrse.engine.regrouping import inherit_ids
from incrse.layout.colours import GREY, PALETTE, shade
from incrse.layout.packing import SPACING, pack
from incrse.layout.regions import Forest, depths, families, gather, layers, lifetimes
from incrse.layout.timetable import Script, Seating, script_of, seat
from incrse.runs.recording import nesting_at, record_of
from incrse.runs.run import Run
from incrse.static.nesting import NONE

__all__ = ["SPACING", "Layout", "Still", "lay_out", "layout_of"]

_RING = 9  # a disc with at most this many seats has them in a ring, so that no edge runs through a node
_ROOMY = 12  # with at most this many discs, the rings are wide
_BUDGET = 5_000_000  # room is reserved frame by frame; or if frames times discs is more than this, for longer epochs
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Still(NamedTuple):
    """The map at one snapshot."""

    nodes: Ints  # those that are present
    places: Floats
    discs: Ints  # the lowest of each
    sizes: Ints  # by disc; 0 if it is not in use
    radii: Floats


class Layout(NamedTuple):
    """Discs are numbered parents first."""

    centres: Floats  # by disc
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
    places: list[Floats]

    def colour_of(self, group: int) -> str:
        """The colour of a group of the first run, on any level."""
        disc = self.disc_of[0][group] if 0 <= group < len(self.disc_of[0]) else NONE
        return GREY if disc == NONE else self.colours[disc]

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
        places, discs = self.places[0][rows[nodes]], self.discs[0][rows[nodes]]
        sizes, radii = np.bincount(discs, minlength=len(self.parent)), np.zeros(len(self.parent))
        np.maximum.at(radii, discs, np.linalg.norm(places - self.centres[discs], axis=1) + self.margins[discs])
        for inner in layers(self.parent)[:0:-1]:
            inner = inner[sizes[inner] > 0]
            outer = self.parent[inner]
            reach = np.linalg.norm(self.centres[inner] - self.centres[outer], axis=1) + radii[inner]
            np.add.at(sizes, outer, sizes[inner])
            np.maximum.at(radii, outer, reach + self.margins[outer])
        return Still(nodes, places, discs, sizes, radii)


_LAYOUTS: WeakKeyDictionary[Run, Layout] = WeakKeyDictionary()


def layout_of(run: Run) -> Layout:
    """The layout of one whole run. The player and the charts share it, and so their colours."""
    if run not in _LAYOUTS:
        _LAYOUTS[run] = lay_out([run])
    return _LAYOUTS[run]


def lay_out(runs: Sequence[Run], shown: np.ndarray | None = None) -> Layout:
    """One layout for runs on the same graph. `shown` is a mask of the nodes to draw, if only a few are."""
    scripts = [script_of(run, shown) for run in runs]
    parent, level, trails = _tree_discs(runs, scripts)
    count, nodes = len(parent), len(runs[0].graph.nodes)
    seatings = [seat(script, trail[-1], count, nodes) for script, trail in zip(scripts, trails, strict=True)]
    seats = np.max([seating.capacity for seating in seatings], axis=0)
    rings = _ring_radius(seats, count <= _ROOMY)
    radii = _leaf_radii(scripts, seatings, seats, rings)
    links = join_edges(_links(run, script, trail[-1]) for run, script, trail in zip(runs, scripts, trails, strict=True))
    forest, corner = Forest(parent, seats.astype(float), links.degrees(count), *lifetimes(radii)), NONE
    links = links.take(links.u != links.v)
    if shown is None:
        parent, corner = gather(forest.summed(), links)

    # From here on the discs are in their final order, with the regions for the drawing among them.
    order = np.argsort(depths(parent), kind="stable")
    number = np.r_[np.argsort(order), -2, -1]  # ABSENT, UNPLACED and NONE stay what they are

    def final(values: Any, missing: float) -> Any:
        return np.concatenate([values, np.full((len(order) - count, *values.shape[1:]), missing)])[order]

    columns = zip(forest[1:], (0, 0, radii.shape[1], 0), strict=True)
    forest = Forest(number[parent[order]], *(final(column, missing) for column, missing in columns)).summed()
    seats, rings, radii = final(seats, 0), final(rings, 0), final(radii, -np.inf)
    corner, trails = int(number[corner]), [number[trail] for trail in trails]
    seatings = [seating._replace(disc=number[seating.disc]) for seating in seatings]
    centres, radii, margins = pack(forest, radii, make_edges(number[links.u], number[links.v], links.weight), corner)
    groups = [_groups(script, trail, len(order)) for script, trail in zip(scripts, trails, strict=True)]
    return Layout(
        _points(centres),
        radii,
        margins,
        _colours(forest, centres, radii, corner),
        forest.parent,
        final(level, NONE),
        corner,
        groups,
        [_main_discs(run, ids, forest) for run, ids in zip(runs, groups, strict=True)],
        scripts,
        [trail[-1] for trail in trails],
        [_points(_places(seating, seats, rings, centres, radii)) for seating in seatings],
    )


def _tree_discs(runs: Sequence[Run], scripts: list[Script]) -> tuple[Ints, Ints, list[Ints]]:
    """The parent and level of a disc for each group under each of its parents, and the scripts' paths as discs."""
    parents, trails = list[Ints](), [script.paths.astype(np.int64) for script in scripts]
    keys, placed = _shared_ids(runs), [script.paths[0] >= 0 for script in scripts]
    for level in range(max(map(len, trails))):
        deep = [each for each in zip(trails, keys, placed, strict=True) if level < len(each[0])]
        pairs = [pair_keys((t[level - 1, rows] + 1) * (level > 0), key[t[level, rows]]) for t, key, rows in deep]
        distinct, before = np.unique(np.concatenate(pairs)), sum(map(len, parents))
        for (trail, _, rows), own in zip(deep, pairs, strict=True):
            trail[level, rows] = before + np.searchsorted(distinct, own)
        parents.append((distinct >> 32) - 1)
    return np.concatenate(parents), np.repeat(np.arange(len(parents)), list(map(len, parents))), trails


def _shared_ids(runs: Sequence[Run]) -> list[Ints]:
    """A number for each id of each run. A later run's group takes that of the first's that it overlaps most at 0."""
    start, keys, taken = nesting_at(runs[0], 0).paths(), list[Ints](), 0
    for run in runs:
        key = np.arange(record_of(run.steps[-1]).next_id) + taken
        if keys and run.height == runs[0].height and (present := start[0] != NONE).any():
            for theirs, own in zip(start[:, present], nesting_at(run, 0).paths()[:, present], strict=True):
                matched = inherit_ids(theirs, own, np.zeros(len(own), bool), 1, taken)
                key[: len(matched)] = np.where((matched >= 0) & (matched < taken), matched, key[: len(matched)])
        keys.append(key)
        taken += len(key)
    return keys


def _links(run: Run, script: Script, disc_by_row: Ints) -> Edges:
    """What ties the lowest discs together: every edge as it arrives, all edges at a few snapshots, and the moves."""
    edges, start, end = run.graph.spells()
    weight = edges.weight / edges.weight.max(initial=0)
    disc, done, parts = np.full(len(run.graph.nodes), NONE), 0, [make_edges()]
    sampled, arrivals = np.linspace(0, len(run) - 1, 3).astype(int), np.searchsorted(start, np.arange(len(run) + 1))
    for snapshot in range(len(run)):
        rows = slice(done, done := script.end_of(snapshot))
        moved = np.unique(script.node[rows])
        before, disc[script.node[rows]] = disc[moved], disc_by_row[rows]
        seen = (start <= snapshot) & (snapshot < end) if snapshot in sampled else slice(*arrivals[snapshot:][:2])
        parts.append(make_edges(disc[edges.u[seen]], disc[edges.v[seen]], weight[seen]))
        parts.append(make_edges(before, disc[moved], weight[seen].mean() if len(parts[-1].u) else 0))
    links = upright(join_edges(parts))
    return sum_pairs(*links.take((links.u >= 0) & (links.weight > 0)))


def _groups(script: Script, trail: Ints, count: int) -> Ints:
    groups = np.full(count, NONE)
    groups[trail[trail >= 0]] = script.paths[trail >= 0]
    return groups


def _main_discs(run: Run, groups: Ints, forest: Forest) -> Ints:
    main = np.full(record_of(run.steps[-1]).next_id, NONE)
    order = np.argsort(forest.size * (forest.last - forest.first + 1), kind="stable")
    order = order[groups[order] != NONE]
    main[groups[order]] = order
    return main


def _colours(forest: Forest, centres: Any, radii: Floats, corner: int) -> list[str]:
    """Each top region takes the colour that is least seen around it, and its parts take shades of that."""
    colours, numbers, depth = [GREY] * len(radii), np.zeros(len(radii), np.int64), depths(forest.parent)
    for above, family in families(forest.parent, np.argsort(-forest.size * (forest.last - forest.first + 1))):
        for rank, disc in enumerate(family[family != corner].tolist()):
            if above != NONE:
                colours[disc] = shade(colours[above], rank, 0.7 ** (depth[disc] - 1))
                continue
            near = family[family != corner][:rank]
            nearness = ((radii[near] + radii[disc]) / np.maximum(np.abs(centres[near] - centres[disc]), SPACING)) ** 4
            together = (forest.first[near] <= forest.last[disc]) & (forest.first[disc] <= forest.last[near])
            numbers[disc] = np.bincount(numbers[near], np.where(together, nearness, 1e-9), len(PALETTE)).argmin()
            colours[disc] = PALETTE[numbers[disc]]
    return colours


def _ring_radius(seats: Ints, roomy: bool) -> Floats:
    tight = 0.85 / np.sin(np.pi / np.maximum(seats, 2))
    return SPACING * np.where(seats > 1, 1.3 + 0.2 * seats if roomy else tight, 0.0)


def _leaf_radii(scripts: list[Script], seatings: list[Seating], seats: Ints, rings: Floats) -> Floats:
    """By disc and epoch; −∞ where nobody is seated. Several runs share their snapshots but not their frames."""
    times = [np.arange(len(script.ends)) if len(scripts) == 1 else script.snapshots for script in scripts]
    epochs = min(times[0][-1] + 1, _BUDGET // (len(seats) + len(scripts[0].node) // 10 + 1) + 1)
    outermost = np.full((epochs, len(seats)), NONE)
    for script, seating, time in zip(scripts, seatings, times, strict=True):
        first, last = (time[frames] * epochs // (time[-1] + 1) for frames in script.spans())
        for epoch in range(epochs):
            rows = np.flatnonzero((first <= epoch) & (epoch <= last) & (seating.seat != NONE))
            np.maximum.at(outermost[epoch], seating.disc[rows], seating.seat[rows])
    radii = np.where(seats > _RING, SPACING * np.sqrt(outermost + 1), rings) + SPACING
    return np.ascontiguousarray(np.where(outermost == NONE, -np.inf, radii).T)


def _places(seating: Seating, seats: Ints, rings: Floats, centres: Any, radii: Floats) -> Any:
    if not len(seats):
        return np.zeros(len(seating.disc), complex)
    disc, own = np.maximum(seating.disc, 0), seating.seat
    ring, waiting = seats[disc] <= _RING, own == NONE  # those who wait stand just outside the rim
    angle = np.where(ring, 2 * np.pi * (own + 0.3) / np.maximum(seats[disc], 1), own * _GOLDEN_ANGLE)
    distance = np.where(ring, rings[disc], SPACING * np.sqrt(np.maximum(own, 0) + 0.5))
    angle = np.where(waiting, np.arange(len(own)) * _GOLDEN_ANGLE, angle)
    return centres[disc] + np.where(waiting, radii[disc] + 0.6 * SPACING, distance) * np.exp(1j * angle)


def _points(numbers: Any) -> Floats:
    return np.column_stack([numbers.real, numbers.imag])
