"""`incrse run`: track a graph, and print a table of the run."""

from argparse import Namespace

import incrse
from incrse.base.words import count_of
from incrse.cli.load_and_track import discovered, graph_of, remark_on_settings, saved_run, tracked
from incrse.cli.options import TRACKING, given, refuse
from incrse.cli.output import check_outputs, print_table, progress, remark
from incrse.directed.tracking import left_out, unsettled
from incrse.export.tables import table_of
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.run import Run

_LATER_COLUMNS = ["general_lower", "general_upper"]  # they follow nmi and ari, whose places scripts rely on


def main(arguments: Namespace) -> None:
    check_outputs(
        arguments,
        [(Run, path) for path in arguments.save] + [(incrse.DynamicGraph, arguments.save_events)],
    )
    if arguments.directed:
        of_groups = (name for name in TRACKING if name not in ("seed", "max_iterations"))
        refuse(arguments, "with --directed", *of_groups, "auto", "partition", "save", "table", "level")
        _run_directed(arguments)
        return
    refuse(arguments, "without --directed", "method", "teleport")
    has_levels = arguments.table in ("memberships", "confidence")
    if not has_levels and not any(".xlsx" in path.lower() for path in arguments.save):
        refuse(arguments, "without --table memberships or confidence", "level")
    saved = saved_run(arguments)
    if arguments.auto:
        result = discovered(arguments, saved)
        _use_graph(arguments, graph := result.graph)
    else:
        _use_graph(arguments, graph := graph_of(arguments, saved))
        result = tracked(arguments, graph, saved)
    table = table_of(result, arguments.table or "snapshots", arguments.level, arguments.snapshot)
    if graph.groups is not None and arguments.table in (None, "snapshots"):
        table = table.join(incrse.evolution.agreement(result)[["nmi", "ari"]])
        table = table[[*table.columns.drop(_LATER_COLUMNS), *_LATER_COLUMNS]]
    print_table(table, graph)
    _remark_on_steps(result)
    remark_on_settings(arguments, result)
    if result.choice is None:
        remark("With --auto, the data chooses the settings that find its groups best.")
    for path in arguments.save:
        incrse.save(result, path, table=arguments.table, snapshot=arguments.snapshot, level=arguments.level)


def _use_graph(arguments: Namespace, graph: DynamicGraph) -> None:
    """Check the flags that depend on it, and save it if that is asked for."""
    graph.position(arguments.snapshot)
    if arguments.save_events:
        incrse.save(graph, arguments.save_events)


def _remark_on_steps(result: Run) -> None:
    for reason in dict.fromkeys(step.why_no_bounds for step in result.steps[1:] if step.why_no_bounds):
        remark(f"Some snapshots have no bounds of the paper's, only general ones: {reason}.")
    if count := sum(step.status in ("cycle", "limit") for step in result.steps):
        remark(f"{count_of(count, 'step')} did not converge; incrse diagnose says why.")


def _run_directed(arguments: Namespace) -> None:
    _use_graph(arguments, graph := graph_of(arguments, saved_run(arguments), directed=True))
    table = incrse.track_directed(
        graph, **given(arguments, "method", "teleport", "max_iterations"), progress=progress()
    )
    print_table(table, graph)
    if words := left_out(table):
        remark(f"{words} --teleport 0.15 keeps all.")
    if words := unsettled(table):
        remark(words)
