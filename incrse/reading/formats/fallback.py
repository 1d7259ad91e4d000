"""Attributes that were taken for times or weights, and prove unusable. The graph is then read without them."""

import copy
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.formats.conversion import weights_of
from incrse.reading.formats.network import Network
from incrse.reading.options import ReadOptions


def timed_or_whole(
    read: Callable[[ReadOptions, ImportReport], Events], options: ReadOptions, report: ImportReport, *, every_edge: bool
) -> Events:
    """What `read` gives with times, or else without any. `every_edge` says that each edge needs one."""
    if options.time == "none":
        return read(options, report)
    trial = copy.deepcopy(report)
    try:
        events = read(options, trial)
        lacking = trial.left_out["no time"].count if "no time" in trial.left_out else 0
        if not lacking or (lacking < trial.rows and not every_edge):
            vars(report).update(vars(trial))
            return events
        title = trial.columns["time"][:60]
        fault = (
            f"{lacking:,} of its {trial.rows:,} edges have no {title!r}. "
            f"To cut it by that and leave those out, use --time {title}; to keep it whole,"
        )
    except InputError as error:
        fault = f"they cannot be used. {error} To keep it whole,"
    events = read(replace(options, time="none"), report)  # a fault that is not about times is raised here
    report.warn(f"The graph was loaded whole, without its times, since {fault} use --time none.")
    return events


def with_usable_weights(networks: list[Network], options: ReadOptions, report: ImportReport) -> ReadOptions:
    """The reading, but without weights if they would come from an attribute such as "Weight" that holds none."""
    titled = [(network, title) for network in networks if (title := network.titled(network.weight_words))]
    if options.weights != "auto" or not titled or any(title == "weight" for _, title in titled):
        return options
    with suppress(InputError):
        weights = np.concatenate([weights_of(network, title, options) for network, title in titled])
        if weights.any() and weights.min() >= 0:
            return options
    title = titled[0][1][:60]
    report.warn(
        f"The edge attribute {title!r} was not taken for the weight, since it is not always a number above 0. "
        f"To keep the edges where it is, use --weights {title} --min-weight 0; to ignore it, --weights none."
    )
    return replace(options, weights="none")
