"""`incrse.discover`: from data to a run, with the settings that the data itself chooses."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.progress import Progress, Reporter, reporting
from incrse.discovery.choice import SearchResult, choice_table
from incrse.discovery.halving import COARSENESSES, Partitioner, Scan, SuccessiveHalving, top_levels
from incrse.discovery.options import Options
from incrse.discovery.search_space import search_space
from incrse.discovery.spans import cuts_to_try
from incrse.engine.engine import warm_up
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.options import Cutting
from incrse.reading.dispatch import ParsedInput, read
from incrse.reading.load import build_graph, warn_of_doubts
from incrse.reading.node_metadata import with_partition_and_groups
from incrse.reading.options import ReadOptions
from incrse.runs.run import Run, median_group_count, track
from incrse.static.tree import Tree

_CHOOSING = 0.8  # of the progress bar


def discover(data: Any, *, hindsight: bool = True, seed: int = 0, progress: Progress = False, **options: Any) -> Run:
    """Find the groups in some data and follow them through time, with no settings to give.

    `data` is whatever `load` takes, or a loaded graph. The span of a snapshot, the memory (a half-life or a window),
    whether weights count, the coarseness and the height are those whose groups best predict edges that they were not
    shown. Any option of `load` or `track` that is given is kept, and only the rest is chosen. Known groups are never
    looked at. With `hindsight`, later spans count in a snapshot as earlier ones do.

    The run's `choice` lists the candidates with their held-out bits.

    >>> import networkx as nx
    >>> len(discover(nx.ring_of_cliques(3, 20)).communities())
    3
    """
    given = Options(options, seed)
    if isinstance(data, DynamicGraph):
        run = _discover_graph(data, given, hindsight, progress)
    else:
        run = _discover(
            read(data, ReadOptions(**given.read_options, two_mode="project" in given)), given, hindsight, progress
        )
    if not isinstance(data, DynamicGraph) or given.loading:  # otherwise `load` has warned already
        warn_of_doubts(run.graph, stacklevel=2)
    return run


def _discover_graph(graph: DynamicGraph, given: Options, hindsight: bool, progress: Progress) -> Run:
    """A loaded graph keeps its snapshots unless others are asked for. If it has its rows, its memory is chosen too."""
    if given.read_options:
        raise InputError(
            f"This graph has been read already, so {min(given.read_options)}= cannot be used. Give it to load."
        )
    parsed, cutting = graph.origin or (None, Cutting())
    if parsed is None or "project" in given:
        none = graph.batch(0).take(slice(0))
        events = Events(graph.nodes, none, time=none.weight, labels=graph.labels, stored=graph)
        parsed = ParsedInput(graph.name, events, graph.report or ImportReport())
        return _discover(parsed, given, hindsight, progress, graph)
    if given.keys() & {"every", "snapshots", "equal_events"}:
        cutting = replace(cutting, every=None, snapshots=None, equal_events=False)
    as_loaded = {name: value for name, value in asdict(cutting).items() if value is not False}
    return _discover(parsed, Options(as_loaded | given, given.seed), hindsight, progress, graph)


def _discover(
    parsed: ParsedInput, given: Options, hindsight: bool, progress: Progress, loaded: DynamicGraph | None = None
) -> Run:
    """`loaded` is the graph that was given in the place of its data."""
    stored = parsed.events.stored
    if stored is not None and isinstance(stored.partition, Tree) and "partition" not in given:
        given.setdefault("height", stored.partition.height)
    cuts = [{}] if loaded else cuts_to_try(parsed.events, given.cutting())
    with reporting(progress) as report:
        warm_up("adaptive", lambda _, doing: report(0.0, doing))
        result = search_cuts(parsed, given, cuts, hindsight, lambda done, doing: report(done * _CHOOSING, doing))

        report(_CHOOSING, "cutting the graph")
        if "weights" in result.options:
            parsed = _reweighed(parsed, result.chosen.scan.weighted)
        graph = build_graph(parsed, given.cutting(result.options))
        if loaded and stored is None:
            graph.name, graph.partition = loaded.name, loaded.partition
            loaded.pass_on_nodes(graph, np.arange(len(graph)) if graph.labels == loaded.labels else None)
        graph = with_partition_and_groups(
            graph, None if given.tree else given.get("partition"), given.get("groups"), given.get("encoding")
        )
        if loaded and loaded.report is None:  # it was generated, and never imported
            graph.report = None
        run, result = _track(
            graph, result, given, lambda done, doing: report(_CHOOSING + done * (1 - _CHOOSING), doing)
        )
    data = "data" if loaded is None else "rows" if stored is None else "graph"
    run.choice = choice_table(result, given, data)
    return run


def _track(graph: DynamicGraph, result: SearchResult, given: Options, report: Reporter) -> tuple[Run, SearchResult]:
    """The run at the chosen settings, or at a lower coarseness if there a dense graph stays all one group."""
    run = track(graph, given.tree, **result.settings(given), progress=report)
    if median_group_count(run.steps) == 1 and "k" not in given and (finer := result.next_finer()):
        return _track(graph, finer, given, lambda *_: report(1.0, "trying more groups"))
    return run, result


def search_cuts(
    parsed: ParsedInput,
    given: Options,
    cuts: list[dict[str, Any]],
    hindsight: bool,
    report: Reporter,
    partitioner: Partitioner = top_levels,
) -> SearchResult:
    """The search on the first cut, or on a finer one that does clearly better."""

    def search_on(cut: dict[str, Any], report: Reporter) -> SearchResult:
        space = search_space(parsed, given, given.cutting(cut), hindsight, given.seed)
        if space is None:
            raise InputError(f"{parsed.name}: there are no edges in which to find groups.")
        search, height = SuccessiveHalving(space.table, report, partitioner), given.tracking.get("height")
        scans = [Scan(each, weighted, height or 2) for each in space.memories for weighted in space.weighings]
        candidate = search.run(scans, [float(given["coarseness"])] if "coarseness" in given else COARSENESSES)
        candidate = candidate if height or "k" in given else search.try_deeper(candidate)
        return SearchResult(cut, space, search, candidate, search.z_score(candidate))

    best = search_on(cuts[0], report)
    for cut in cuts[1:]:
        if not best.wants_finer:
            break
        finer = search_on(cut, lambda *_: report(1.0, "trying shorter spans"))
        if finer.beats(best):
            best = finer
        elif best.predicts:
            break
    return best


def _reweighed(parsed: ParsedInput, weighted: bool) -> ParsedInput:
    """What `weights="count"` or `weights="none"` would have read."""
    remark = "Each row counts as a weight of 1" if weighted else "The weights are ignored"
    report = replace(parsed.report, remarks=[*parsed.report.remarks, f"{remark}, as chosen for this data."])
    return replace(parsed, events=replace(parsed.events, weighted=weighted), report=report)
