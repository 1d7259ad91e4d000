"""Where everything is drawn, for a whole run at once, so that nothing jumps.

Each group of the tree has a disc inside its parent's, and a group that gets a new parent gets a new disc there. A node
has a seat in the disc of its lowest group. The outermost discs never move. Within them, discs and nodes that keep their
group move only to close the gaps that others have left.
"""

from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array

from incrse.base.arrays import Edges, Floats, Ints, join_edges, make_edges, pair_keys, upright
from incrse.layout.colours import GREY, PALETTE, shade
from incrse.layout.layout import Layout
from incrse.layout.packing import SPACING, pack
from incrse.layout.regions import Forest, depths, families, gather, lifetimes
from incrse.layout.script import Script, script_of
from incrse.layout.seats import seat
from incrse.runs.recording import record_of
from incrse.runs.run import Run
from incrse.static.nesting import NONE

MOST_REFITTED = 5000
"""On a graph with more nodes than this no gaps are closed: it is seen from afar, where that would be only unrest."""

_ROOMY = 12  # with at most this many discs, the rings are wide
_BUDGET = 5_000_000  # room is reserved frame by frame; or if frames times discs is more than this, for longer epochs


_LAYOUTS: WeakKeyDictionary[Run, Layout] = WeakKeyDictionary()


def layout_of(run: Run) -> Layout:
    """The layout of one whole run. The player and the charts share it, and so their colours."""
    if run not in _LAYOUTS:
        _LAYOUTS[run] = lay_out([run])
    return _LAYOUTS[run]


def lay_out(
    runs: Sequence[Run],
    shown: np.ndarray | None = None,
    colours: Mapping[int, str] | None = None,
    anchors: Mapping[int, complex] | None = None,
) -> Layout:
    """One layout for runs that start from the same tree on the same graph.

    `shown` is a mask of the nodes to draw, if only a few are; then only those that change group ever move.
    `colours` and `anchors` say for some groups of the first run how they look and where they lie on another map.
    """
    scripts = [script_of(run, shown) for run in runs]
    parent, level, trails = _tree_discs(runs, scripts)
    count, nodes = len(parent), len(runs[0].graph.nodes)
    links = join_edges(_links(run, script, trail[-1]) for run, script, trail in zip(runs, scripts, trails, strict=True))
    refit = shown is None and max(step.nodes for step in runs[0].steps) <= MOST_REFITTED
    seatings = [seat(s, trail[-1], count, nodes, refit) for s, trail in zip(scripts, trails, strict=True)]
    first_plans, seats = np.max([seating.capacity[:count] for seating in seatings], axis=0), np.zeros(count)
    for at, seating in enumerate(seatings):
        seating.capacity[:count] = first_plans  # so that the runs start alike
        np.maximum.at(seats, seating.disc, seating.capacity)
        node, paths, _, snapshots = scripts[at]
        scripts[at] = Script(node[seating.row], paths[:, seating.row], seating.ends, snapshots)
        trails[at] = trails[at][:, seating.row]
    places, reaches = zip(*(seating.places(count <= _ROOMY) for seating in seatings), strict=True)
    epochs = _epochs(scripts, count)
    radii = np.max([_leaf_radii(*each, count) for each in zip(scripts, trails, reaches, epochs, strict=True)], axis=0)
    forest, corner = Forest(parent, seats, links.degrees(count), *lifetimes(radii)), NONE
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
    corner, trails = int(number[corner]), [number[trail] for trail in trails]
    groups = [_groups(script, trail, len(order)) for script, trail in zip(scripts, trails, strict=True)]
    links, ids = make_edges(number[links.u], number[links.v], links.weight), groups[0].tolist()
    wanted = np.array([(anchors or {}).get(group, np.nan) for group in ids], complex)
    offsets, slides, radii, margins = pack(forest, final(radii, -np.inf), links, corner, wanted, refit)
    return Layout(
        offsets,
        slides,
        radii,
        margins,
        _colours(forest, offsets, radii, corner, list(map((colours or {}).get, ids))),
        forest.parent,
        final(level, NONE),
        corner,
        groups,
        [_main_discs(run, ids, forest) for run, ids in zip(runs, groups, strict=True)],
        scripts,
        [trail[-1] for trail in trails],
        [number[np.r_[seating.disc, NONE, NONE][seating.plan]] for seating in seatings],
        list(places),
        epochs,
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
    """A number for each id of each run. The runs share those of the groups that they start with."""
    keys, taken, shared = list[Ints](), 0, record_of(runs[0].steps[0]).next_id
    for run in runs:
        ids = np.arange(record_of(run.steps[-1]).next_id)
        keys.append(np.where(ids < shared, ids, ids + taken))
        taken += len(ids)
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
    u, v, weight = links.take((links.u >= 0) & (links.weight > 0))
    sums = coo_array((weight, (u, v)), shape=(v.max(initial=0) + 1,) * 2).tocsr().tocoo()  # quicker than sorting
    return make_edges(sums.row, sums.col, sums.data)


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


def _colours(forest: Forest, centres: Any, radii: Floats, corner: int, given: list[str | None]) -> list[str]:
    """Unless one is `given`, a top region takes the colour least seen around it, and its parts take shades of that."""
    colours, numbers, depth = [GREY] * len(radii), np.zeros(len(radii), np.int64), depths(forest.parent)
    order = np.lexsort((-forest.size * (forest.last - forest.first + 1), np.array([not colour for colour in given])))
    for above, family in families(forest.parent, order):
        for rank, disc in enumerate(family[family != corner].tolist()):
            if above != NONE:
                colours[disc] = given[disc] or shade(colours[above], rank, 0.7 ** (depth[disc] - 1))
                continue
            near = family[family != corner][:rank]
            nearness = ((radii[near] + radii[disc]) / np.maximum(np.abs(centres[near] - centres[disc]), SPACING)) ** 4
            together = (forest.first[near] <= forest.last[disc]) & (forest.first[disc] <= forest.last[near])
            seen = np.bincount(numbers[near], np.where(together, nearness, 1e-9), len(PALETTE) + 1)
            colours[disc] = given[disc] or PALETTE[seen[:-1].argmin()]
            numbers[disc] = [*PALETTE, colours[disc]].index(colours[disc])
    return colours


def _epochs(scripts: list[Script], discs: int) -> list[Ints]:
    """That of each frame. Several runs share their snapshots but not their frames."""
    times = [np.arange(len(script.ends)) if len(scripts) == 1 else script.snapshots for script in scripts]
    count = min(times[0][-1] + 1, _BUDGET // (discs + len(scripts[0].node) // 10 + 1) + 1)
    return [time * count // (time[-1] + 1) for time in times]


def _leaf_radii(script: Script, trail: Ints, reach: Floats, epochs: Ints, discs: int) -> Floats:
    """By disc and epoch; −∞ where nobody is seated."""
    radii, (first, last) = np.full((epochs[-1] + 1, discs), -np.inf), (epochs[frames] for frames in script.spans())
    seated = np.flatnonzero(trail[-1] >= 0)
    first, last, disc, reach = first[seated], last[seated], trail[-1, seated], reach[seated]
    for epoch, row in enumerate(radii):
        rows = np.flatnonzero(epoch <= last[: np.searchsorted(first, epoch, "right")])
        np.maximum.at(row, disc[rows], reach[rows])
    return np.ascontiguousarray(radii.T)
