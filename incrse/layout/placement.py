"""Where everything is drawn, for a whole run at once, so that nothing jumps.

Each group of the tree has a disc inside its parent's, and a group that gets a new parent gets a new disc there. A node
has a slot in the disc of its lowest group. The outermost discs never move. Within them, discs and nodes that keep their
group move only to close the gaps that others have left.
"""

from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array

from incrse.base.arrays import Edges, Floats, Ints, join_edges, lower_end_first, make_edges, pair_keys
from incrse.layout.colours import GREY, PALETTE, shade
from incrse.layout.disc_tree import DiscTree, add_virtual_discs, by_parent, depths, epochs_alive
from incrse.layout.layout import Layout, RunLayout
from incrse.layout.membership_log import MembershipLog, membership_log
from incrse.layout.node_slots import assign_slots
from incrse.layout.packing import SPACING, pack
from incrse.runs.recording import record_of
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE

MOST_NODES_TO_CLOSE_GAPS = 5000
"""On a graph with more nodes than this no gaps are closed: it is seen zoomed out, where that would only distract."""

_FEW_DISCS = 12  # with at most this many discs, the rings are wide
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
    logs = [membership_log(run, shown) for run in runs]
    parent, level, disc_paths = _tree_discs(runs, logs)
    count, nodes = len(parent), len(runs[0].graph.nodes)
    links = join_edges(_links(run, log, paths[-1]) for run, log, paths in zip(runs, logs, disc_paths, strict=True))
    closes_gaps = shown is None and max(step.nodes for step in runs[0].steps) <= MOST_NODES_TO_CLOSE_GAPS
    assignments = [
        assign_slots(log, paths[-1], count, nodes, closes_gaps) for log, paths in zip(logs, disc_paths, strict=True)
    ]
    first_capacity, slots = np.max([assigned.capacity[:count] for assigned in assignments], axis=0), np.zeros(count)
    for at, assigned in enumerate(assignments):
        assigned.capacity[:count] = first_capacity  # so that the runs start alike
        np.maximum.at(slots, assigned.disc, assigned.capacity)
        node, paths, _, snapshots = logs[at]
        logs[at] = MembershipLog(node[assigned.row], paths[:, assigned.row], assigned.ends, snapshots)
        disc_paths[at] = disc_paths[at][:, assigned.row]
    points, reaches = zip(*(assigned.positions(count <= _FEW_DISCS) for assigned in assignments), strict=True)
    epochs = _epochs(logs, count)
    radii = np.max([_leaf_radii(*each, count) for each in zip(logs, disc_paths, reaches, epochs, strict=True)], axis=0)
    tree, corner = DiscTree(parent, slots, links.degrees(count), *epochs_alive(radii)), NONE
    links = links.take(links.u != links.v)
    if shown is None:
        parent, corner = add_virtual_discs(tree.summed(), links)

    # From here on the discs are in their final order, with the virtual ones among them.
    order = np.argsort(depths(parent), kind="stable")
    number = np.r_[np.argsort(order), -2, -1]  # ABSENT, UNPLACED and NONE stay what they are

    def final(values: Any, missing: float) -> Any:
        return np.concatenate([values, np.full((len(order) - count, *values.shape[1:]), missing)])[order]

    columns = zip(tree[1:], (0, 0, radii.shape[1], 0), strict=True)
    tree = DiscTree(number[parent[order]], *(final(column, missing) for column, missing in columns)).summed()
    corner, disc_paths = int(number[corner]), [number[paths] for paths in disc_paths]
    own = []
    for at, (run, log, paths, assigned) in enumerate(zip(runs, logs, disc_paths, assignments, strict=True)):
        groups, origins = _groups(log, paths, len(order)), number[np.r_[assigned.disc, NONE, NONE][assigned.pattern]]
        own.append(RunLayout(groups, _main_discs(run, groups, tree), log, paths[-1], origins, points[at], epochs[at]))
    links, ids = make_edges(number[links.u], number[links.v], links.weight), own[0].groups.tolist()
    wanted = np.array([(anchors or {}).get(group, np.nan) for group in ids], complex)
    offsets, moves, radii, margins = pack(tree, final(radii, -np.inf), links, corner, wanted, closes_gaps)
    chosen = _colours(tree, offsets, radii, corner, list(map((colours or {}).get, ids)))
    return Layout(offsets, moves, radii, margins, chosen, tree.parent, final(level, NONE), corner, own)


def _tree_discs(runs: Sequence[Run], logs: list[MembershipLog]) -> tuple[Ints, Ints, list[Ints]]:
    """The parent and level of a disc for each group under each of its parents, and the logs' paths as discs."""
    parents, disc_paths = list[Ints](), [log.paths.astype(np.int64) for log in logs]
    keys, placed = _shared_ids(runs), [log.paths[0] >= 0 for log in logs]
    for level in range(max(map(len, disc_paths))):
        deep = [each for each in zip(disc_paths, keys, placed, strict=True) if level < len(each[0])]
        pairs = [pair_keys((t[level - 1, rows] + 1) * (level > 0), key[t[level, rows]]) for t, key, rows in deep]
        distinct, before = np.unique(np.concatenate(pairs)), sum(map(len, parents))
        for (paths, _, rows), own in zip(deep, pairs, strict=True):
            paths[level, rows] = before + np.searchsorted(distinct, own)
        parents.append((distinct >> 32) - 1)
    return np.concatenate(parents), np.repeat(np.arange(len(parents)), list(map(len, parents))), disc_paths


def _shared_ids(runs: Sequence[Run]) -> list[Ints]:
    """A number for each id of each run. The runs share those of the groups that they start with."""
    keys, taken, shared = list[Ints](), 0, record_of(runs[0].steps[0]).next_id
    for run in runs:
        ids = np.arange(record_of(run.steps[-1]).next_id)
        keys.append(np.where(ids < shared, ids, ids + taken))
        taken += len(ids)
    return keys


def _links(run: Run, log: MembershipLog, disc_by_row: Ints) -> Edges:
    """What ties the lowest discs together: every edge as it arrives, all edges at a few snapshots, and the moves."""
    edges, start, end = run.graph.spells()
    weight = edges.weight / edges.weight.max(initial=0)
    disc, done, parts = np.full(len(run.graph.nodes), NONE), 0, [make_edges()]
    sampled, arrivals = np.linspace(0, len(run) - 1, 3).astype(int), np.searchsorted(start, np.arange(len(run) + 1))
    for snapshot in range(len(run)):
        rows = slice(done, done := log.end_of(snapshot))
        moved = np.unique(log.node[rows])
        before, disc[log.node[rows]] = disc[moved], disc_by_row[rows]
        seen = (start <= snapshot) & (snapshot < end) if snapshot in sampled else slice(*arrivals[snapshot:][:2])
        parts.append(make_edges(disc[edges.u[seen]], disc[edges.v[seen]], weight[seen]))
        parts.append(make_edges(before, disc[moved], weight[seen].mean() if len(parts[-1].u) else 0))
    links = lower_end_first(join_edges(parts))
    u, v, weight = links.take((links.u >= 0) & (links.weight > 0))
    sums = coo_array((weight, (u, v)), shape=(v.max(initial=0) + 1,) * 2).tocsr().tocoo()  # quicker than sorting
    return make_edges(sums.row, sums.col, sums.data)


def _groups(log: MembershipLog, paths: Ints, count: int) -> Ints:
    groups = np.full(count, NONE)
    groups[paths[paths >= 0]] = log.paths[paths >= 0]
    return groups


def _main_discs(run: Run, groups: Ints, tree: DiscTree) -> Ints:
    main = np.full(record_of(run.steps[-1]).next_id, NONE)
    order = np.argsort(tree.size * (tree.last - tree.first + 1), kind="stable")
    order = order[groups[order] != NONE]
    main[groups[order]] = order
    return main


def _colours(tree: DiscTree, centres: Any, radii: Floats, corner: int, given: list[str | None]) -> list[str]:
    """Unless one is `given`, a root takes the colour least seen around it, and its children take shades of that."""
    colours, numbers, depth = [GREY] * len(radii), np.zeros(len(radii), np.int64), depths(tree.parent)
    order = np.lexsort((-tree.size * (tree.last - tree.first + 1), np.array([not colour for colour in given])))
    for above, siblings in by_parent(tree.parent, order):
        for rank, disc in enumerate(siblings[siblings != corner].tolist()):
            if above != NONE:
                colours[disc] = given[disc] or shade(colours[above], rank, 0.7 ** (depth[disc] - 1))
                continue
            near = siblings[siblings != corner][:rank]
            nearness = ((radii[near] + radii[disc]) / np.maximum(np.abs(centres[near] - centres[disc]), SPACING)) ** 4
            together = (tree.first[near] <= tree.last[disc]) & (tree.first[disc] <= tree.last[near])
            seen = np.bincount(numbers[near], np.where(together, nearness, 1e-9), len(PALETTE) + 1)
            colours[disc] = given[disc] or PALETTE[seen[:-1].argmin()]
            numbers[disc] = [*PALETTE, colours[disc]].index(colours[disc])
    return colours


def _epochs(logs: list[MembershipLog], discs: int) -> list[Ints]:
    """The epoch of each frame. Several runs share their snapshots but not their frames."""
    times = [np.arange(len(log.ends)) if len(logs) == 1 else log.snapshots for log in logs]
    count = min(times[0][-1] + 1, _BUDGET // (discs + len(logs[0].node) // 10 + 1) + 1)
    return [time * count // (time[-1] + 1) for time in times]


def _leaf_radii(log: MembershipLog, paths: Ints, reach: Floats, epochs: Ints, discs: int) -> Floats:
    """By disc and epoch; −∞ where it holds no node."""
    radii, (first, last) = np.full((epochs[-1] + 1, discs), -np.inf), (epochs[frames] for frames in log.spans())
    occupied = np.flatnonzero(paths[-1] >= 0)
    first, last, disc, reach = first[occupied], last[occupied], paths[-1, occupied], reach[occupied]
    for epoch, row in enumerate(radii):
        rows = np.flatnonzero(epoch <= last[: np.searchsorted(first, epoch, "right")])
        np.maximum.at(row, disc[rows], reach[rows])
    return np.ascontiguousarray(radii.T)
