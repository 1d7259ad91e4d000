"""Generated contacts in groups of which a share is dealt out afresh at known times."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import incrse


class Planted(NamedTuple):
    rows: pd.DataFrame
    groups: list[np.ndarray]  # for each time

    def load(self, **cutting: Any) -> incrse.DynamicGraph:
        graph = incrse.load(self.rows, every=1, **cutting)
        return graph.with_groups(*({node: row[int(str(node))] for node in graph.nodes} for row in self.groups))


def planted(
    nodes: int,
    groups: int,
    degree: float,
    changes: tuple[int, ...],
    *,
    times: int = 30,
    inside: float = 0.85,
    share: float = 0.2,
    renewed: float = 1.0,
    uneven: bool = False,
    seed: int = 0,
) -> Planted:
    """Each time has `degree` contacts a node, of which a share `inside` are drawn within a group.

    At each of `changes`, a `share` of the nodes go to other groups. From one time to the next a share `renewed` of
    the contacts is drawn afresh, with all those of the nodes that moved. `uneven` varies groups' sizes and nodes' zeal.
    """
    random, count = np.random.default_rng(seed), int(nodes * degree / 2)
    sizes = np.linspace(1, 3 if uneven else 1, groups).cumsum()
    group = np.searchsorted(sizes / sizes[-1], (np.arange(nodes) + 0.5) / nodes)
    zeal = random.lognormal(0, 0.7 * uneven, nodes)
    u, v = random.choice(nodes, count, p=zeal / zeal.sum()), np.zeros(count, int)
    tables, history = [], []
    for time in range(times):
        fresh = random.random(count) < (renewed if time else 1)
        u[fresh] = random.choice(nodes, fresh.sum(), p=zeal / zeal.sum())
        if time in changes:
            movers = random.choice(nodes, int(share * nodes), replace=False)
            group[movers] = (group[movers] + random.integers(1, groups, len(movers))) % groups
            fresh |= np.isin(u, movers) | np.isin(v, movers)
        within = np.where(random.random(count) < inside, group[u], -1)
        for wanted in range(-1, groups):
            rows, members = fresh & (within == wanted), np.flatnonzero((group == wanted) | (wanted < 0))
            if rows.any():
                v[rows] = random.choice(members, rows.sum(), p=zeal[members] / zeal[members].sum())
        tables.append(pd.DataFrame({"source": u, "target": v, "time": time}, copy=True))
        history.append(group.copy())
    return Planted(pd.concat(tables, ignore_index=True), history)


def with_two_groups_mixed(rows: pd.DataFrame, size: int, times: range) -> pd.DataFrame:
    """At those times, the first two groups of planted contacts, each of `size` nodes, are one."""
    within = (rows[["source", "target"]] < 2 * size).all(axis=1) & rows["time"].isin(times)
    return rows.assign(target=rows["target"].mask(within, np.random.default_rng(0).integers(2 * size, size=len(rows))))


def with_names_swapped(rows: pd.DataFrame, start: float, seed: int = 0) -> pd.DataFrame:
    """From `start` on, each of a fifth of the nodes has the name of another of them."""
    names = np.unique(rows[["source", "target"]])
    chosen = np.random.default_rng(seed).choice(names, len(names) // 5, replace=False)
    new = dict(zip(names, names, strict=True)) | dict(zip(chosen, np.roll(chosen, 1), strict=True))
    return rows.assign(
        **{end: rows[end].mask(rows["time"] >= start, rows[end].map(new)) for end in ("source", "target")}
    )
