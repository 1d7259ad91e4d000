"""When the rows that were left out deserve a warning, beside their line in the report."""

from incrse.graph.events import Events
from incrse.graph.import_report import FEW_ROWS, ImportReport

_NO_EDGES = {
    "self-loop": "An edge joins two different nodes: check that the ends are the right columns.",
    "weight 0": "If they are edges too, use --weights none.",
}
_USUAL = 0.2  # such rows name no edge, and files that are read rightly have up to this share of them
_NEARLY_ALL = 0.9


def warn_of_left_out(events: Events, report: ImportReport) -> None:
    """Rows that the user asked to drop are no loss, nor are the zeros and the diagonal of a table of all pairs."""
    counts = {reason: entry.count for reason, entry in report.left_out.items()}
    rows = report.rows - sum(counts.pop(reason) for reason in list(counts) if "--where" in reason)
    for reason, count in counts.items():
        if count <= FEW_ROWS or (
            reason in _NO_EDGES and (count <= _USUAL * rows or _is_expected(events, report, reason))
        ):
            continue
        advice = _NO_EDGES.get(reason, "")
        report.warn(f"Left out {count:,} of {rows:,} rows ({reason}): {report.left_out[reason]}. {advice}".strip())


def _is_expected(events: Events, report: ImportReport, reason: str) -> bool:
    nodes, count = len(events.nodes), report.left_out[reason].count
    if "matrix" in report.layout.lower() or report.layout == "UCINET DL":
        return True
    if reason == "self-loop":  # a diagonal is one row in so many
        return report.rows >= _NEARLY_ALL * nodes * (nodes + 1) / 2 and count * (nodes + 1) <= 2 * report.rows
    return report.rows >= _NEARLY_ALL * nodes * (nodes - 1) / 2
