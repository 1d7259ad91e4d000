"""What each command does."""

import dataclasses
import sys
import time
import warnings
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

import incrse
from incrse.base.choices import GENERATED_EXPERIMENTS
from incrse.base.errors import InputError
from incrse.base.progress import Progress
from incrse.base.words import count_of
from incrse.cli.inputs import READING
from incrse.debugging.diagnosis import first_troubled
from incrse.directed.tracking import left_out, unsettled
from incrse.export.saving import check_name, render
from incrse.export.tables import guarded, table_of
from incrse.graph.import_report import ReadingWarning
from incrse.reading.files import is_archive
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.storage.archive import SUFFIX

_TRACKING = ("strategy", "initial", "max_iterations", "wake", "seed", "height", "threshold", "coarseness")
_LATER_COLUMNS = ["general_lower", "general_upper"]  # they follow nmi and ari, whose places scripts rely on


def run(arguments: Namespace) -> None:
    _check_outputs(
        arguments,
        [(Run, path) for path in arguments.save] + [(incrse.DynamicGraph, arguments.save_events)],
    )
    if arguments.directed:
        undirected_only = ("strategy", "initial", "wake", "height", "threshold", "partition", "save", "table", "level")
        _refuse(arguments, "with --directed", *undirected_only)
    else:
        _refuse(arguments, "without --directed", "method", "teleport")
    if arguments.table != "memberships" and not any(".xlsx" in path.lower() for path in arguments.save):
        _refuse(arguments, "without --table memberships", "level")
    saved = _saved_run(arguments)
    graph = _graph(arguments, arguments.directed, saved)
    graph.position(arguments.snapshot)
    if arguments.save_events:
        incrse.save(graph, arguments.save_events)
    if arguments.directed:
        _run_directed(graph, arguments)
        return
    result = _tracked(arguments, graph, saved)
    table = table_of(result, arguments.table or "snapshots", arguments.level)
    if graph.groups is not None and arguments.table in (None, "snapshots"):
        table = table.join(incrse.evolution.agreement(result)[["nmi", "ari"]])
        table = table[[*table.columns.drop(_LATER_COLUMNS), *_LATER_COLUMNS]]
    _print(table, graph)
    for reason in dict.fromkeys(step.why_no_bounds for step in result.steps[1:] if step.why_no_bounds):
        _remark(f"Some snapshots have no bounds of the paper's, only general ones: {reason}.")
    if count := sum(step.status in ("cycle", "limit") for step in result.steps):
        _remark(f"{count_of(count, 'step')} did not converge; incrse diagnose says why.")
    for path in arguments.save:
        incrse.save(result, path, table=arguments.table, snapshot=arguments.snapshot, level=arguments.level)


def _run_directed(graph: Any, arguments: Namespace) -> None:
    table = incrse.track_directed(
        graph, **_given(arguments, "method", "teleport", "max_iterations"), progress=_progress()
    )
    _print(table, graph)
    if words := left_out(table):
        _remark(f"{words} --teleport 0.15 keeps all.")
    if words := unsettled(table):
        _remark(words)


def diagnose(arguments: Namespace) -> None:
    _check_outputs(arguments, [(incrse.Case, arguments.save)])
    if len(arguments.files) == 1 and arguments.files[0].lower().endswith((".json", ".json.gz")):
        _refuse(arguments, "for a case file", *READING, "initial", "height", "threshold", "snapshot")
        graph, case = None, incrse.Case.load(arguments.files[0])
        case = dataclasses.replace(case, _settings=dataclasses.replace(case._settings, **_given(arguments, *_TRACKING)))
    else:
        saved = _saved_run(arguments)
        graph = _graph(arguments, saved=saved)
        result = _tracked(arguments, graph, saved)
        case = incrse.Case.from_run(
            result, first_troubled(result) if arguments.snapshot is None else arguments.snapshot
        )
    diagnosis = incrse.diagnose(case)
    _write(f"{case._graph.name}\n{diagnosis}\n")
    if len(table := diagnosis.iterations()):
        _write("\n" + table.to_string(index=False, float_format="{:.6f}".format) + "\n")
    _report(graph)
    if arguments.save:
        incrse.save(case, arguments.save)


def follow(arguments: Namespace) -> None:
    from incrse.cli.follow import follow_table

    follow_table(arguments)


def generate(arguments: Namespace) -> None:
    _check_outputs(arguments, [(incrse.DynamicGraph, arguments.save)])
    graph = incrse.generate(arguments.name, size=arguments.size, seed=arguments.seed, progress=_progress())
    if arguments.save:
        incrse.save(graph, arguments.save)
    else:
        _write(render(graph, ".csv").decode("utf-8-sig").replace("\r\n", "\n"))
    _remark(repr(graph).strip("<>"))


def experiment(arguments: Namespace) -> None:
    work, options = (
        getattr(incrse.experiments, arguments.name),
        _given(arguments, "preset", "seed", "initial", "methods"),
    )
    if arguments.name != "baselines":
        _refuse(arguments, f"for {arguments.name}", "methods")
    if arguments.name in GENERATED_EXPERIMENTS:
        _refuse(
            arguments,
            f"for {arguments.name}, which makes its own graphs",
            "files",
            "sample",
            "initial",
            *READING,
        )
        _print(work(**options, progress=_progress()))
        return
    if not arguments.files and not arguments.sample:
        arguments.sample = "drift"
        _remark("No FILE was given, so this runs on the sample drift.")
    graph = _graph(arguments)
    table = work(graph, **options, progress=_progress())
    _print(table, graph)
    if (covered := table.attrs["snapshots"]) < len(graph):
        _remark(f"The quick preset covers the first {covered} of {len(graph)} snapshots; --preset paper covers all.")


def _saved_run(arguments: Namespace) -> Run | None:
    """The run in FILE, if it is a saved one, by its name or by how it begins."""
    if len(arguments.files) != 1:
        return None
    path, is_saved = Path(arguments.files[0]), False
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            is_saved = is_archive(file.read(100))
    return Run.load(path) if is_saved or path.name.lower().removesuffix(".gz").endswith(SUFFIX) else None


def _tracked(arguments: Namespace, graph: Any, saved: Run | None) -> Run:
    """A saved run stays as it is, unless flags ask for another. That keeps the settings that they do not name."""
    given = _given(arguments, *_TRACKING)
    if saved is not None:
        if graph is saved.graph and not given:
            return saved
        if graph is saved.graph and saved.steps[0].edges and not given.keys() & {"initial", "seed", "height"}:
            given["partition"] = saved.tree(0)
        given = dataclasses.asdict(settings_of(saved)) | given
    return incrse.track(graph, **given, progress=_progress())


def _graph(arguments: Namespace, directed: bool = False, saved: Run | None = None) -> Any:
    if bool(arguments.files) == bool(arguments.sample):
        raise InputError("Give a FILE, or a built-in graph with --sample, but not both.")
    if arguments.sample:
        _refuse(arguments, "with --sample", *READING)
        return incrse.sample(arguments.sample, directed=directed)
    if saved is not None and not directed and not _given(arguments, *READING):
        return saved.graph
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):  # the report has them
        return incrse.load(arguments.files, directed=directed, **_given(arguments, *READING))


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None and value != []}


def _refuse(arguments: Namespace, when: str, *names: str) -> None:
    """A flag that would do nothing is an error, not a silence."""
    for name in _given(arguments, *names):
        raise InputError(f"{'A FILE' if name == 'files' else '--' + name.replace('_', '-')} does not apply {when}.")


def _check_outputs(arguments: Namespace, outputs: list[tuple[type, str | None]]) -> None:
    """Before the work, not after it."""
    inputs = [
        *getattr(arguments, "files", ()),
        getattr(arguments, "partition", None),
        getattr(arguments, "groups", None),
    ]
    taken = {Path(path).resolve() for path in inputs if path}
    for kind, path in outputs:
        if path is not None:
            check_name(kind, Path(path))
            if Path(path).resolve() in taken:
                raise InputError(f"{path} is already an input or an output of this command; save under another name.")
            taken.add(Path(path).resolve())


def _progress() -> Progress:
    """A bar on a terminal; in a log, a line every few seconds."""
    if sys.stderr.isatty():
        return True
    last = time.monotonic()

    def log(done: float, doing: str) -> None:
        nonlocal last
        if time.monotonic() - last > 3:
            last = time.monotonic()
            _remark(f"{done:.0%} {doing}")

    return log


def _print(table: pd.DataFrame, graph: Any = None) -> None:
    _write(guarded(table).to_csv(index=False, lineterminator="\n"))
    _report(graph)


def _report(graph: Any) -> None:
    """The import report comes after the result, so that an error is the only line there is."""
    sys.stdout.flush()
    if graph is not None and graph.report is not None:
        _remark(str(graph.report))


def _write(text: str) -> None:
    sys.stdout.buffer.write(text.encode())


def _remark(text: str) -> None:
    print(text, file=sys.stderr)
