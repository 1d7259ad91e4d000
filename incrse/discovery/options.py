"""The options that `discover` was given, sorted by where they go."""

import inspect
from collections.abc import Callable, Container
from dataclasses import fields
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.reading.load import load
from incrse.reading.options import ReadOptions
from incrse.runs.run import track
from incrse.static.number_of_groups import read_k
from incrse.static.tree import Tree


def _defaults(function: Callable[..., Any]) -> dict[str, Any]:
    return {name: each.default for name, each in list(inspect.signature(function).parameters.items())[1:]}


_LOAD, _TRACK = _defaults(load), _defaults(track)


class Options(dict[str, Any]):
    """Those options of `load` and `track` that say something, checked before the long search begins.

    None says nothing, and neither does a default of `load`, but for `skip_empty=False`.
    """

    def __init__(self, options: dict[str, Any], seed: int) -> None:
        if unknown := options.keys() - _LOAD.keys() - _TRACK.keys():
            raise InputError(f"discover has no option {min(unknown)!r}. It takes those of load and track.")
        super().__init__((name, value) for name, value in options.items() if _says_something(name, value))
        self.tree = self["partition"] if isinstance(self.get("partition"), Tree) else None
        self.seed = Settings(seed=seed, **self._among({each.name for each in fields(Settings)} - {"fixed"})).seed
        self.cutting()
        if "k" in self:
            read_k(self["k"], self.get("coarseness", 0))

    @property
    def read_options(self) -> dict[str, Any]:
        return self._among({each.name for each in fields(ReadOptions)})

    @property
    def loading(self) -> dict[str, Any]:
        """Those of `load` that shape the graph."""
        return self._among(_LOAD.keys() - {"partition", "groups"})

    @property
    def tracking(self) -> dict[str, Any]:
        height = {"height": self.tree.height} if self.tree else {}
        return {"strategy": "adaptive", "seed": self.seed} | height | self._among(_TRACK.keys() - {"partition"})

    def cutting(self, chosen: dict[str, Any] | None = None) -> Cutting:
        """The cut that these options ask for, with what was chosen where they are silent."""
        options = (chosen or {}) | self
        return Cutting(**{each.name: options[each.name] for each in fields(Cutting) if each.name in options})

    def _among(self, names: Container[str]) -> dict[str, Any]:
        return {name: value for name, value in self.items() if name in names}


def _says_something(name: str, value: Any) -> bool:
    default = None if name == "skip_empty" else _LOAD.get(name)
    return value is not None and not (type(value) is type(default) and value == default)


def as_json(options: dict[str, Any]) -> dict[str, Any]:
    """Options as JSON can hold them. Fixed nodes are left out, since the run itself has them."""
    return {name: _plain(value) for name, value in options.items() if name != "fixed"}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple | set):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    return value if isinstance(value, str | int | float) else str(value)
