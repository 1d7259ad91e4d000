"""The graph and the run that a command's FILE and flags ask for."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

import incrse
from incrse.base.compiling import interpreting
from incrse.base.errors import InputError
from incrse.cli.options import READING, as_flags, given, refuse, tracking_options
from incrse.cli.output import progress, remark
from incrse.discovery.explanation import explain
from incrse.graph.dynamic import DynamicGraph
from incrse.reading.dispatch import read
from incrse.reading.load import split_options
from incrse.reading.magic_bytes import is_incrse_archive
from incrse.runs.recording import settings_of
from incrse.runs.run import Run, median_group_count
from incrse.runs.uncompiled import track_uncompiled
from incrse.storage.archive import SUFFIX

_BUT_HINDSIGHT = [name for name in READING if name != "hindsight"]


def saved_run(arguments: Namespace) -> Run | None:
    """The run in FILE, if it is a saved one, by its name or by how it begins."""
    if len(arguments.files) != 1:
        return None
    path, is_saved = Path(arguments.files[0]), False
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            is_saved = is_incrse_archive(file.read(100))
    return Run.load(path) if is_saved or path.name.lower().removesuffix(".gz").endswith(SUFFIX) else None


@interpreting()
def graph_of(arguments: Namespace, saved: Run | None = None, directed: bool = False) -> DynamicGraph:
    _check_input(arguments, saved)
    options = given(arguments, *(READING if arguments.hindsight else _BUT_HINDSIGHT))
    if arguments.sample:
        refuse(arguments, "with --sample", *options)
        return incrse.sample(arguments.sample, directed=directed)
    if saved is not None and not directed and not options:
        return saved.graph
    return incrse.load(arguments.files, directed=directed, **options)


def tracked(arguments: Namespace, graph: DynamicGraph, saved: Run | None) -> Run:
    """A saved run stays as it is, unless flags ask for another. That keeps the settings that they do not name."""
    options = tracking_options(arguments, graph.nodes)
    if saved is not None:
        if graph is saved.graph and not options:
            return saved
        starts_anew = options.keys() & {"initial", "seed", "height", "coarseness", "k", "fixed"}
        if graph is saved.graph and saved.steps[0].edges and not starts_anew:
            options["partition"] = saved.tree(0)
        options = vars(settings_of(saved)) | ({"coarseness": 0.0} if "k" in options else {}) | options
    may_hurry = arguments.command == "run" and not arguments.save  # a saved run would keep its seconds
    if may_hurry and (run := track_uncompiled(graph, **options, progress=progress())):
        remark("This ran uncompiled, so its seconds are not the engine's. A larger graph, or --save, compiles it.")
        return run
    return incrse.track(graph, **options, progress=progress())


def discovered(arguments: Namespace, saved: Run | None) -> Run:
    """The flags that were given are kept, and the data chooses the rest."""
    _check_input(arguments, saved)
    if arguments.sample:
        refuse(arguments, "with --sample", *_BUT_HINDSIGHT)
    graph = incrse.sample(arguments.sample) if arguments.sample else saved and saved.graph
    nodes = graph.nodes if graph else []
    if arguments.fixed and not graph:
        nodes = read(arguments.files, split_options(given(arguments, *_BUT_HINDSIGHT))[0]).events.nodes
    options = given(arguments, *READING) | tracking_options(arguments, nodes)
    return incrse.discover(graph or arguments.files, **options, progress=progress())


def remark_on_settings(arguments: Namespace, result: Run) -> None:
    """Say which settings were chosen by --auto or picked by --k."""
    if result.choice is not None:
        options = result.choice.attrs["load"] | result.choice.attrs["track"]
        for sentence in explain(result)[:-1]:  # the last has the settings as Python
            remark(sentence.replace("coarseness=", "--coarseness "))
        if not (arguments.sample and result.choice.attrs["load"]):  # a sample takes no flags for cutting
            remark(f"To repeat it: {as_flags(options | given(arguments, 'fixed', 'partition'))}")
    if arguments.k is not None:
        typical = median_group_count(result.steps)
        remark(
            f"--k {arguments.k} picked --coarseness {result.coarseness:g}. Groups in a typical snapshot: {typical:g}."
        )


def _check_input(arguments: Namespace, saved: Run | None) -> None:
    if bool(arguments.files) == bool(arguments.sample):
        raise InputError("Give a FILE, or a built-in graph with --sample, but not both.")
    if arguments.hindsight is False and saved is not None and saved.graph.without_hindsight is not None:
        raise InputError(f"{arguments.files[0]} was saved with hindsight. Give --no-hindsight with its table instead.")
