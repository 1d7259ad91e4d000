"""Why a step converged, or why it did not."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from incrse.base.arrays import Ints
from incrse.base.errors import InputError
from incrse.base.words import count_of, listing
from incrse.debugging.case import Case
from incrse.debugging.trace import Trace
from incrse.engine.state import Moves
from incrse.runs.recording import record_of, settings_of
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE

CROWD = 4
"""From this many nodes entering one community at once, they are a crowd."""

LOOK_AHEAD = 100
"""A step that hit its limit is tried again with this many more iterations."""

_CAUSES = {
    "swap": "Neighbours swap ({}): each heads for the other's community, and finds that the other has left it.",
    "together": "Neighbours leave together ({}): each move is good alone, but made at once they overshoot.",
    "crowd": "A crowd overfills one community ({}): each scores it at its old volume, which their arrival swells.",
}


class Diagnosis:
    """Print it for the words. `status` is that of the step, and the rest is derived from its record.

    `period` and `cycle_start` (the first iteration of the cycle) are None without a cycle. `oscillating`
    lists the nodes that go back to a community they left. `kinds` maps "swap", "together" and "crowd" to the
    nodes that get in each other's way like that. `would_move` lists the nodes that would still gain by moving.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.status, repeats = trace.step.status, trace.record.repeats
        self.period = None if repeats is None else trace.step.iterations - repeats
        self.cycle_start = None if repeats is None else repeats + 1
        self.oscillating = self._names(trace.oscillating)
        self.kinds = {kind: self._names(nodes) for kind, nodes in _kinds(trace, self._troubled_rounds()).items()}
        leftover = trace.would_move()
        self._leftover = leftover = leftover.take(np.argsort(-leftover.gain, kind="stable"))
        self.would_move = self._names(leftover.node)
        self._sentences = [*self._ending(), *self._causes(), *self._outlook(leftover)]

    def iterations(self) -> pd.DataFrame:
        """For each iteration, the bits that the movers `expected` to gain, each alone, and the `real` gain.

        With a coarseness, both gains include its term, and the `entropy` does not.
        """
        trace = self._trace
        rows = [
            (
                at + 1,
                len(r.involved),
                len(r.moves.node),
                r.moves.gain.sum(),
                trace.costs[at] - trace.costs[at + 1],
                r.entropy,
            )
            for at, r in enumerate(trace.rounds[: trace.step.iterations])
        ]
        return pd.DataFrame(rows, columns=["iteration", "involved", "movers", "expected", "real", "entropy"])

    def scores(self, node: Hashable, iteration: int = 1) -> pd.DataFrame:
        """The candidates of a node in an iteration. `k`, `V` and `g` are with the node taken out."""
        last = len(self._trace.rounds) + 1
        if not 1 <= iteration <= last:
            raise InputError(
                f"There is no iteration {iteration}: choose from 1 to {last}, which is the state at the end."
            )
        return self._trace.scores(iteration - 1, self._trace.number(node))

    def __str__(self) -> str:
        return "\n".join(self._sentences)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from incrse.view.html_reprs import step_html

        return step_html(self)

    def _names(self, numbers: Sequence[int] | Ints) -> list[Hashable]:
        return [self._trace.names[number] for number in numbers]

    def _listed(self, nodes: list[Hashable]) -> str:
        graph = self._trace.run.graph
        shown = dict(zip(graph.nodes, graph.display, strict=True)) if graph.display else {}
        return listing([shown.get(node, node) for node in nodes], "node")

    def _troubled_rounds(self) -> list[int]:
        trace, count = self._trace, self._trace.step.iterations
        if settings_of(trace.run).strategy != "shift":
            return []
        if self.status != "converged":
            return list(range(max(count - 2, 0) if self.cycle_start is None else self.cycle_start - 1, count))
        gains = -np.diff(trace.costs)
        return [at for at in range(count) if gains[at] <= 1e-12 < trace.rounds[at].moves.gain.sum()]

    def _ending(self) -> list[str]:
        step, start = self._trace.step, self._trace.entropies[0]
        done = count_of(step.iterations, "iteration")
        ending = {
            "converged": f"Converged after {done}: nobody is left to ask.",
            "limit": f"Did not converge: it stopped at the limit of {done}, with nodes still waiting for a turn.",
            "cycle": f"Did not converge: a cycle of period {self.period} starts at iteration {self.cycle_start}. "
            f"After {done}, the partition and the involved nodes are both as they were then.",
        }[self.status]
        sentences = [
            ending,
            f"The entropy is {start:.6f} bits with the batch applied, and {step.entropy:.6f} at the end.",
        ]
        if coarseness := self._trace.run.coarseness:
            first, last = self._trace.costs[0], self._trace.costs[-1]
            sentences.append(
                f"With a coarseness of {coarseness:g}, gains are in the cost: the entropy plus {coarseness:g} times "
                f"the share of the weight between top-level groups. The cost goes from {first:.6f} to {last:.6f} bits."
            )
        return sentences

    def _causes(self) -> list[str]:
        sentences = [_CAUSES[kind].format(self._listed(nodes)) for kind, nodes in self.kinds.items()]
        for saved, round_ in zip(-np.diff(self._trace.costs), self._trace.rounds, strict=True):
            if round_.kind == "regroup":
                groups = count_of(len(round_.operations), "group")
                sentences.append(f"After the iterations, moving {groups} saved {saved:.6f} bits.")
        if self.oscillating:
            sentences.append(f"Going back to a community left before: {self._listed(self.oscillating)}.")
        if rounds := self._troubled_rounds():
            table = self.iterations().iloc[rounds]
            worst = table.loc[table["real"].round(12).idxmin()]
            came = f"{'fell' if worst['real'] > 0 else 'rose'} by {abs(worst['real']):.6f}"
            sentences.append(
                f"In iteration {worst['iteration']:.0f} the movers expected to save {worst['expected']:.6f} bits, "
                f"and the {'cost' if self._trace.run.coarseness else 'entropy'} "
                f"{came if abs(worst['real']) > 1e-12 else 'stayed as it was'}."
            )
        return sentences

    def _outlook(self, leftover: Moves) -> list[str]:
        trace = self._trace
        if self.status == "converged":
            if not self.would_move:
                return ["No node would gain by moving."]
            return [
                f"Yet {self._listed(self.would_move)} would still gain by moving (up to "
                f"{leftover.gain.max():.6f} bits); nothing woke them."
            ]
        sentences = []
        if self.status == "limit":
            longer = trace.case.run(max_iterations=trace.step.iterations + LOOK_AHEAD).steps[1]
            period = longer.iterations - (record_of(longer).repeats or 0)
            outcome = {
                "converged": f"it converges after {longer.iterations}",
                "cycle": f"it falls into a cycle of period {period} from iteration {longer.iterations - period + 1}",
                "limit": f"it still has not settled after {longer.iterations}, nor repeated itself exactly",
            }[longer.status]
            sentences.append(f"Given more iterations, {outcome}.")
        if settings_of(trace.run).strategy == "shift":
            cure = trace.case.run(strategy="sequential", max_iterations=None).steps[1]
            sentences.append(
                f"With sequential, where each move takes effect at once, it converges at {cure.entropy:.6f} bits."
            )
        return sentences


def diagnose(subject: Run | Case, snapshot: int | None = None) -> Diagnosis:
    """Explain a case, or the step of a run that leads to a snapshot.

    Without a snapshot it takes the first step that did not converge, or else the last.
    """
    if isinstance(subject, Run):
        subject = Case.from_run(subject, first_unconverged(subject) if snapshot is None else snapshot)
    if not isinstance(subject, Case):
        raise InputError(f"Expected a run or a case, not {type(subject).__name__}.")
    return Diagnosis(Trace(subject))


def first_unconverged(run: Run) -> int:
    return next((at for at, step in enumerate(run.steps) if step.status in ("cycle", "limit")), len(run) - 1)


def _kinds(trace: Trace, rounds: list[int]) -> dict[str, list[int]]:
    """The movers of some rounds by how they get in each other's way, the commonest kind first."""
    found: dict[str, set[int]] = {kind: set() for kind in _CAUSES}
    for at in rounds:
        before, after = trace.membership(at), trace.membership(at + 1)
        moving = (before != after) & (before != NONE)
        u, v, _ = trace.arcs.take(moving[trace.arcs.u] & moving[trace.arcs.v])
        movers = np.flatnonzero(moving)
        company = np.bincount(after[movers], minlength=1)[after[movers]]
        swap = set(u[(after[u] == before[v]) & (after[v] == before[u])].tolist())
        crowd = set(movers[company >= CROWD].tolist()) - swap
        together = set(u[before[u] == before[v]].tolist()) - swap - crowd
        crowd |= set(movers[company > 1].tolist()) - swap - together
        for kind, nodes in (("swap", swap), ("crowd", crowd), ("together", together)):
            found[kind] |= nodes
    return {kind: sorted(found[kind]) for kind in sorted(found, key=lambda kind: -len(found[kind])) if found[kind]}
