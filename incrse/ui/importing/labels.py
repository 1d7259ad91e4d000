"""What the Data page calls each option of `incrse.load`, and in which folded section its widget is."""

import re
from typing import NamedTuple

from incrse.reading.options import SHAPE_TITLES


class Section(NamedTuple):
    title: str
    icon: str
    labels: dict[str, str]  # by option


SECTIONS = {
    "columns": Section("Choose other columns", "view_column", {
        "layout": "Layout", "source": "Source", "target": "Target", "time": "Time", "end": "End", "weights": "Weights",
        "replay": "Replay",
    }),
    "format": Section("How the file is written", "description", {
        "split": "Split cells at", "members": "Link all in", "merge_names": "Merge similar names", "header": "Header",
        "separator": "Separator", "date_order": "Date order", "decimal": "Decimal mark", "encoding": "Encoding",
        "sheet": "Sheet", "as_written": "Take ids and ends as written",
    }),
    "filters": Section("Keep only some rows or pairs", "filter_alt", {
        "where": "Keep rows by", "project": "Link through shared ends", "min_weight": "Drop pairs at or below",
        "nearest": "Strongest pairs per node", "largest_component": "Only the largest component of each snapshot",
    }),
    "cuts": Section("Cut and track by hand", "content_cut", {
        "snapshots": "Snapshots", "every": "Span", "window": "Rolling window", "half_life": "Half-life",
        "start": "Start", "hindsight": "Hindsight", "skip_empty": "Skip empty snapshots",
        "equal_events": "Equal numbers of events",
    }),
    "groups": Section("Known groups or an initial partition", "groups", {
        "groups": "Known groups", "partition": "Initial partition",
    }),
    "report": Section("Import report", "receipt_long", {}),
}  # fmt: skip
LABELS = {name: label for section in SECTIONS.values() for name, label in section.labels.items()}
PROJECTIONS = {"source": "Sources that share a target", "target": "Targets that share a source"}

_CHOICES = {"layout": SHAPE_TITLES, "project": PROJECTIONS}
_FLAG = re.compile(r"(?<![\w'-])--([a-z-]+)")


def in_page_terms(message: str) -> str:
    """A message that names this page's controls, where it named flags."""
    for name, choices in _CHOICES.items():
        for value, label in choices.items():
            message = re.sub(rf"--{name} {value}\b", f"--{name} “{label}”", message)
    message = message.replace("--no-header", "--header “There is none”")
    message = re.sub(r"(--(?:time|weights)) none\b", r"\1 “None”", message)
    return _FLAG.sub(
        lambda m: f"“{LABELS[name]}”" if (name := m[1].replace("-", "_")) in LABELS else m[0], message
    ).replace("” “", ": ")


def sections_named(message: str) -> set[str]:
    """The sections that hold the options which a message names."""
    options = {flag.removeprefix("no-").replace("-", "_") for flag in _FLAG.findall(message)}
    return {name for name, section in SECTIONS.items() if options & section.labels.keys()}
