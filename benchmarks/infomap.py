"""`adaptive` against Infomap from scratch, snapshot by snapshot. On Cit-HepPh, Infomap takes some minutes."""

import incrse
from benchmarks.common import markdown, real_graphs


def main() -> None:
    rows: list[dict[str, object]] = []
    for name, graph in real_graphs().items():
        ours = incrse.track(graph, strategy="adaptive").to_frame()[1:]
        theirs = incrse.recompute(graph, "infomap").to_frame()[1:]
        lead = theirs["entropy"] - ours["entropy"]
        rows.append(
            {
                "graph": name,
                "adaptive, mean bits": f"{ours['entropy'].mean():.3f}",
                "Infomap, mean bits": f"{theirs['entropy'].mean():.3f}",
                "snapshots where adaptive is lower": f"{(lead > 0).sum()} of {len(lead)}",
                "least lead": f"{lead.min():.3f}",
                "× faster": f"{theirs['seconds'].median() / ours['seconds'].median():.0f}",
            }
        )
    markdown(rows)
