"""Seeded dynamic graphs: scripted stories, and the paper's Hawkes datasets."""

import numpy as np

from incrse.base.choices import GENERATORS, HAWKES, SIZES, check_choice
from incrse.base.errors import InputError, whole_number
from incrse.base.progress import Progress, reporting
from incrse.datasets.generators.hawkes import hawkes_dataset
from incrse.datasets.generators.school_term import school_term
from incrse.datasets.generators.stories import story
from incrse.graph.dynamic import DynamicGraph


def generate(name: str, *, size: str = "classroom", seed: int = 0, progress: Progress = False) -> DynamicGraph:
    """A dynamic graph with known groups. The same name, size and seed give the same graph.

    The stories are "drift", "defect", "migrate", "merge", "split", "birth", "dissolve", "noise" and "term".
    "random", "gaussian" and "sbm" are the paper's initial states, grown by its Hawkes process; with
    `size="paper"` they have its 6,000 nodes to begin with, and take up to a minute or so.

    >>> len(generate("merge"))
    13
    """
    check_choice("generator", name, GENERATORS)
    check_choice("size", size, SIZES)
    random = np.random.default_rng(whole_number("The seed", seed, 0))
    if name not in HAWKES and size != "classroom":
        raise InputError(f"The story {name!r} has one size; only {', '.join(HAWKES)} come in the paper's.")
    with reporting(progress) as report:
        report(0.0, "drawing the first graph")
        if name in HAWKES:
            graph = hawkes_dataset(name, size, random, report)
        else:
            graph = school_term(random) if name == "term" else story(name, random)
    graph.name = GENERATORS[name]
    return graph
