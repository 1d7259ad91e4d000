"""What each command does."""

import dataclasses
import re
import statistics
from argparse import Namespace
from pathlib import Path

import incrse
from incrse.base.choices import GENERATED_EXPERIMENTS
from incrse.base.errors import InputError
from incrse.base.formula_guard import with_line_feeds
from incrse.base.words import count_of
from incrse.cli.inputs import READING
from incrse.cli.options import TRACKING, as_flags, given, refuse, tracking_options
from incrse.cli.output import print_report, print_table, progress, remark, write
from incrse.cli.running import discovered, graph_of, saved_run, tracked
from incrse.debugging.diagnosis import first_troubled
from incrse.directed.tracking import left_out, unsettled
from incrse.discovery.explanation import explain
from incrse.export.saving import check_name, render
from incrse.export.tables import table_of
from incrse.graph.dynamic import DynamicGraph
from incrse.reading.unpacking import open_files
from incrse.runs.run import Run

_LATER_COLUMNS = ["general_lower", "general_upper"]  # they follow nmi and ari, whose places scripts rely on


def run(arguments: Namespace) -> None:
    _check_outputs(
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
    _remark_on_settings(arguments, result)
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


def _remark_on_settings(arguments: Namespace, result: Run) -> None:
    """Those that the user did not give in so many words."""
    if result.choice is not None:
        options = result.choice.attrs["load"] | result.choice.attrs["track"]
        for sentence in explain(result)[:-1]:  # the last has the settings as Python
            remark(sentence.replace("coarseness=", "--coarseness "))
        if not (arguments.sample and result.choice.attrs["load"]):  # a sample takes no flags for cutting
            remark(f"To repeat it: {as_flags(options | given(arguments, 'fixed', 'partition'))}")
    if arguments.k is not None:
        typical = statistics.median([step.communities for step in result.steps if step.edges] or [0])
        remark(
            f"--k {arguments.k} picked --coarseness {result.coarseness:g}. Groups in a typical snapshot: {typical:g}."
        )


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


def diagnose(arguments: Namespace) -> None:
    _check_outputs(arguments, [(incrse.Case, arguments.save)])
    graph = result = None
    if _is_case_file(arguments.files):
        refuse(arguments, "for a case file", *READING, "initial", "height", "threshold", "snapshot", "k", "fixed")
        case = incrse.Case.load(arguments.files[0])
        case = dataclasses.replace(case, _settings=dataclasses.replace(case._settings, **tracking_options(arguments)))
    else:
        saved = saved_run(arguments)
        graph = graph_of(arguments, saved)
        result = tracked(arguments, graph, saved)
        case = incrse.Case.from_run(
            result, first_troubled(result) if arguments.snapshot is None else arguments.snapshot
        )
    diagnosis = incrse.diagnose(case)
    write(f"{case._graph.name}\n{diagnosis}\n")
    if len(table := diagnosis.iterations()):
        write("\n" + table.to_string(index=False, float_format="{:.6f}".format) + "\n")
    print_report(graph)
    if result is not None:
        _remark_on_settings(arguments, result)
    if arguments.save:
        incrse.save(case, arguments.save)


def _is_case_file(paths: list[str]) -> bool:
    """Graphs come as JSON too."""
    if len(paths) != 1 or not paths[0].lower().endswith((".json", ".json.gz")):
        return False
    return re.search(rb'"format"\s*:\s*"incrse case"', open_files(paths)[0].content) is not None


def follow(arguments: Namespace) -> None:
    from incrse.cli.follow import follow_table

    follow_table(arguments)


def generate(arguments: Namespace) -> None:
    _check_outputs(arguments, [(incrse.DynamicGraph, arguments.save)])
    graph = incrse.generate(arguments.name, size=arguments.size, seed=arguments.seed, progress=progress())
    if arguments.save:
        incrse.save(graph, arguments.save)
    else:
        write(with_line_feeds(render(graph, ".csv").decode("utf-8-sig")))
    remark(repr(graph).strip("<>"))


def experiment(arguments: Namespace) -> None:
    work, options = (
        getattr(incrse.experiments, arguments.name),
        given(arguments, "preset", "seed", "initial", "methods"),
    )
    if arguments.name != "baselines":
        refuse(arguments, f"for {arguments.name}", "methods")
    if arguments.name in GENERATED_EXPERIMENTS:
        refuse(
            arguments,
            f"for {arguments.name}, which makes its own graphs",
            "files",
            "sample",
            "initial",
            *READING,
        )
        print_table(work(**options, progress=progress()))
        return
    if not arguments.files and not arguments.sample:
        arguments.sample = "drift"
        remark("No FILE was given, so this runs on the sample drift.")
    graph = graph_of(arguments)
    table = work(graph, **options, progress=progress())
    print_table(table, graph)
    if (covered := table.attrs["snapshots"]) < len(graph):
        remark(f"The quick preset covers the first {covered} of {len(graph)} snapshots; --preset paper covers all.")


def _check_outputs(arguments: Namespace, outputs: list[tuple[type, str | None]]) -> None:
    """Before the work, not after it."""
    inputs = [*getattr(arguments, "files", ()), *given(arguments, "partition", "groups", "fixed").values()]
    taken = {Path(path).resolve() for path in inputs}
    for kind, path in outputs:
        if path is not None:
            check_name(kind, Path(path))
            if Path(path).resolve() in taken:
                raise InputError(f"{path} is already an input or an output of this command; save under another name.")
            taken.add(Path(path).resolve())
