"""Stories: small planted partition graphs in which one known thing happens, such as a merge or a split."""

from collections.abc import Callable

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, make_edges
from incrse.graph.dynamic import DynamicGraph

SNAPSHOTS = 13
INSIDE, ACROSS = 0.75, 0.006
"""The chance of an edge within a group, and between groups."""

_CHURN = 0.01  # the share of pairs that are drawn afresh in each snapshot
_ABSENT = -1
# Two small groups, to which things happen, among seven of 12. Merging pays in bits only when the result is
# still a small part of the graph.
_GROUPS = np.repeat(np.arange(9), [8, 8, *[12] * 7])

BlockModel = tuple[Ints, Floats]
"""The group of each node, and the chance of each edge."""


def story(name: str, random: np.random.Generator) -> DynamicGraph:
    snapshots, groups = _drift(random) if name == "drift" else _draw_snapshots(_MODELS[name], random)
    nodes = [str(number) for number in range(len(groups[-1]))]
    graph = DynamicGraph.from_edges(nodes, snapshots, [str(number) for number in range(len(snapshots))])
    return graph.with_groups(
        *({node: chr(ord("A") + at) for node, at in zip(nodes, row, strict=True) if at != _ABSENT} for row in groups)
    )


def _draw_snapshots(
    model_at: Callable[[int], BlockModel], random: np.random.Generator
) -> tuple[list[Edges], list[Ints]]:
    """Each pair keeps its random number from one snapshot to the next, so edges change only as their chances do."""
    draws = random.random((len(_GROUPS),) * 2)
    snapshots, groups = [], []
    for time in range(SNAPSHOTS):
        draws = np.where(random.random(draws.shape) < _CHURN, random.random(draws.shape), draws)
        group, chance = model_at(time)
        snapshots.append(make_edges(*np.nonzero(np.triu(draws < chance, 1))))
        groups.append(group)
    return snapshots, groups


def _planted(group: Ints, inside: float = INSIDE, across: float = ACROSS) -> BlockModel:
    present = group != _ABSENT
    return group, np.where(group[:, None] == group, inside, across) * np.outer(present, present)


def _interpolate(before: Ints, after: Ints, time: int) -> BlockModel:
    """From one grouping to another, over snapshots 3 to 9."""
    share = min(max((time - 2) / 7, 0.0), 1.0)
    return after if share > 0.5 else before, (1 - share) * _planted(before)[1] + share * _planted(after)[1]


def _regrouped(nodes: slice | Ints, groups: Ints | int) -> Ints:
    """The usual groups, but with some nodes in others."""
    moved = _GROUPS.copy()
    moved[nodes] = groups
    return moved


def _in_turn(count: int, time: int) -> Ints:
    """The first nodes, of `count`, whose turn has come: one more in each snapshot from 3 on."""
    return np.arange(min(max(time - 2, 0), count))


_MODELS: dict[str, Callable[[int], BlockModel]] = {
    "defect": lambda time: _interpolate(_GROUPS, _regrouped(slice(16, 17), 3), time),
    "migrate": lambda time: _planted(_regrouped(16 + _in_turn(5, time), 0)),
    "merge": lambda time: _interpolate(_GROUPS, _regrouped(slice(16), 0), time),
    "split": lambda time: _interpolate(_regrouped(slice(16), 0), _GROUPS, time),
    "birth": lambda time: _planted(_regrouped(slice(16, 28 if time < 4 else max(25 - time, 16)), _ABSENT)),
    "dissolve": lambda time: _planted(_regrouped(_in_turn(8, time), 1 + _in_turn(8, time))),
    "noise": lambda time: _planted(_GROUPS, INSIDE - 0.04 * time, ACROSS + 0.005 * time),
}


def _drift(random: np.random.Generator) -> tuple[list[Edges], list[Ints]]:
    """Edges only arrive, so the bounds always apply. Newcomers join, and members are drawn to other groups."""
    group = np.repeat(np.arange(6), [22, 20, 18, 16, 14, 12])
    chance = _planted(group, 1.0, 0.004)[1] * np.where(group[:, None] == group, 5.5 / np.bincount(group)[group], 1)
    edges = {(int(u), int(v)) for u, v in np.argwhere(np.triu(random.random(chance.shape) < chance, 1))}
    snapshots, groups = [make_edges(*zip(*edges, strict=True))], [group]

    def befriend(node: int, count: int) -> None:
        others = np.flatnonzero((group == group[node]) & (np.arange(len(group)) != node))
        for other in random.choice(others, min(count, len(others)), replace=False).tolist():
            edges.add((min(node, other), max(node, other)))

    for _ in range(20):
        degrees = snapshots[-1].degrees(len(group))
        newcomers = random.integers(6, size=random.integers(1, 4))
        group = np.concatenate([group, newcomers])
        for node in random.choice(
            np.argsort(degrees, kind="stable")[:40], random.integers(1, 4), replace=False
        ).tolist():
            group[node] = (group[node] + random.integers(1, 6)) % 6
            befriend(node, int(degrees[node]) + 2)
        for node in [*range(len(degrees), len(group))] * 2 + random.integers(len(degrees), size=5).tolist():
            befriend(node, 1)
        snapshots.append(make_edges(*zip(*edges, strict=True)))
        groups.append(group)
    return snapshots, [np.pad(row, (0, len(group) - len(row)), constant_values=_ABSENT) for row in groups]
