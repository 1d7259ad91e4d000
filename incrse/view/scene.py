"""What the player is given: a run's record and its layout, as JSON with the long arrays in base64."""

import base64
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from incrse.base.arrays import pair_keys
from incrse.base.errors import InputError
from incrse.debugging.trace import Trace
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.node_names import node_names
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names
from incrse.layout.colours import colour_of_known
from incrse.layout.layout import Layout
from incrse.layout.membership_log import UNPLACED
from incrse.layout.packing import SPACING
from incrse.layout.placement import lay_out, layout_of
from incrse.layout.run_alignment import matching_groups, matching_snapshots
from incrse.runs.recording import record_of, tree_at
from incrse.runs.run import Run
from incrse.view import captions
from incrse.view.chart_data import ticks_of
from incrse.view.level_of_detail import LevelOfDetail, level_of_detail

MOST_SPELLS = 4_000_000
"""The most changes of edges that are sent to a browser."""

Scene = dict[str, Any]


def scene_of(run: Run, other: Run | None = None, *, titles: Sequence[str] | None = None) -> Scene:
    """One run, or any two side by side.

    Two that start alike on one graph share a map. Others have one each, with matching groups in like places and
    colours, and step through the snapshots of the one that has more.
    """
    runs = [run] if other is None else [run, other]
    titles = titles or [each.title for each in runs]
    if (spells := max(len(each.graph.spells().start) for each in runs)) > MOST_SPELLS:
        raise InputError(
            f"This run has {spells:,} edges and changes of weight, and the player draws up to {MOST_SPELLS:,}. "
            "Its numbers, charts and tables are complete."
        )
    names = [names_of_groups(each) for each in runs]
    if other is None or _start_alike(run, other):
        return _scene(runs, layout_of(run) if other is None else lay_out(runs), names, titles)
    layout, matches = layout_of(run), matching_groups(run, other)
    anchors = layout.group_anchors()
    colours = {group: layout.colour_of(match) for group, (match, mutual) in matches.items() if mutual}
    second = lay_out([other], None, colours, {group: anchors[match] for group, (match, _) in matches.items()})
    scenes = [
        _scene([runs[at]], each, [names[at]], [titles[at]]) | {"paired": True}
        for at, each in enumerate((layout, second))
    ]
    lead = int(len(other) > len(run))
    snapshots = matching_snapshots(runs[lead].graph, runs[1 - lead].graph).tolist()
    return scenes[lead] | {"linked": {"scene": scenes[1 - lead], "snapshots": snapshots, "first": bool(lead)}}


def _start_alike(run: Run, other: Run) -> bool:
    return run.graph is other.graph and np.array_equal(tree_at(run, 0).paths(), tree_at(other, 0).paths())


def step_scene(
    traces: Sequence[Trace],
    titles: Sequence[str],
    also: Sequence[int] = (),
    names: Mapping[int, str] | None = None,
    colours: Mapping[int, str] | None = None,
) -> tuple[Scene, Layout]:
    """The iterations of one step, with who woke whom, on the nodes that matter and those that are `also` wanted.

    `names` and `colours` are those that the groups have in the run that the step comes from. A group from within the
    step is called by its id.
    """
    runs, shown = [trace.run for trace in traces], traces[0].focus(*traces[1:])
    for node in also:
        neighbours = traces[0].arcs.take(traces[0].arcs.u == node)
        shown[np.r_[node, neighbours.v[np.argsort(-neighbours.weight, kind="stable")[:20]]]] = True
    layout, old = lay_out(runs, shown, colours), record_of(runs[0].steps[0]).next_id
    names = {group: name for group, name in (names or {}).items() if group < old}
    scene = _scene(runs, layout, [names] * len(runs), titles, shown)
    if not shown.all():
        scene["note"] = f"Showing {shown.sum():,} of {len(shown):,} nodes: the most restless, and their neighbours."
    for trace, pane in zip(traces, scene["panes"], strict=True):
        for number, frame in enumerate(pane["steps"][1]["frames"]):
            u, v, _ = trace.wakers(number)
            frame["wakes"] = np.column_stack([u, v])[shown[u] & shown[v]].tolist()
    degrees = packed(traces[0].edges.degrees(len(shown)))
    return scene | {"oneStep": True, "timed": False, "degrees": degrees}, layout


def _scene(
    runs: Sequence[Run],
    layout: Layout,
    names: Sequence[Mapping[int, str]],
    titles: Sequence[str],
    shown: np.ndarray | None = None,
) -> Scene:
    """With `shown`, a mask of nodes, it is the scene of one step."""
    graph, spans, moves = runs[0].graph, span_names(runs[0].graph), layout.disc_moves
    detail = level_of_detail(runs[0]) if shown is None else LevelOfDetail(small=True)
    discs = {"radius": layout.radii.astype("f4"), "margin": layout.margins.astype("f4"), **_points(layout.offsets)}
    known = graph.groups and {
        "names": graph.groups.names,
        "colours": [colour_of_known(code) for code in range(len(graph.groups.names))],
        "codes": packed(graph.groups.codes),
    }
    return {
        "key": uuid.uuid4().hex,
        "name": graph.name,
        "names": [name if shown is None or shown[at] else "" for at, name in enumerate(node_names(graph))],
        "ids": list(map(str, graph.nodes)) if graph.display and shown is None else None,
        "spans": spans,
        "timed": spans != list(map(str, range(len(spans)))),
        "ticks": ticks_of(graph),
        "ages": None if graph.ages is None else graph.ages.tolist(),
        "height": max(run.height for run in runs),
        "mostNodes": max(step.nodes for step in runs[0].steps),
        "small": detail.small,
        "banded": detail.banded,
        "churns": detail.churns,
        "hasForceLayout": detail.force_layout,
        "spacing": SPACING,
        "edges": _edges(graph, shown),
        "discs": _columns(discs | {"parent": layout.parent, "level": layout.level}),
        "discMoves": _columns({"epoch": moves.epoch, "disc": moves.disc, **_points(moves.offset)}),
        "colours": layout.colours,
        "groups": known,
        "panes": [_pane(run, layout, at, names[at], shown) | {"title": titles[at]} for at, run in enumerate(runs)],
    }


def _edges(graph: DynamicGraph, shown: np.ndarray | None) -> dict[str, Any]:
    edges, start, end = graph.spells()
    rows = np.argsort(pair_keys(edges.u, edges.v), kind="stable")
    rows = rows if shown is None else rows[shown[edges.u[rows]] & shown[edges.v[rows]]]
    edges, start, end = edges.take(rows), start[rows], end[rows]
    # A spell that follows another of the same edge at once is a change of weight, not an arrival.
    continues = np.r_[False, (np.diff(pair_keys(edges.u, edges.v)) == 0) & (start[1:] == end[:-1])][: len(start)]
    columns = {"u": edges.u, "v": edges.v, "start": start, "end": end, "continues": continues}
    weights = packed(edges.weight) if (edges.weight != 1).any() else None
    return _columns(columns) | {"startWeight": weights}


def _pane(run: Run, layout: Layout, at: int, names: Mapping[int, str], shown: np.ndarray | None) -> dict[str, Any]:
    own, steps, nodes = layout.runs[at], [], node_names(run.graph)
    ends, epochs = iter(own.log.ends.tolist()), iter(own.epochs.tolist())
    for step, previous in zip(run.steps, [None, *run.steps], strict=False):
        summary, rounds = captions.of_snapshot(step, previous, names, nodes), record_of(step).rounds
        quiet = step.status in ("initial", "held") and not rounds
        texts = [summary] if quiet else captions.of_frames(step, names, nodes)
        # A frame shows those who are about to choose.
        involved = [r.involved if r.kind == "shift" else r.involved[:0] for r in rounds] + [np.zeros(0, int)]
        frames = [
            {
                "end": next(ends),
                "epoch": next(epochs),
                "sentences": text,
                "involved": packed(some if shown is None else some[shown[some]]),
            }
            for text, some in zip(texts, involved, strict=True)
        ]
        steps.append({"sentences": summary, "status": step.status, "frames": frames})
    return {
        "steps": steps,
        "node": packed(own.log.node),
        "origin": packed(own.origins),
        "unplaced": packed(np.flatnonzero(own.discs == UNPLACED)),
        "offsets": packed(own.offsets.astype("c8").view("f4")),
        "groups": packed(own.groups),
        "names": captions.disc_names(layout, own.groups, names),
    }


def _points(points: np.ndarray) -> dict[str, np.ndarray]:
    return {"x": points.real.astype("f4"), "y": points.imag.astype("f4")}


def _columns(columns: Mapping[str, np.ndarray]) -> dict[str, list[str]]:
    return {name: packed(values) for name, values in columns.items()}


def packed(values: np.ndarray) -> list[str]:
    """In the narrowest kind of array that holds the values exactly."""
    with np.errstate(over="ignore", invalid="ignore"):
        kind = next((kind for kind in ("i1", "i2", "i4", "f4") if (values.astype(kind) == values).all()), "f8")
    return [kind, base64.b64encode(np.ascontiguousarray(values, f"<{kind}").tobytes()).decode()]
