"""`incrse.discover`: from data to a run, with the settings that the data itself chooses."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.progress import Progress, Report, reporting
from incrse.discovery.choice import Outcome, choice_table
from incrse.discovery.menu import menu_for
from incrse.discovery.race import COARSENESSES, Candidate, Grouper, Pick, Race, top_levels
from incrse.discovery.spans import cuts_to_try
from incrse.engine.settings import Settings
from incrse.engine.stepper import warm_up
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.options import Cutting
from incrse.reading.annotating import annotate
from incrse.reading.loading import build, load, warn_of_doubts
from incrse.reading.options import Reading
from incrse.reading.sources import Source, read
from incrse.runs.run import Run, track
from incrse.static.tree import Tree

_FINER_LEAD = 1.25  # a finer cut must give this many times the bits; its spans are more alike, which gives some anyway
_CHOOSING = 0.8  # of the progress bar


def _keywords(function: Callable[..., Any]) -> dict[str, Any]:
    return {name: each.default for name, each in list(inspect.signature(function).parameters.items())[1:]}


_OF_LOAD, _OF_TRACK = _keywords(load), _keywords(track)
_OF_CUTTING = {each.name for each in fields(Cutting)}
_OF_READING = {each.name for each in fields(Reading)}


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
    options = _given(options)
    if isinstance(data, DynamicGraph):
        return _discover_graph(data, hindsight, seed, progress, options)
    reading = Reading(**_among(options, _OF_READING), two_mode="project" in options)
    run = discover_source(read(data, reading), hindsight=hindsight, seed=seed, progress=progress, **options)
    warn_of_doubts(run.graph, stacklevel=2)
    return run


def discover_source(
    source: Source, /, *, hindsight: bool = True, seed: int = 0, progress: Progress = False, **options: Any
) -> Run:
    """`discover`, for data that has been read. Options of reading are only noted as given."""
    options = _given(options)
    return _discover(source, options, [{}] if _is_cut(options) else None, hindsight, seed, progress, lambda graph: None)


def _discover_graph(
    graph: DynamicGraph, hindsight: bool, seed: int, progress: Progress, options: dict[str, Any]
) -> Run:
    """A loaded graph keeps its snapshots. If it only piles up and still has its rows, its memory is chosen too."""
    if unusable := options.keys() & _OF_READING:
        raise InputError(f"This graph has been read already, so {min(unusable)}= cannot be used. Give it to load.")
    source, cutting = graph.origin or (None, Cutting())
    if source is None or cutting.largest_component or cutting.nearest or _is_cut(options):
        none = graph.batch(0).take(slice(0))
        events = Events(graph.nodes, none, time=none.weight, labels=graph.labels, stored=graph)
        source = Source(graph.name, events, graph.report or ImportReport())
        return _discover(source, options, [{}], hindsight, seed, progress, lambda graph: None)
    options = _given(asdict(cutting) | {"hindsight": False}) | options
    return _discover(source, options, [{}], hindsight, seed, progress, lambda twin: _pass_on(graph, twin))


def _discover(
    source: Source,
    options: dict[str, Any],
    cuts: list[dict[str, Any]] | None,
    hindsight: bool,
    seed: int,
    progress: Progress,
    finish: Callable[[DynamicGraph], None],
) -> Run:
    tracking = {"strategy": "adaptive", "seed": seed} | _among(options, _OF_TRACK.keys() - {"partition"})
    if isinstance(options.get("partition"), Tree):
        tracking.setdefault("height", options["partition"].height)
    Settings(**_among(tracking, {each.name for each in fields(Settings)} - {"fixed"}))  # fail before the long search
    with reporting(progress) as report:
        warm_up("adaptive", lambda _, doing: report(0.0, doing))
        outcome = choose(
            source, options | tracking, cuts, hindsight, lambda done, doing: report(done * _CHOOSING, doing)
        )
        pick = outcome.best if outcome.predicts else _plainest(outcome)
        chosen = outcome.cut | pick.candidate.memory.options | outcome.menu.weighings[pick.candidate.weighted]
        loading = chosen | _among(options, _OF_LOAD.keys() - {"partition", "groups"})
        tracking = (
            {"height": pick.candidate.height} | ({} if "k" in options else {"coarseness": pick.coarseness}) | tracking
        )

        report(_CHOOSING, "cutting the graph")
        if "weights" in chosen:
            source = replace(source, events=replace(source.events, weighted=pick.candidate.weighted))
        graph = build(source, Cutting(**_among(loading, _OF_CUTTING)))
        finish(graph)
        tree = options["partition"] if isinstance(options.get("partition"), Tree) else None
        graph = annotate(
            graph, None if tree else options.get("partition"), options.get("groups"), options.get("encoding")
        )
        run = track(
            graph, tree, **tracking, progress=lambda done, doing: report(_CHOOSING + done * (1 - _CHOOSING), doing)
        )
    run.choice = choice_table(outcome, pick, _plain(loading), _plain(tracking))
    run.choice.attrs["given"] = sorted(options)
    return run


def choose(
    source: Source,
    options: dict[str, Any],
    cuts: list[dict[str, Any]] | None,
    hindsight: bool,
    report: Report,
    grouper: Grouper = top_levels,
) -> Outcome:
    """The race on the first cut. Finer cuts are tried for as long as the shortest memory wins, or nothing predicts."""
    best: Outcome | None = None
    for cut in cuts or cuts_to_try(source.events):
        cutting = Cutting(**(cut | _among(options, _OF_CUTTING)))
        menu = menu_for(source, options, cutting, hindsight, options["seed"])
        if menu is None:
            raise InputError(f"{source.name}: there are no edges in which to find groups.")
        race = Race(menu.table, report if best is None else lambda _, doing: report(1.0, doing), grouper)
        height = options.get("height", 2)
        coarsenesses = [float(options["coarseness"])] if "coarseness" in options else COARSENESSES
        pick = race.run(
            [Candidate(each, weighted, height) for each in menu.memories for weighted in menu.weighings], coarsenesses
        )
        if "height" not in options:
            pick = race.try_deeper(pick)
        outcome = Outcome(cut, menu, race, pick, race.strength(pick))
        if best is None or (
            outcome.predicts and (not best.predicts or pick.bits.mean() > _FINER_LEAD * best.best.bits.mean())
        ):
            best = outcome
        elif best.predicts:
            break
        if best.predicts and (len(menu.memories) == 1 or pick.candidate.memory not in menu.memories[:2]):
            break
    assert best is not None
    return best


def _plainest(outcome: Outcome) -> Pick:
    """Where nothing predicts: the longest memory, the weights as they came, and the coarseness nearest to 0."""
    longest = outcome.menu.memories[-1]
    candidate = next(each for each in outcome.race.candidates if each.memory is longest)
    return Pick(candidate, min(candidate.bits, key=abs))


def _given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that say something. None says nothing, and neither does a default of `load`, but for skip_empty."""
    if unknown := options.keys() - _OF_LOAD.keys() - _OF_TRACK.keys():
        raise InputError(f"discover has no option {min(unknown)!r}. It takes those of load and track.")
    silent = {name: default for name, default in _OF_LOAD.items() if name != "skip_empty"}
    return {
        name: value
        for name, value in options.items()
        if value is not None and not (name in silent and type(value) is type(silent[name]) and value == silent[name])
    }


def _is_cut(options: dict[str, Any]) -> bool:
    return Cutting(**_among(options, _OF_CUTTING)).moves_cuts


def _among(options: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}


def _plain(value: Any) -> Any:
    """Options as JSON can hold them. Fixed nodes are left out, since the run itself has them."""
    if isinstance(value, dict):
        return {str(name): _plain(each) for name, each in value.items() if name != "fixed"}
    if isinstance(value, list | tuple | set):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    return value if isinstance(value, str | int | float) else str(value)


def _pass_on(graph: DynamicGraph, twin: DynamicGraph) -> None:
    """Give what is known of a graph's nodes to one that has the same snapshots, and its nodes or fewer."""
    column = {node: number for number, node in enumerate(graph.nodes)}
    nodes, snapshots = np.array([column[node] for node in twin.nodes], int), np.arange(len(graph))
    twin.name, twin.partition = graph.name, graph.partition
    twin.groups = graph.groups and graph.groups.take(snapshots, nodes)
    twin.groupings = {title: groups.take(snapshots, nodes) for title, groups in graph.groupings.items()}
    twin.display = graph.display and [graph.display[number] for number in nodes]
