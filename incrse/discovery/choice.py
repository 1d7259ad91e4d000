"""`Run.choice`: the candidates with their held-out bits, and what is needed to explain and to repeat the choice."""

from typing import Any, NamedTuple

import pandas as pd

from incrse.discovery.halving import Candidate, SuccessiveHalving
from incrse.discovery.options import Options, as_json
from incrse.discovery.search_space import SearchSpace

LEAST_Z_SCORE = 4.0
"""Groups predict if hidden pairs fall inside them by this many standard errors more than chance would have it."""

_ABOUT_AS_WELL = 0.85  # of the bits
_FINER_LEAD = 1.25  # times the bits
_CLEARLY = 1.5  # times as many groups, or as few


class SearchResult(NamedTuple):
    """The search on one cut."""

    cut: dict[str, Any]
    space: SearchSpace
    search: SuccessiveHalving
    best: Candidate
    z_score: float

    @property
    def predicts(self) -> bool:
        return self.z_score >= LEAST_Z_SCORE

    @property
    def chosen(self) -> Candidate:
        """The best. If nothing predicts: the memory and the weights as `load` leaves them, and no coarseness."""
        if self.predicts:
            return self.best
        scan = min(self.search.scans, key=lambda each: bool(each.memory.options))
        return Candidate(scan, min(scan.bits, key=abs))

    @property
    def options(self) -> dict[str, Any]:
        """What was chosen, as options of `load`."""
        scan = self.chosen.scan
        return self.cut | scan.memory.options | self.space.weighings[scan.weighted]

    def settings(self, given: Options) -> dict[str, Any]:
        """What was chosen and what was given, as options of `track`."""
        scan, coarseness = self.chosen
        return {"height": scan.height} | ({} if "k" in given else {"coarseness": coarseness}) | given.tracking

    def next_finer(self) -> "SearchResult | None":
        """This result with the next lower coarseness that was tried, if there is one."""
        scan, coarseness = self.best
        lower = [each for each in scan.bits if each < coarseness]
        return self._replace(best=Candidate(scan, max(lower))) if lower and self.predicts else None

    def beats(self, coarser: "SearchResult") -> bool:
        """Whether this finer cut is worth having. Its spans are more alike, which gives it some bits in any case."""
        ahead = self.best.bits.mean() > _FINER_LEAD * coarser.best.bits.mean()
        return self.predicts and (ahead or not coarser.predicts)

    @property
    def wants_finer(self) -> bool:
        """Whether the groups may change faster than this cut can show."""
        memories = self.space.memories
        return not self.predicts or (len(memories) > 1 and self.best.scan.memory in memories[:2])


def choice_table(result: SearchResult, given: Options, data: str) -> pd.DataFrame:
    """`data` says what `discover` was given: "data" to load, a loaded graph that has its "rows", or just a "graph"."""
    rows, chosen, load = [], result.chosen, as_json(result.options | given.loading)
    for scan in result.search.scans:
        for coarseness in sorted(scan.bits):
            candidate = Candidate(scan, coarseness)
            rows.append(
                {
                    "memory": scan.memory.name,
                    "hindsight": scan.memory.hindsight,
                    "weighted": scan.weighted,
                    "height": scan.height,
                    "coarseness": float(coarseness),
                    "groups": candidate.groups,
                    "bits": _bits_beside(result.best, candidate),
                    "error": result.best.lead_over(candidate)[1],
                    "trials": len(candidate.bits),
                    "chosen": scan is chosen.scan and coarseness == chosen.coarseness,
                }
            )
    table = pd.DataFrame(rows)
    table.attrs = {
        "load": load,
        "track": as_json(result.settings(given)),
        "given": sorted(given),
        "data": data,
        "tree": given.tree is not None,
        "memories": [{"name": memory.name, "load": memory.options} for memory in result.space.memories],
        "coarsenesses": sorted(set(table["coarseness"].tolist())),
        "alternatives": _alternatives(table) if result.predicts and "k" not in given else [],
        "no_groups": not result.predicts,
        "pairs": len(result.space.table.u),
        "past_hindsight": result.space.past_hindsight and "half_life" in load and not load.get("hindsight"),
    }
    return table


def _bits_beside(best: Candidate, candidate: Candidate) -> float:
    """The two had unlike numbers of trials, so the best's mean is scaled by how they compare on those both had."""
    count = min(len(best.bits), len(candidate.bits))
    own, lead = candidate.bits[:count].mean(), best.lead_over(candidate)[0]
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
