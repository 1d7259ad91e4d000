"""A recorded step, replayed so that any of its choices can be looked into."""

from collections import Counter
from collections.abc import Hashable
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Ints, pair_keys
from incrse.base.errors import InputError, whole_number
from incrse.debugging.case import Case
from incrse.engine.group_moves import GroupMoves, move_groups
from incrse.engine.node_shifting import preferred_moves
from incrse.engine.optimal_preference import score_terms
from incrse.engine.state import Moves
from incrse.engine.structural_data import StructuralData
from incrse.runs.recording import record_of, settings_of, tree_at
from incrse.static.encoding_tree import NONE, EncodingTree, Parents
from incrse.static.fixed_nodes import pin_numbers, pins_of

MOST_MOVERS = 40
"""How many moving nodes of a step are drawn."""

_MOST_NEIGHBOURS = 60  # those with the most edges to the movers
_SMALL = 30  # a graph of up to this many nodes is drawn whole


class Trace:
    """Frame 0 is the graph with the batch applied; frame i is the state after round i."""

    def __init__(self, case: Case, **changes: object) -> None:
        self.case, self.run = case, case.run(**changes)
        self.step, self.names = self.run.steps[1], self.run.graph.nodes
        self.record = record_of(self.step)
        self.rounds = self.record.rounds
        self.edges = self.run.graph.edges(1)
        self.entropies = [self.record.entropy, *(round_.entropy for round_ in self.rounds)]

    def tree(self, frame: int) -> EncodingTree:
        tree = tree_at(self.run, 0)
        next(islice(self.record.play(tree), min(frame, len(self.rounds)), None))
        return tree

    def membership(self, frame: int) -> Ints:
        """The lowest group of each node."""
        return self.tree(frame).membership

    @cached_property
    def costs(self) -> list[float]:
        """What the search lowers, at each frame: the entropy, plus the coarseness times the share between groups."""
        if not self.run.coarseness or not len(self.edges.u):
            return self.entropies
        (u, v, weight), tree = self.edges, tree_at(self.run, 0)
        tops = (tree.level(0) for _ in self.record.play(tree))
        shares = [weight[(top[u] != top[v]) | (top[u] == NONE)].sum() / weight.sum() for top in tops]
        return (np.array(self.entropies) + self.run.coarseness * np.array(shares)).tolist()

    @cached_property
    def arcs(self) -> Edges:
        """Every edge, in both directions."""
        u, v, weight = self.edges
        return Edges(np.r_[u, v], np.r_[v, u], np.r_[weight, weight])

    @cached_property
    def oscillating(self) -> list[int]:
        """The nodes that enter a community that they have left, those that do so most often first."""
        left, returns = set[int](), Counter[int]()
        for round_ in self.rounds[: self.step.iterations]:
            moves = round_.moves
            returns.update(key >> 32 for key in pair_keys(moves.node, moves.target).tolist() if key in left)
            left.update(pair_keys(moves.node, moves.source)[moves.source != NONE].tolist())
        return sorted(returns, key=lambda node: (-returns[node], node))

    def movers(self) -> list[int]:
        """All nodes that moved: the oscillating, then those that shifted, latest first, then the newly placed."""
        rounds = [round_.moves for round_ in reversed(self.rounds)]
        shifted = [node for moves in rounds for node in moves.node[moves.source != NONE].tolist()]
        return list(
            dict.fromkeys([*self.oscillating, *shifted, *(node for moves in rounds for node in moves.node.tolist())])
        )

    def focus(self, *others: "Trace") -> np.ndarray:
        """A mask of the nodes worth drawing: those that matter most here or in other traces, and their neighbours."""
        shown = np.zeros(len(self.names), bool)
        if len(shown) <= _SMALL:
            return ~shown
        changes = self.record.changes
        for trace in (self, *others):
            shown[trace.movers()[:MOST_MOVERS]] = True
        if not shown.any():
            shown[np.r_[changes.u[: MOST_MOVERS // 2], changes.v[: MOST_MOVERS // 2]]] = True
        links = np.bincount(self.arcs.v[shown[self.arcs.u]], minlength=len(shown)) * ~shown
        shown[np.argsort(-links, kind="stable")[: min(np.count_nonzero(links), _MOST_NEIGHBOURS)]] = True
        return shown

    def number(self, node: Hashable) -> int:
        for match in (lambda name: name == node, lambda name: str(name) == str(node)):
            if (found := next((at for at, name in enumerate(self.names) if match(name)), None)) is not None:
                return found
        raise InputError(f"There is no node {node!r} in this step.")

    def wakers(self, frame: int) -> Edges:
        """Who woke whom in the round that led to a frame, as arcs from each mover."""
        if frame == 0 or frame == len(self.rounds):
            return self.arcs.take(slice(0))
        moves, involved = self.rounds[frame - 1].moves, self.rounds[frame].involved
        arcs = self.arcs.take(np.isin(self.arcs.u, moves.node) & np.isin(self.arcs.v, involved))
        before, after = self.membership(frame - 1), self.membership(frame)
        if self._one_by_one(frame - 1):
            seen = np.where(arcs.v < arcs.u, after[arcs.v], before[arcs.v])
        else:
            early = settings_of(self.run).wake == "before" and self.rounds[frame - 1].kind == "shift"
            seen = (before if early else after)[arcs.v]
        return arcs.take(seen != after[arcs.u])

    def _one_by_one(self, frame: int) -> bool:
        shifts = frame < len(self.rounds) and self.rounds[frame].kind == "shift"
        return shifts and settings_of(self.run).strategy != "shift"

    def scores(self, frame: int, number: int) -> pd.DataFrame:
        """What a node sees when it chooses in the round after a frame: one row for each candidate.

        In a tree the candidates are lowest groups, and a last column has what the groups `above` add to each score.
        With a coarseness β, `coarseness_term` follows: −2β times the node's edges into the candidate's top-level group.
        It is part of the `score`, and not of the `entropy_change`. A fixed node looks only within its top-level group.
        """
        tree = self.tree(whole_number("The frame", frame, 0, len(self.rounds)))
        membership = tree.membership
        if self._one_by_one(frame):  # those before it have had their turn
            earlier = self.rounds[frame].moves.take(self.rounds[frame].moves.node < number)
            membership[earlier.node] = earlier.target
        data = self._data_at(tree)
        (ends, weights), own = data.neighbours(number), int(membership[number])
        degree, total = float(data.state.nodes["degree"][number]), float(data.totals["weight"])
        theirs, mine = data.paths(membership[ends]), data.paths(membership[[number]])[:, 0]
        home = [float(weights[level == group].sum()) for level, group in zip(theirs, mine, strict=True)] + [0.0]
        is_fixed, rows = data.state.nodes["pin"][number] > 0, []
        allowed = theirs[-1][theirs[0] == mine[0]] if is_fixed else theirs[-1]
        for community in sorted({own, *allowed.tolist()} - {NONE}):
            reach, above, first, second = total, 0.0, 0.0, 0.0
            for level, group in enumerate(data.paths(np.array([community]))[:, 0]):
                k, record = float(weights[theirs[level] == group].sum()), data.state.communities[group]
                volume, inner = float(record["volume"]), float(record["inner"])
                if group == mine[level]:
                    inner -= 2 * (k - home[level + 1])
                    volume, inner = (volume - degree, max(inner, 0.0)) if record["size"] > 1 else (0.0, 0.0)
                above += first + second
                (first, second), reach = score_terms(volume, inner, k, degree, reach), volume + degree
                if level == 0:
                    coarse = 0.0 - 2 * k * data.coarseness
            score = above + first + second + coarse
            rows.append((community, community == own, k, volume, volume - inner, first, second, score, above, coarse))
        columns = ["community", "own", "k", "V", "g", "first_term", "second_term", "score", "above", "coarseness_term"]
        table = pd.DataFrame(rows, columns=columns)
        last = {column: table.pop(column) for column in ("above", "coarseness_term")}
        plain = table["score"] - last["coarseness_term"]
        table["entropy_change"] = (plain - plain[table["own"].astype(bool)].sum()) / (total or 1)
        choice = preferred_moves(data, np.array([number], np.int32)).target
        table["winner"] = table["community"] == (choice[0] if len(choice) else own)
        table.attrs.update(d=degree, W=total, fixed=bool(is_fixed))
        applies = {"above": tree.height > 2, "coarseness_term": data.coarseness != 0}
        return table.assign(**{column: values for column, values in last.items() if applies[column]})

    def would_move(self) -> Moves:
        """The moves that nodes would make if all were asked at the end of the step."""
        tree = self.tree(len(self.rounds))
        return preferred_moves(self._data_at(tree), np.flatnonzero(tree.membership != NONE).astype(np.int32))

    @cached_property
    def _data(self) -> StructuralData:
        data = StructuralData(self.edges, len(self.names), self.record.height, self.run.coarseness)
        data.state.nodes["pin"][: len(self.names)] = pins_of(pin_numbers(settings_of(self.run).fixed), self.names)
        return data

    def _data_at(self, tree: EncodingTree) -> StructuralData:
        data = self._data
        data.use_ids(tree.ids)
        now = data.tree()
        nodes = np.flatnonzero(now.membership[: len(self.names)] != tree.membership)
        groups = np.flatnonzero(now.parent != tree.parent)
        move_groups(data, GroupMoves(nodes, tree.membership[nodes], Parents(groups, tree.parent[groups])))
        return data
