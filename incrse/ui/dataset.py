"""A graph as the pages show it, and how one is made from a visitor's files."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from incrse.base.choices import SAMPLES
from incrse.base.errors import InputError
from incrse.base.progress import Progress
from incrse.discovery.discover import discover
from incrse.graph.dynamic import DynamicGraph
from incrse.reading.load import load
from incrse.reading.magic_bytes import is_incrse_archive
from incrse.reading.unpacking import File
from incrse.runs.run import Run

_NOT_FOR_ARCS = {"project": None, "partition": None, "groups": None, "hindsight": False}
_NO_MEMORY = {"window": None, "half_life": None, "hindsight": False}


class Call(NamedTuple):
    """A call of the library, such as `incrse.load(*arguments, **options)`, in plain literals."""

    function: str
    arguments: tuple = ()
    options: dict[str, Any] | None = None


@dataclass(frozen=True)
class Dataset:
    graph: DynamicGraph
    about: str = ""
    directed: Callable[[], DynamicGraph] | None = None  # makes the same graph with its directions
    key: str = field(default_factory=lambda: secrets.token_hex(6))
    call: Call | None = None  # makes the graph; or the run, if there is one
    run: Run | None = None  # a saved or a discovered run, which the graph came with
    recipe: "Recipe | None" = None

    @property
    def shared(self) -> bool:
        """Whether what is made of it may be shown to every visitor."""
        return self.key in SAMPLES

    @property
    def choice(self) -> dict[str, Any]:
        """What `discover` says of the settings that it chose for the run. Empty if it chose none."""
        return {} if self.run is None or self.run.choice is None else self.run.choice.attrs

    @property
    def memories(self) -> list[dict[str, Any]]:
        """Those that `discover` tried, from short to long. A saved run has none, as it lacks the rows to cut again."""
        return self.choice.get("memories", []) if self.recipe else []

    @property
    def chosen_memory(self) -> int:
        """Its position among the `memories`."""
        chosen = _NO_MEMORY | self.choice["load"]
        return next((at for at in range(len(self.memories)) if self.load_options(at) == chosen), 0)

    def load_options(self, memory: int | None) -> dict[str, Any]:
        """What `load` needs, beside the visitor's options, for the discovered graph; or for it under another memory."""
        chosen = self.choice["load"]
        return chosen if memory is None else chosen | _NO_MEMORY | self.memories[memory]["load"]


@dataclass(frozen=True, eq=False)
class Recipe:
    """The files of an upload, and the options with which `load` or `discover` is to take them."""

    upload: str
    files: list[File]
    options: dict[str, Any]
    discovers: bool = False

    @cached_property
    def key(self) -> str:
        """The same choices give the same key, and so the same address."""
        digest = hashlib.sha256(repr((self.options, self.discovers)).encode())
        return f"{self.upload}-{digest.hexdigest()[:8]}"

    @property
    def call(self) -> Call:
        names = [file.name for file in self.files]
        options = {name: value.name if isinstance(value, File) else value for name, value in self.options.items()}
        return Call("discover" if self.discovers else "load", (names if len(names) > 1 else names[0],), options)

    def load(self, **more: Any) -> DynamicGraph:
        return load(self.files, **self.options | more)

    def dataset(self, progress: Progress = False, graph: DynamicGraph | None = None) -> Dataset:
        """What comes of the recipe. A `graph` that has been loaded by it already spares the reading."""
        run = discover(self.files, progress=progress, **self.options) if self.discovers else None
        chosen = {} if run is None or run.choice is None else run.choice.attrs["load"]
        directed = partial(self.load, **chosen | _NOT_FOR_ARCS, directed=True)
        graph = run.graph if run else graph or self.load()
        return Dataset(graph, directed=directed, key=self.key, call=self.call, run=run, recipe=self)


def upload_of(key: str) -> str:
    """The part of a key that all the graphs of one upload share."""
    return key.partition("-")[0]


def has_saved_run(files: Sequence[File]) -> bool:
    return any(file.name.lower().endswith(".incrse") or is_incrse_archive(file.content) for file in files)


def open_saved_run(files: Sequence[File]) -> Dataset:
    if len(files) > 1:
        raise InputError("A saved run holds all its snapshots: give it alone, without other files.")
    run = Run.load(files[0])
    about = "A saved run, shown as it was computed. If you change a setting, its graph is tracked afresh."
    return Dataset(run.graph, about, call=Call("Run.load", (files[0].name,)), run=run)
