"""The one-mode projection: rows of a person and an event become links between people who share an event."""

from dataclasses import replace

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Edges, Floats, Ints, ranges
from incrse.base.errors import InputError
from incrse.base.words import count_of
from incrse.graph.boundaries import Boundaries
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.lifetimes import first_snapshots, lifetimes
from incrse.graph.options import Cutting


def project(events: Events, cuts: Boundaries, cutting: Cutting, name: str, report: ImportReport) -> Events:
    """In each span, an event of n people gives each pair of them 1 / (n − 1), from when both have come."""
    kept, shared = ("source", "target") if cutting.project == "source" else ("target", "source")
    if events.both_ways is not None and events.both_ways.any():
        events = _from_side_to_side(events, name)
    rows, span, time = _in_each_span(events, cuts, cutting, name, report)
    u, v, _ = events.edges.take(rows)
    person, event = (u, v) if kept == "source" else (v, u)
    order = np.lexsort((time, person, event, span))
    order = order[_starts(span[order], event[order], person[order])]
    person, time = person[order], time[order]
    begins = np.flatnonzero(_starts(span[order], event[order]))
    sizes = np.diff(begins, append=len(order))
    partners = np.repeat(begins + sizes, sizes) - np.arange(len(order)) - 1
    limits.check_rows(name, partners.sum(), f"pairs with --project, where one {shared} has {sizes.max(initial=0):,}")
    if not partners.any():
        raise InputError(f"{name}: no two {kept}s share a {shared} within a span, so --project {kept} makes no links.")

    one, other = np.repeat(np.arange(len(order)), partners), ranges(np.arange(len(order)) + 1, partners)
    links = Edges(person[one], person[other], 1 / (np.repeat(sizes, sizes)[one] - 1))
    alone = int(np.count_nonzero(sizes == 1))
    report.remark(
        f"--project {kept} made {count_of(len(one), 'link')} between {kept}s, "
        f"from {count_of(len(sizes) - alone, f'shared {shared}')}, counted once in each span."
        + f" Another {alone:,} had one {kept}, and made none." * bool(alone)
        + " Rows count alike whatever they weigh, if that is above 0." * bool((events.edges.weight != 1).any())
    )
    times = None if events.time is None else np.maximum(time[one], time[other])
    ends = times if events.end is not None or events.removes is not None else None
    return Events(events.nodes, links, True, times, events.clock, ends, labels=events.labels)


def suggest_projection(events: Events, report: ImportReport) -> None:
    """Names the option where the two ends are of two kinds."""
    if events.both_ways is not None and events.both_ways.any():
        return
    if _are_apart(events) and all(len(ends) > np.count_nonzero(np.bincount(ends)) > 1 for ends in events.edges[:2]):
        report.remark(
            "No node is both a source and a target. To link the sources that share a target, such as people who "
            "share an event, use --project source; the other way round, --project target."
        )


def _from_side_to_side(events: Events, name: str) -> Events:
    """Undirected edges, turned to start at side 0 where the nodes say which side they are on, as in networkx."""
    sides, (u, v, weight) = events.attributes.get("bipartite", {}), events.edges
    second = np.array([sides.get(node) == "1" for node in events.nodes], bool)
    if (second[u] != second[v]).all():
        return replace(events, edges=Edges(np.where(second[u], v, u), np.where(second[u], u, v), weight))
    if not _are_apart(events):
        raise InputError(
            f"{name}: these edges have no direction, so --project cannot tell sources from targets. Give a table "
            'with a column for each kind of node, or give the nodes an attribute "bipartite" of 0 or 1.'
        )
    return events


def _are_apart(events: Events) -> bool:
    is_source = np.zeros(len(events.nodes), bool)
    is_source[events.edges.u] = True
    return not is_source[events.edges.v].any()


def _in_each_span(
    events: Events, cuts: Boundaries, cutting: Cutting, name: str, report: ImportReport
) -> tuple[Ints, Ints, Floats]:
    """Each row once for every span in which it falls or lasts: the row, the span, and its first moment in that."""
    counts = events.edges.weight > 0
    if events.time is None or (events.end is None and events.removes is None):
        rows = np.flatnonzero(counts)
        return (
            rows,
            first_snapshots(events, cuts)[rows],
            np.zeros(len(rows)) if events.time is None else events.time[rows],
        )
    plain = replace(cutting, window=None, half_life=None, hindsight=False, project=None, directed=True)
    first, last = lifetimes(events, cuts, plain, report)
    lasts = np.maximum(last - first, 0) * (counts if events.removes is None else counts & ~events.removes)
    limits.check_rows(name, lasts.sum(), "rows, with --project counting each in every span that it lasts")
    rows, span = np.repeat(np.arange(len(lasts)), lasts), ranges(first, lasts)
    return rows, span, np.maximum(events.time[rows], cuts.openings[span])


def _starts(*columns: Ints) -> np.ndarray:
    """Which rows of sorted columns differ from the row before."""
    return np.logical_or.reduce([np.diff(column, prepend=-1) != 0 for column in columns])
