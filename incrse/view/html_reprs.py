"""The `_repr_html_` of a run, a diagnosis, a case, a tree and a dynamic graph, which a notebook shows."""

from collections.abc import Hashable
from html import escape
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.words import count_of, shortened
from incrse.debugging.case import Case
from incrse.debugging.diagnosis import Diagnosis, diagnose
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import BLUE, GREEN, GREY, PALETTE, RED, shade, translucent
from incrse.runs.run import Run
from incrse.static.tree import Tree
from incrse.view.assets import web_file
from incrse.view.debugger import debugger_data
from incrse.view.document import iframe, page, player_data, title_of

_LEAST_SHARE = 0.004  # of the nodes; the smaller groups of one parent share a box
_MOST_BARS = 120


def run_html(run: Run) -> str:
    try:
        return iframe(page(title_of(run), player_data(run)), "incrse player", "640px")
    except InputError as error:
        return f"<pre>{escape(repr(run))}</pre><p>{escape(str(error))}</p>"


def step_html(subject: Diagnosis | Case) -> str:
    diagnosis = subject if isinstance(subject, Diagnosis) else diagnose(subject)
    text = page(diagnosis._trace.run.graph.name, debugger_data(diagnosis), around="debugger")
    return iframe(text, "incrse debugger", "720px")


def tree_html(tree: Tree) -> str:
    """An icicle: a row for each level, in which a group is as wide as it has nodes."""
    nodes = list(tree.levels[0])
    sizes = (count_of(len(set(level.values())), "group") + f" on level {at}" for at, level in enumerate(tree.levels))
    bits = "" if tree.entropy is None else f", {tree.entropy:.4f} bits"
    return _summary(
        f"<p><b>A tree of height {tree.height}{bits}.</b> {count_of(len(nodes), 'node')} in {', '.join(sizes)}.</p>"
        f"{_boxes(tree, nodes, 0, None)}<p><small>Point at a group for its members; to_frame() lists all.</small></p>"
    )


def graph_html(graph: DynamicGraph) -> str:
    """Its sizes, what the import warned of, and the edges over time."""
    _, start, end = graph.spells()
    edges = np.cumsum(np.bincount(start, minlength=len(graph) + 1) - np.bincount(end, minlength=len(graph) + 1))[:-1]
    removed = np.array([np.count_nonzero(graph.batch(at).weight == 0) for at in range(len(graph))])
    added, kind = np.diff(edges, prepend=edges[0]) + removed, "arcs" if graph.directed else "edges"
    facts = [count_of(len(graph), "snapshot"), count_of(len(graph.nodes), "node")]
    facts += ["weights that fade"] * (graph.ages is not None) + ["a partition"] * (graph.partition is not None)
    facts += [count_of(len(graph.groups.names), "known group")] if graph.groups else []
    warnings = graph.report.warnings if graph.report else []
    return _summary(
        f"<p><b>{escape(graph.name)}</b>: {', '.join(facts)}.</p>"
        + "".join(f'<p class="warning">{escape(str(warning))}</p>' for warning in warnings)
        + _bars(kind, edges, graph.labels, BLUE)
        + "".join(
            _bars(f"{kind} {what}", counts, graph.labels, colour)
            for what, counts, colour in (("added", added, GREEN), ("removed", removed, RED))
            if counts.any()
        )
        + f'<div class="ends"><small>{escape(graph.labels[0])}</small><small>{escape(graph.labels[-1])}</small></div>'
    )


def _summary(body: str) -> str:
    """The other two classes keep a notebook from typesetting names that hold dollar signs."""
    style = web_file("summary.css")
    return f'<style>{style}</style><div class="incrse-summary tex2jax_ignore mathjax_ignore">{body}</div>'


def _boxes(tree: Tree, nodes: list[Hashable], level: int, above: str | None) -> str:
    if level == len(tree.levels):
        return ""
    groups: dict[Any, list[Hashable]] = {}
    for node in nodes:
        groups.setdefault(tree.levels[level][node], []).append(node)
    large = [group for group in groups if len(groups[group]) >= _LEAST_SHARE * len(tree.levels[0])]
    boxes = []
    for rank, group in enumerate(sorted(large, key=lambda group: -len(groups[group]))):
        members, colour = groups.pop(group), shade(above, rank, 0.8) if above else PALETTE[rank % len(PALETTE)]
        names = ", ".join(shortened(str(node), 24) for node in members[:20]) + ", …" * (len(members) > 20)
        heading = f"{shortened(str(group), 40)} ({len(members):,})"
        tip = f"Group {group} of level {level}, with {count_of(len(members), 'node')}: {names}"
        boxes.append(_box(len(members), colour, heading, names, tip, _boxes(tree, members, level + 1, colour)))
    if rest := sum(map(len, groups.values())):
        words = count_of(len(groups), "small group")
        boxes.append(_box(rest, above or GREY, "…", words, f"{words}, with {count_of(rest, 'node')}", ""))
    return f'<div class="groups">{"".join(boxes)}</div>'


def _box(size: int, colour: str, heading: str, line: str, tip: str, inside: str) -> str:
    return (
        f'<div style="flex: {size}"><div class="group" style="background: {translucent(colour, 0.45)}" '
        f'title="{escape(tip)}"><b>{escape(heading)}</b><br>{escape(line)}</div>{inside}</div>'
    )


def _bars(what: str, counts: np.ndarray, labels: list[str], colour: str) -> str:
    """Of many snapshots, each bar shows the highest of a stretch."""
    stretches = np.array_split(np.arange(len(counts)), min(len(counts), _MOST_BARS))
    bars = "".join(
        f'<i style="height: {counts[at] / (counts.max() or 1):.1%}; background: {colour}" '
        f'title="Snapshot {at} ({escape(labels[at])}): {counts[at]:,} {what}"></i>'
        for at in (stretch[counts[stretch].argmax()] for stretch in stretches)
    )
    return f'<small>{what.capitalize()}: {counts.min():,} to {counts.max():,}</small><div class="bars">{bars}</div>'
