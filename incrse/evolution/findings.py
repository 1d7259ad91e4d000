"""What a run shows, in plain sentences. They hold users' names, so show them as text and never as markup."""

import numpy as np

from incrse.base.progress import Progress, part, reporting
from incrse.base.words import count_of, listing
from incrse.evolution import tables
from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.naming import titled
from incrse.evolution.null_model import Significance, significance
from incrse.evolution.switching import switches
from incrse.runs.recording import membership_at
from incrse.runs.run import Run

_VERBS = {"birth": "is born", "split": "splits from", "merge": "merges into", "ending": "ends"}
_TOLD = 3  # groups, or turning points


def sentences(run: Run, *, progress: Progress = False) -> list[str]:
    """The groups, how they compare with chance and with the known ones, how steady they are, and when they changed."""
    if (snapshot := last_full_snapshot(run)) is None:
        return ["No snapshot has an edge."]
    with reporting(progress) as report:
        turns = turning_points(run, progress=part(report, 0, 2, "turning points"))
        chance = significance(run, snapshot, progress=part(report, 1, 2, "chance"))
    strongest = turns.nlargest(_TOLD, "score").sort_values("snapshot")
    found = [of_groups(run, snapshot), of_chance(chance), of_agreement(run), of_steadiness(run)]
    found += [of_events(run), of_turns(run)]
    found += [f"At {moment(run, at)}: {summary}" for at, summary in strongest[["snapshot", "summary"]].to_numpy()]
    return [sentence for sentence in found if sentence]


def last_full_snapshot(run: Run) -> int | None:
    """The last one that is no mere sliver, as the end of a file often is. None if none has an edge."""
    edges = np.array([step.edges for step in run.steps])
    return int(np.flatnonzero(edges >= np.median(edges[edges > 0]) / 2)[-1]) if edges.any() else None


def moment(run: Run, snapshot: int) -> str:
    """Such as "snapshot 4 (before 2025-09-05)"."""
    label = run.graph.labels[snapshot]
    return f"snapshot {snapshot}" + f" ({label})" * (label != str(snapshot))


def of_groups(run: Run, snapshot: int, level: int = 0) -> str:
    sizes = np.bincount(membership_at(run, snapshot, level) + 1)[1:]
    count = int(np.count_nonzero(sizes))
    largest = [
        f"{titled(run, group)} with {sizes[group]:,}" for group in np.argsort(-sizes, kind="stable")[:count][:_TOLD]
    ]
    told = f"At {moment(run, snapshot)}, {count_of(int(sizes.sum()), 'node')} form {count_of(count, 'group')}."
    return f"{told} The largest are {_and(largest)}." if count > 1 else told


def of_chance(found: Significance) -> str:
    figures = (
        f"they save {found.saving:.1%} of the entropy, against {found.chance:.1%} (± {found.spread:.1%}) "
        "in random graphs with the same degrees"
    )
    if found.better_than_chance:
        return f"The groups are better than chance: {figures}."
    missed = f", though groups found afresh save {found.from_scratch:.1%}" if found.from_scratch > found.bar else ""
    return f"The groups are no better than chance: {figures}{missed}."


def of_agreement(run: Run, level: int = 0, grouping: str | None = None) -> str:
    """Empty without known groups."""
    if grouping is None and run.graph.groups is None:
        return ""
    ari = tables.agreement(run, level=level, grouping=grouping)["ari"].mean()
    scale = "1 is a perfect match and 0 is chance"
    return (
        "" if np.isnan(ari) else f"They match the known groups at {ari:.2f} on average (adjusted Rand index: {scale})."
    )


def of_steadiness(run: Run, level: int = 0) -> str:
    """Empty where no step goes from a graph to a graph."""
    has_edges = np.array([step.edges > 0 for step in run.steps])
    shares = tables.turnover(run, level=level)["share"][1:][has_edges[1:] & has_edges[:-1]]
    if not shares.any():
        return "No node ever changes group." if len(shares) else ""
    return f"On average {shares.mean():.1%} of the nodes change group in a step."


def of_events(run: Run, level: int = 0) -> str:
    """The largest birth, split, merge or ending. Empty if there is none."""
    events = tables.events(run, level=level)
    if events.empty:
        return ""
    event = events.loc[events["nodes"].idxmax()]
    other = f" {titled(run, event['other'])}" if event["event"] in ("split", "merge") else ""
    told = f"{titled(run, event['community'])} {_VERBS[event['event']]}{other} at snapshot {event['snapshot']}"
    return (
        f"{told}."
        if len(events) == 1
        else f"{told}: the largest of {len(events):,} births, splits, merges and endings."
    )


def of_switches(run: Run) -> list[str]:
    return [f"{row.name} moved to {row.target_name} in {row.when}." for row in switches(run)[-_TOLD:].itertuples()]


def of_pieces(run: Run, snapshot: int) -> str:
    return ""


def of_turns(run: Run) -> str:
    """Empty for a single snapshot."""
    snapshots = turning_points(run)["snapshot"].tolist()
    if not snapshots:
        return "There is no turning point: nothing changes the structure all at once." * (len(run) > 1)
    verb = "is" if len(snapshots) == 1 else "are"
    return f"There {verb} {count_of(len(snapshots), 'turning point')}, at {listing(snapshots, 'snapshot', 10)}."


def _and(items: list[str]) -> str:
    return listing(items, "item").partition(" ")[2]
