"""`Run.choice`: the candidates with their held-out bits, and what is needed to explain and to repeat the choice."""

from typing import Any, NamedTuple

import pandas as pd

from incrse.discovery.menu import Menu
from incrse.discovery.options import Options, plain
from incrse.discovery.race import Pick, Race

REAL = 4.0
"""Groups predict if hidden pairs fall inside them by this many standard errors more than chance would have it."""

_ABOUT_AS_WELL = 0.85  # of the bits
_FINER_LEAD = 1.25  # times the bits
_CLEARLY = 1.5  # times as many groups, or as few


class Outcome(NamedTuple):
    """The race on one cut."""

    cut: dict[str, Any]
    menu: Menu
    race: Race
    best: Pick
    strength: float

    @property
    def predicts(self) -> bool:
        return self.strength >= REAL

    @property
    def chosen(self) -> Pick:
        """The best. If nothing predicts: the memory and the weights as `load` leaves them, and no coarseness."""
        if self.predicts:
            return self.best
        candidate = min(self.race.candidates, key=lambda each: bool(each.memory.options))
        return Pick(candidate, min(candidate.bits, key=abs))

    @property
    def options(self) -> dict[str, Any]:
        """What was chosen, as options of `load`."""
        candidate = self.chosen.candidate
        return self.cut | candidate.memory.options | self.menu.weighings[candidate.weighted]

    def settings(self, given: Options) -> dict[str, Any]:
        """What was chosen and what was given, as options of `track`."""
        candidate, coarseness = self.chosen
        return {"height": candidate.height} | ({} if "k" in given else {"coarseness": coarseness}) | given.tracking

    def next_finer(self) -> "Outcome | None":
        """This outcome with the next lower coarseness that was tried, if there is one."""
        candidate, coarseness = self.best
        lower = [each for each in candidate.bits if each < coarseness]
        return self._replace(best=Pick(candidate, max(lower))) if lower and self.predicts else None

    def beats(self, coarser: "Outcome") -> bool:
        """Whether this finer cut is worth having. Its spans are more alike, which gives it some bits in any case."""
        ahead = self.best.bits.mean() > _FINER_LEAD * coarser.best.bits.mean()
        return self.predicts and (ahead or not coarser.predicts)

    @property
    def wants_finer(self) -> bool:
        """Whether the groups may change faster than this cut can show."""
        memories = self.menu.memories
        return not self.predicts or (len(memories) > 1 and self.best.candidate.memory in memories[:2])


def choice_table(outcome: Outcome, given: Options, data: str) -> pd.DataFrame:
    """`data` says what `discover` was given: "data" to load, a loaded graph that has its "rows", or just a "graph"."""
    rows, chosen, load = [], outcome.chosen, plain(outcome.options | given.loading)
    for candidate in outcome.race.candidates:
        for coarseness in sorted(candidate.bits):
            pick = Pick(candidate, coarseness)
            rows.append(
                {
                    "memory": candidate.memory.name,
                    "hindsight": candidate.memory.hindsight,
                    "weighted": candidate.weighted,
                    "height": candidate.height,
                    "coarseness": float(coarseness),
                    "groups": pick.groups,
                    "bits": _bits_beside(outcome.best, pick),
                    "error": outcome.best.lead_over(pick)[1],
                    "trials": len(pick.bits),
                    "chosen": candidate is chosen.candidate and coarseness == chosen.coarseness,
                }
            )
    table = pd.DataFrame(rows)
    table.attrs = {
        "load": load,
        "track": plain(outcome.settings(given)),
        "given": sorted(given),
        "data": data,
        "tree": given.tree is not None,
        "memories": [{"name": memory.name, "load": memory.options} for memory in outcome.menu.memories],
        "coarsenesses": sorted(set(table["coarseness"].tolist())),
        "alternatives": _alternatives(table) if outcome.predicts and "k" not in given else [],
        "no_groups": not outcome.predicts,
        "pairs": len(outcome.menu.table.u),
        "past_hindsight": outcome.menu.past_hindsight and "half_life" in load and not load.get("hindsight"),
    }
    return table


def _bits_beside(best: Pick, pick: Pick) -> float:
    """Picks had unlike numbers of trials, so the best's mean is scaled by how they compare on those that both had."""
    count = min(len(best.bits), len(pick.bits))
    own, lead = pick.bits[:count].mean(), best.lead_over(pick)[0]
    return float(best.bits.mean() * own / (own + lead) if lead > 0 else (best.bits.mean() - lead) * (own > 0))


def _alternatives(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The best of the clearly finer groupings, and of the clearly coarser ones, if they predict about as well."""
    chosen = table[table["chosen"]].iloc[0]
    keys = ["memory", "weighted", "height"]
    rivals = table[(table[keys] == chosen[keys]).all(axis=1) & (table["bits"] >= _ABOUT_AS_WELL * chosen["bits"])]
    ratio = rivals["groups"] / max(chosen["groups"], 1)
    kinds = {"finer": rivals[ratio >= _CLEARLY], "coarser": rivals[ratio <= 1 / _CLEARLY]}
    best = {kind: rows.loc[rows["bits"].idxmax()] for kind, rows in kinds.items() if len(rows)}
    return [
        {"kind": kind, "groups": int(row["groups"]), "coarseness": float(row["coarseness"]), "bits": float(row["bits"])}
        for kind, row in best.items()
    ]
