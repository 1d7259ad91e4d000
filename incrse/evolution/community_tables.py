"""Tables of the communities: their sizes, volumes, cuts and bits."""

import numpy as np
import pandas as pd

from incrse.evolution.group_names import names_of_groups
from incrse.evolution.membership_spells import group_count, replay_changes
from incrse.evolution.node_tables import confidence
from incrse.runs.recording import tree_at
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE, level_number
from incrse.static.entropy import code_length, tree_volumes


def communities(run: Run, snapshot: int = -1, *, level: int = 0) -> pd.DataFrame:
    """Each community of a snapshot: `size`, `volume`, `cut`, its `bits` of the entropy, their `share`, and its `name`.

    The bits are those of the community and of all that is inside it, so those of the top level add up to the entropy.
    `firmness` is the mean `confidence` of its members.
    """
    table = groups(run, snapshot)
    table = table[table["level"] == level_number(level, run.height)].reset_index(drop=True)
    members = confidence(run, snapshot, level=level).groupby("community")["confidence"]
    table["firmness"] = table["community"].map(members.mean())
    return table[["community", "size", "volume", "cut", "bits", "share", "name", "firmness"]]


def groups(run: Run, snapshot: int = -1) -> pd.DataFrame:
    """As `communities`, for all levels at once, with each group's `level`, `parent` (−1 on top) and `own_bits`."""
    tree, edges = tree_at(run, snapshot), run.graph.edges(snapshot)
    present = tree.membership != NONE
    degrees, paths = edges.degrees(len(present))[present], tree.paths()[:, present]
    volume, inner = tree_volumes(edges, tree)
    cut, total, parent = np.maximum(volume - inner, 0), degrees.sum() or 1, tree.parent[:-1]
    own = code_length(cut, volume, np.append(volume, total)[parent]) / total
    bits = own + np.bincount(paths[-1], code_length(degrees, degrees, volume[paths[-1]]), tree.ids) / total
    level = np.zeros(tree.ids, int)
    for at in range(len(paths) - 1, 0, -1):
        ids = np.unique(paths[at])
        level[ids] = at
        np.add.at(bits, parent[ids], bits[ids])
    size, names = np.bincount(paths.ravel(), minlength=tree.ids), names_of_groups(run)
    ids = np.argsort(-size, kind="stable")[: np.count_nonzero(size)]
    columns = {"size": size, "volume": volume, "cut": cut, "bits": bits}
    columns |= {
        "share": bits / (bits[np.unique(paths[0])].sum() or 1),
        "level": level,
        "parent": parent,
        "own_bits": own,
    }
    table = pd.DataFrame({"community": ids} | {name: column[ids] for name, column in columns.items()})
    return table.assign(name=[names[group] for group in ids.tolist()])


def largest_ever(run: Run, level: int = 0) -> list[int]:
    """The ids of a level, by the most members that each ever has."""
    peak = np.zeros(group_count(run), int)
    for change, _, sizes in replay_changes(run, level):
        grown = change.after[change.after != NONE]
        peak[grown] = np.maximum(peak[grown], sizes[grown])
    return np.argsort(-peak, kind="stable")[: np.count_nonzero(peak)].tolist()
