"""How far the switches, the confidence and the test against chance can be trusted, with the settings of `discover`."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

import incrse
from benchmarks.common import DATA, markdown
from benchmarks.planted import planted
from incrse import evolution
from incrse.evolution.membership_confidence import confidence_of
from incrse.evolution.node_switches import switches_of
from incrse.evolution.sentences import last_full_snapshot
from incrse.graph.known_groups import Groups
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


def area_under_roc(higher: np.ndarray, lower: np.ndarray) -> float:
    """The probability that one of `higher` exceeds one of `lower`."""
    return float(mannwhitneyu(higher, lower, method="asymptotic").statistic / len(higher) / len(lower))


def confidences(run: Run, known: Groups) -> tuple[np.ndarray, np.ndarray]:
    """Those of the switches that are true moves at their own snapshot, and those of the rest."""
    found, moves = switches_of(run), true_moves(known)
    is_true = np.array([row in moves for row in zip(found.node.tolist(), found.snapshot.tolist(), strict=True)])
    return found.confidence[is_true], found.confidence[~is_true]


def confidence_of_rows(true: np.ndarray, false: np.ndarray) -> dict[str, object]:
    return {
        "Median confidence, true": f"{np.median(true):.2f} ({len(true)} rows)",
        "False": f"{np.median(false):.2f} ({len(false)} rows)",
        "Area under the ROC curve": f"{area_under_roc(true, false):.2f}",
    }


def planted_moves(degree: int, **cutting: Any) -> dict[str, object]:
    """A fifth of 200 nodes change groups twice, in each of five networks."""
    graphs = (planted(200, 5, degree, (5, 10), times=15, seed=seed).load(**cutting) for seed in range(300, 305))
    runs = (incrse.track(graph, strategy="adaptive", coarseness=1) for graph in graphs)
    found = (confidences(run, run.graph.groups) for run in runs if run.graph.groups)
    return {"Degree": degree, "Cut": cutting, **confidence_of_rows(*map(np.concatenate, zip(*found, strict=True)))}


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
        **confidence_of_rows(*confidences(run, known)),
    }


def misplaced_found(run: Run, known: Groups) -> tuple[float, float]:
    """The share of misplaced nodes, and the area under the ROC curve with which a low confidence singles them out.

    A node is misplaced when its known group is not the commonest in its community, or its community not the
    commonest in its known group.
    """
    firmness, wrong = [], []
    for snapshot, membership in enumerate(replay(run)):
        nodes = pd.DataFrame({"ours": membership, "known": known.at(snapshot)}).query("ours >= 0 and known >= 0")
        alike = nodes.groupby(["ours", "known"])["ours"].transform("size")
        most = np.maximum(*(alike.groupby(nodes[side]).transform("max") for side in nodes))
        wrong.append(alike < most)
        firmness.append(confidence_of(run.graph.edges(snapshot), membership).confidence[nodes.index])
    confidence, is_wrong = np.concatenate(firmness), np.concatenate(wrong)
    if not is_wrong.any():
        return 0.0, np.nan
    return is_wrong.mean(), area_under_roc(confidence[~is_wrong], confidence[is_wrong])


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
    markdown([planted_moves(3, half_life=1, hindsight=True), planted_moves(6, window=1)])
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
