"""Built-in cases."""

from incrse.analysis.case import Case, case_of
from incrse.data.samples import sample
from incrse.run import track

EXAMPLES = {
    "C": "Case C: two neighbours leave together",
    "D": "Case D: two neighbours swap for ever",
    "G": "Case G: one node changes sides",
    "crowd": "CollegeMsg: crowds that never settle",
}

# The edges, the size of the first of two communities, the additions, the removals and the wake rule.
_SMALL = {
    "C": ("02 06 13 24 37 45 46 47 56 57 67", 4, "27 34", "", "before"),
    "D": ("01 02 03 14 47 56 57", 4, "24 27", "", "after"),
    "G": ("01 02 03 12 13 23 34 45 46 56", 4, "35 36", "03 13", "before"),
}


def example(name: str) -> Case:
    if name == "crowd":
        run = track(sample("collegemsg"), initial="infomap", max_iterations=20)
        return Case.from_run(run, next((at for at, step in enumerate(run.steps) if step.status == "limit"), 1))
    edges, size, add, remove, wake = _SMALL[name]
    return case_of(
        {
            "name": f"Case {name}",
            "graph": [tuple(pair) for pair in edges.split()],
            "partition": {str(node): int(node >= size) for node in range(10)},
            "batch": {
                "add": [tuple(pair) for pair in add.split()],
                "remove": [tuple(pair) for pair in remove.split()],
            },
            "settings": {"wake": wake},
        }
    )
