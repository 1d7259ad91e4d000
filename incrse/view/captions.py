"""The text of the map: a few sentences on what just happened, and the names of the discs."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.words import count_of, listing
from incrse.engine.state import Moves
from incrse.engine.step import Step
from incrse.layout.disc_tree import by_depth
from incrse.layout.layout import Layout
from incrse.runs.recording import record_of
from incrse.static.encoding_tree import NONE

GroupNames = Mapping[int, str]

_ENDINGS = {
    "converged": "Converged",
    "cycle": "Did not converge: a cycle",
    "limit": "Did not converge: the limit",
}


def disc_names(layout: Layout, ids: Ints, names: GroupNames) -> list[str]:
    """`ids` has the group of each disc. A virtual disc is called after the largest group in it."""
    leader, tiny = np.arange(len(ids)), layout.root_of() == layout.corner
    for discs in by_depth(layout.parent)[:0:-1]:
        discs = discs[(layout.level[layout.parent[discs]] == NONE) & (ids[leader[discs]] != NONE)]
        discs = discs[np.argsort(layout.radii[leader[discs]], kind="stable")]
        leader[layout.parent[discs]] = leader[discs]
    titles = [_group(group, names) for group in ids[leader].tolist()]
    for disc in np.flatnonzero(ids == NONE):
        titles[disc] = "Small components" if tiny[disc] else f"{titles[disc].partition(' & ')[0]} etc."
    return titles


def of_snapshot(step: Step, previous: Step | None, names: GroupNames, nodes: Sequence[str]) -> list[str]:
    """Groups are called by their `names`, and nodes by what `nodes` has for their numbers."""
    if previous is None:
        sizes = f"{count_of(step.nodes, 'node')} and {count_of(step.edges, 'edge')}"
        return [f"The start: {sizes} in {count_of(step.communities, 'community')}, {step.entropy:.4f} bits."]
    if step.status == "held":
        return ["Held: too little has changed to pass the threshold, so this is still the last update."]
    rounds = record_of(step).rounds
    shifts = [round_.moves for round_ in rounds if round_.kind == "shift"]
    parts = [_batch(step), _shifts(shifts, names, nodes)]
    if operations := [operation for round_ in rounds for operation in round_.operations]:
        parts.append(_regrouping(operations, names))
    if step.iterations:
        parts.append(f"{_ENDINGS[step.status]} after {count_of(step.iterations, 'iteration')}.")
    return [*parts, f"{previous.entropy:.4f} → {step.entropy:.4f} bits."]


def of_frames(step: Step, names: GroupNames, nodes: Sequence[str]) -> list[list[str]]:
    """For the batch, and then for each round."""
    record = record_of(step)
    captions, before = [["The batch is applied.", _batch(step), f"{record.entropy:.4f} bits."]], record.entropy
    for number, round_ in enumerate(record.rounds, 1):
        if round_.kind == "regroup":
            text = _regrouping(round_.operations, names)
        else:
            placed = int(np.count_nonzero(round_.moves.source == NONE))
            text = f"Placed {count_of(placed, 'new node')}." if placed else ""
            if round_.kind == "shift":
                shifts = _shifts([round_.moves], names, nodes)
                text = f"Iteration {number}: {len(round_.involved):,} involved. {shifts} {text}"
        ending = [f"{_ENDINGS[step.status]}."] * (number == len(record.rounds))
        captions.append([text.strip(), f"{before:.4f} → {round_.entropy:.4f} bits.", *ending])
        before = round_.entropy
    return captions


def _batch(step: Step) -> str:
    record = record_of(step)
    old, new = record.changes.old, record.changes.new
    arrivals = len(record.founders.node) + sum(np.count_nonzero(r.moves.source == NONE) for r in record.rounds)
    facts = [
        (np.count_nonzero(old == 0), "edge", "added"),
        (np.count_nonzero(new == 0), "edge", "removed"),
        (np.count_nonzero((old > 0) & (new > 0)), "weight", "changed"),
        (arrivals, "node", "arrived"),
        (len(record.left), "node", "left"),
    ]
    return (", ".join(f"{count_of(int(n), noun)} {verb}" for n, noun, verb in facts if n) or "Nothing changed") + "."


def _group(group: int, names: GroupNames) -> str:
    return names.get(group, f"community {group}")


def _quoted(group: int, names: GroupNames) -> str:
    return f"“{names[group]}” (#{group})" if group in names else _group(group, names)


def _shifts(rounds: list[Moves], names: GroupNames, node_names: Sequence[object]) -> str:
    shifts = [moves.take(moves.source != NONE) for moves in rounds if (moves.source != NONE).any()]
    if not shifts:
        return "No node shifted."
    nodes = np.unique(np.concatenate([moves.node for moves in shifts]))
    if len(nodes) > 3:
        return f"{len(nodes):,} nodes shifted."
    source, target = (_quoted(int(groups[0]), names) for groups in (shifts[0].source, shifts[0].target))
    route = f" from {source} to {target}" * (len(nodes) == len(shifts) == 1)
    return f"N{listing([node_names[node] for node in nodes], 'node')[1:]} shifted{route}."


def _regrouping(operations: Sequence[tuple[str, int, int]], names: GroupNames) -> str:
    if len(operations) > 2:
        kinds = Counter(kind for kind, _, _ in operations)
        nouns = {"alone": "lone departure"}
        return "Regrouped: " + ", ".join(count_of(count, nouns.get(kind, kind)) for kind, count in kinds.items()) + "."
    phrases = {
        "split": "{1} split off from {0}.",
        "merge": "{0} merged into {1}.",
        "trade": "A group went from {0} to {1}.",
        "alone": "A node left {0} to stand alone.",
    }
    lines = [phrases[kind].format(_quoted(old, names), _quoted(new, names)) for kind, old, new in operations]
    return " ".join(line[0].upper() + line[1:] for line in lines)
