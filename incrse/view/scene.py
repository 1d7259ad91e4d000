"""What the player is given: a run's record and its layout, as JSON with the long arrays in base64."""

import base64
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from incrse.base.arrays import pair_keys
from incrse.base.errors import InputError
from incrse.debugging.trace import Trace
from incrse.evolution.naming import names_of_groups, node_names
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import colour_of_known
from incrse.layout.seating import SPACING, Layout, lay_out, layout_of
from incrse.runs.recording import record_of
from incrse.runs.run import Run
from incrse.view import captions
from incrse.view.plots import short_dates

SMALL = 600
"""A graph that never has more nodes than this shows them all from the start."""

MOST_NODES, MOST_EDGES = 5000, 60_000
"""A graph that is ever larger than this has no force-directed layout."""

MOST_SPELLS = 4_000_000
"""The most changes of edges that are sent to a browser."""

Scene = dict[str, Any]


def scene_of(*runs: Run) -> Scene:
    """One run, or several on the same graph side by side."""
    if (spells := len(runs[0].graph.spells().start)) > MOST_SPELLS:
        raise InputError(
            f"This run has {spells:,} edges and changes of weight, and the player draws up to {MOST_SPELLS:,}. "
            "Its numbers, charts and tables are complete."
        )
    layout = layout_of(runs[0]) if len(runs) == 1 else lay_out(runs)
    return _scene(runs, layout, [names_of_groups(run) for run in runs], None)


def step_scene(
    traces: Sequence[Trace], titles: Sequence[str], also: Sequence[int] = (), names: Mapping[int, str] | None = None
) -> tuple[Scene, Layout]:
    """The iterations of one step, with who woke whom, on the nodes that matter and those that are `also` wanted.

    `names` are for the groups from before the step; a group without one is called by its id.
    """
    runs, shown = [trace.run for trace in traces], traces[0].focus(*traces[1:])
    for node in also:
        neighbours = traces[0].arcs.take(traces[0].arcs.u == node)
        shown[np.r_[node, neighbours.v[np.argsort(-neighbours.weight, kind="stable")[:20]]]] = True
    layout, old = lay_out(runs, shown), record_of(runs[0].steps[0]).next_id
    scene = _scene(runs, layout, [{id_: name for id_, name in (names or {}).items() if id_ < old}] * len(runs), shown)
    if not shown.all():
        scene["note"] = f"Showing {shown.sum():,} of {len(shown):,} nodes: the most restless, and their neighbours."
    for at, (trace, pane) in enumerate(zip(traces, scene["panes"], strict=True)):
        pane["title"] = titles[at]
        for number, frame in enumerate(pane["steps"][1]["frames"]):
            u, v, _ = trace.wakers(number)
            frame["wakes"] = np.column_stack([u, v])[shown[u] & shown[v]].tolist()
    degrees = _packed(traces[0].edges.degrees(len(shown)))
    return scene | {"oneStep": True, "small": True, "hasSprings": False, "degrees": degrees}, layout


def _scene(runs: Sequence[Run], layout: Layout, names: Sequence[Mapping[int, str]], shown: np.ndarray | None) -> Scene:
    graph = runs[0].graph
    nodes, edges = max(step.nodes for step in runs[0].steps), max(step.edges for step in runs[0].steps)
    discs = {"x": layout.centres[:, 0], "y": layout.centres[:, 1], "radius": layout.radii, "margin": layout.margins}
    discs = {name: values.astype("f4") for name, values in discs.items()}
    known = graph.groups and {
        "names": graph.groups.names,
        "colours": [colour_of_known(code) for code in range(len(graph.groups.names))],
        "codes": _packed(graph.groups.codes),
    }
    return {
        "key": uuid.uuid4().hex,
        "name": graph.name,
        "names": [name if shown is None or shown[at] else "" for at, name in enumerate(node_names(graph))],
        "ids": list(map(str, graph.nodes)) if graph.display and shown is None else None,
        "labels": graph.labels,
        "dates": short_dates(graph),
        "ages": None if graph.ages is None else graph.ages.tolist(),
        "height": max(run.height for run in runs),
        "mostNodes": nodes,
        "mostEdges": edges,
        "small": nodes <= SMALL,
        "hasSprings": nodes <= MOST_NODES and edges <= MOST_EDGES and len(graph.nodes) <= 2 * MOST_NODES,
        "spacing": SPACING,
        "edges": _edges(graph, shown),
        "discs": {
            name: _packed(values) for name, values in (discs | {"parent": layout.parent, "level": layout.level}).items()
        },
        "colours": layout.colours,
        "groups": known,
        "panes": [_pane(run, layout, at, names[at], shown) for at, run in enumerate(runs)],
    }


def _edges(graph: DynamicGraph, shown: np.ndarray | None) -> dict[str, Any]:
    edges, start, end = graph.spells()
    rows = np.argsort(pair_keys(edges.u, edges.v), kind="stable")
    rows = rows if shown is None else rows[shown[edges.u[rows]] & shown[edges.v[rows]]]
    edges, start, end = edges.take(rows), start[rows], end[rows]
    # A spell that follows another of the same edge at once is a change of weight, not an arrival.
    continues = np.r_[False, (np.diff(pair_keys(edges.u, edges.v)) == 0) & (start[1:] == end[:-1])][: len(start)]
    columns = {"u": edges.u, "v": edges.v, "start": start, "end": end, "continues": continues}
    weights = _packed(edges.weight) if (edges.weight != 1).any() else None
    return {name: _packed(values) for name, values in columns.items()} | {"startWeight": weights}


def _pane(run: Run, layout: Layout, at: int, names: Mapping[int, str], shown: np.ndarray | None) -> dict[str, Any]:
    script, steps, nodes = layout.scripts[at], [], node_names(run.graph)
    ends = iter(script.ends.tolist())
    for step, previous in zip(run.steps, [None, *run.steps], strict=False):
        summary, rounds = captions.of_snapshot(step, previous, names, nodes), record_of(step).rounds
        quiet = step.status in ("initial", "held") and not rounds
        texts = [summary] if quiet else captions.of_frames(step, names, nodes)
        # A frame shows those who are about to choose.
        involved = [r.involved if r.kind == "shift" else r.involved[:0] for r in rounds] + [np.zeros(0, int)]
        frames = [
            {"end": next(ends), "text": text, "involved": _packed(some if shown is None else some[shown[some]])}
            for text, some in zip(texts, involved, strict=True)
        ]
        steps.append({"text": summary, "status": step.status, "frames": frames})
    return {
        "title": run.title,
        "steps": steps,
        "node": _packed(script.node),
        "disc": _packed(layout.discs[at]),
        "places": _packed(layout.places[at].astype("f4")),
        "groups": _packed(layout.groups[at]),
        "names": captions.region_names(run, layout, at, names),
    }


def _packed(values: np.ndarray) -> list[str]:
    """In the narrowest kind of array that holds the values exactly."""
    with np.errstate(over="ignore", invalid="ignore"):
        kind = next((kind for kind in ("i1", "i2", "i4", "f4") if (values.astype(kind) == values).all()), "f8")
    return [kind, base64.b64encode(np.ascontiguousarray(values, f"<{kind}").tobytes()).decode()]
