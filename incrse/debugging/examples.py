"""Built-in cases."""

import numpy as np

from incrse.base.progress import Progress, reporting
from incrse.datasets.samples import sample
from incrse.debugging.case import Case, case_of
from incrse.engine.engine import warm_up
from incrse.runs.recording import record_of
from incrse.runs.run import track

EXAMPLES = {
    "C": "Case C: two neighbours leave together",
    "D": "Case D: two neighbours swap for ever",
    "crowd": "CollegeMsg: crowds that never settle",
}

# The edges, the additions and the wake rule. Nodes 0 to 3 are one community, and 4 to 7 the other.
_SMALL = {
    "C": ("02 06 13 24 37 45 46 47 56 57 67", "27 34", "before"),
    "D": ("01 02 03 14 47 56 57", "24 27", "after"),
}


def example(name: str, progress: Progress = False) -> Case:
    if name == "crowd":
        run = track(sample("collegemsg"), initial="infomap", max_iterations=20, progress=progress)
        crowds = [np.bincount(record_of(step).rounds[-1].moves.target).max(initial=0) for step in run.steps[1:]]
        return Case.from_run(run, 1 + int(np.argmax(crowds)))
    with reporting(progress) as report:
        warm_up("shift", report)
    edges, add, wake = _SMALL[name]
    return case_of(
        {
            "name": f"Case {name}",
            "graph": [tuple(pair) for pair in edges.split()],
            "partition": {str(node): int(node >= 4) for node in range(8)},
            "batch": {
                "add": [tuple(pair) for pair in add.split()],
                "remove": [],
            },
            "settings": {"wake": wake},
        }
    )
