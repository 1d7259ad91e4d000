"""How far the switches, the confidence and the test against chance can be trusted, with the settings of `discover`."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

import incrse
from benchmarks.common import DATA, markdown
from incrse import evolution
from incrse.evolution.findings import last_full_snapshot
from incrse.evolution.firmness import firmness_of
from incrse.evolution.switching import switches_of
from incrse.graph.dynamic import Groups
from incrse.runs.recording import replay
from incrse.runs.run import Run

RANDOM_GRAPHS = 50


def true_moves(known: Groups) -> set[tuple[int, int]]:
    """Nodes and snapshots at which the known group changes, unless those who go that way are most of the new group."""
    moves = set()
    for snapshot in range(1, len(known.codes)):
        pairs = pd.DataFrame({"old": known.at(snapshot - 1), "new": known.at(snapshot)}).query("old >= 0 and new >= 0")
        party, group = (pairs.groupby(keys)["new"].transform("size") for keys in (["old", "new"], "new"))
        moves |= {(node, snapshot) for node in pairs.index[(pairs["old"] != pairs["new"]) & (2 * party <= group)]}
    return moves


def against_the_moves(run: Run, known: Groups) -> dict[str, object]:
    """A row about a team that is in no conference on one side of it is not true, though it may be right."""
    found, moves = switches_of(run), true_moves(known)
    rows = set(zip(found.node.tolist(), found.snapshot.tolist(), strict=True))
    unknown = sum(min(known.at(snapshot - 1)[node], known.at(snapshot)[node]) < 0 for node, snapshot in rows)
    return {
        "True moves": len(moves),
        "Found at their season": f"{len(rows & moves) / len(moves):.0%}",
        "Rows": len(rows),
        "True": f"{len(rows & moves) / len(rows):.0%}",
        "About teams in no conference": unknown,
    }


def misplaced_found(run: Run, known: Groups) -> tuple[float, float]:
    """The share of misplaced nodes, and the area under the ROC curve with which a low confidence singles them out.

    A node is misplaced when its known group is not the commonest in its community, or its community not the
    commonest in its known group.
    """
    confidences, wrong = [], []
    for snapshot, membership in enumerate(replay(run)):
        nodes = pd.DataFrame({"ours": membership, "known": known.at(snapshot)}).query("ours >= 0 and known >= 0")
        alike = nodes.groupby(["ours", "known"])["ours"].transform("size")
        most = np.maximum(*(alike.groupby(nodes[side]).transform("max") for side in nodes))
        wrong.append(alike < most)
        confidences.append(firmness_of(run.graph.edges(snapshot), membership).confidence[nodes.index])
    confidence, is_wrong = np.concatenate(confidences), np.concatenate(wrong)
    if not is_wrong.any():
        return 0.0, np.nan
    above = mannwhitneyu(confidence[~is_wrong], confidence[is_wrong], method="asymptotic").statistic
    return is_wrong.mean(), above / is_wrong.sum() / (~is_wrong).sum()


def heavy_tailed(seed: int, rows_a_node: int, times: int = 1, nodes: int = 120) -> pd.DataFrame:
    """Rows without any groups, in which the nodes' activity and the weights both have heavy tails."""
    random, count = np.random.default_rng(seed), rows_a_node * nodes
    activity = 1 + random.pareto(1.5, nodes)
    source, target = random.choice(nodes, (2, count), p=activity / activity.sum())
    weight, time = 1 + random.pareto(1.5, count), random.integers(times, size=count)
    return pd.DataFrame({"source": source, "target": target, "weight": weight, "time": time}).query("source != target")


def false_yeses(rows_a_node: int, **cutting: Any) -> str:
    times = 10 if cutting else 1
    graphs = (incrse.load(heavy_tailed(seed, rows_a_node, times), **cutting) for seed in range(RANDOM_GRAPHS))
    runs = (incrse.track(graph, strategy="adaptive", height=2 + at % 2) for at, graph in enumerate(graphs))
    return f"{sum(evolution.significance(run).better_than_chance for run in runs)} of {RANDOM_GRAPHS}"


def main() -> None:
    warnings.simplefilter("ignore")
    markdown(
        [
            {"Rows a node": rows, "False yes, plain": false_yeses(rows), "Faded": false_yeses(rows, half_life=2)}
            for rows in (3, 30)
        ]
    )
    if not DATA.is_dir():
        print("The rest needs the public data sets: set INCRSE_DATA to the folder that holds them.")
        return
    from benchmarks.known_groups import networks

    rows = []
    for name, network in networks().items():
        run, known = incrse.discover(network.data, hindsight=True, **network.cut), network.spans.groups
        assert known is not None and run.graph.nodes == network.spans.nodes and len(run) == len(network.spans)
        if name == "college_football":
            markdown([against_the_moves(run, known)])
        share, area = misplaced_found(run, known)
        rows.append(
            {
                "Network": name,
                "Nodes with a switch": f"{evolution.switches(run)['node'].nunique()} of {len(run.graph.nodes)}",
                "Misplaced": f"{share:.1%}",
                "Area under the ROC curve": f"{area:.2f}",
                "Better than chance": evolution.significance(run, last_full_snapshot(run) or 0).better_than_chance,
            }
        )
    markdown(rows)
