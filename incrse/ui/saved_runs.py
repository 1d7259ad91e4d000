"""A saved run among a visitor's files."""

from collections.abc import Sequence

from incrse.base.errors import InputError
from incrse.reading.unpacking import File, is_archive
from incrse.runs.run import Run
from incrse.ui.datasets import Call, Dataset


def is_saved(files: Sequence[File]) -> bool:
    return any(file.name.lower().endswith(".incrse") or is_archive(file.content) for file in files)


def saved_run(files: Sequence[File]) -> Dataset:
    if len(files) > 1:
        raise InputError("A saved run holds all its snapshots: give it alone, without other files.")
    run = Run.load(files[0])
    about = "A saved run, shown as it was computed. If you change a setting, its graph is tracked afresh."
    return Dataset(run.graph, about, call=Call("Run.load", (files[0].name,)), run=run)
