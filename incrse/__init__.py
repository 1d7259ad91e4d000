"""See and measure how communities change in a network, by incremental structural entropy.

The names in `__all__` are the public interface. Each is imported when first used, so that the command line
starts at once and a script pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from incrse import charts, evolution, experiments
    from incrse.base.errors import InputError
    from incrse.datasets.generators import generate
    from incrse.datasets.samples import sample
    from incrse.debugging.case import Case
    from incrse.debugging.diagnosis import Diagnosis, diagnose
    from incrse.directed.tracking import track_directed
    from incrse.discovery.discover import discover
    from incrse.engine.step import Step
    from incrse.engine.tracker import Tracker
    from incrse.entropy import structural_entropy
    from incrse.export.saving import save
    from incrse.graph.dynamic import DynamicGraph
    from incrse.reading.load import load
    from incrse.runs.baseline import recompute
    from incrse.runs.run import Run, track
    from incrse.static.from_scratch import find_communities, find_tree
    from incrse.static.tree import Tree

_HOMES = {
    "Case": "debugging.case",
    "Diagnosis": "debugging.diagnosis",
    "DynamicGraph": "graph.dynamic",
    "InputError": "base.errors",
    "Run": "runs.run",
    "Step": "engine.step",
    "Tracker": "engine.tracker",
    "Tree": "static.tree",
    "diagnose": "debugging.diagnosis",
    "discover": "discovery.discover",
    "find_communities": "static.from_scratch",
    "find_tree": "static.from_scratch",
    "generate": "datasets.generators",
    "load": "reading.load",
    "recompute": "runs.baseline",
    "sample": "datasets.samples",
    "save": "export.saving",
    "structural_entropy": "entropy",
    "track": "runs.run",
    "track_directed": "directed.tracking",
}

__all__ = [
    "Case",
    "Diagnosis",
    "DynamicGraph",
    "InputError",
    "Run",
    "Step",
    "Tracker",
    "Tree",
    "charts",
    "diagnose",
    "discover",
    "evolution",
    "experiments",
    "find_communities",
    "find_tree",
    "generate",
    "load",
    "recompute",
    "sample",
    "save",
    "structural_entropy",
    "track",
    "track_directed",
]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"incrse.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"incrse.{name}")
    raise AttributeError(f"module 'incrse' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
