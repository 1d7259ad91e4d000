"""Which attribute of a graph's edges is their weight, and its values."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.graph.events import IGNORE_WEIGHTS
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.grid import trim
from incrse.reading.tables.header_words import word

_NUMBERS = {float, int, bool, Fraction, np.float64, np.int64, np.bool_}  # weights that need not go by way of text


def weight_title(graph: ParsedGraph, options: ReadOptions) -> str | None:
    if options.weights == "auto":
        return graph.first_titled(graph.weight_titles)
    if word(str(options.weights)) == "weight":  # asking for the usual one is no fault where there is none
        return graph.find(options.weights)
    return None if options.weights in ("none", "count") else graph.require(options.weights, "--weights")


def read_weights(graph: ParsedGraph, title: str, options: ReadOptions) -> Floats:
    """An edge without a weight of its own has the declared default, or else 1."""
    values = graph.values[title]
    if set(map(type, values.values())) <= _NUMBERS and title not in graph.defaults:
        weights = np.ones(len(graph.lines))
        with suppress(OverflowError):
            weights[list(values)] = np.fromiter(values.values(), np.float64)
            return weights
    cells = trim(pa.array([text or "1" for text in graph.column(title)], pa.string()))
    weights = read_numbers(cells, lambda row: f"{graph.prefix} {graph.lines[row]}", options.decimal)
    if np.isnan(weights).any():
        row = int(np.isnan(weights).argmax())
        place, cell = f"{graph.prefix} {graph.lines[row]}", cells[row].as_py()[:60]
        raise InputError(f"{place}: the weight {cell!r} is not a number. {IGNORE_WEIGHTS}")
    return weights.copy()


def allow_value_as_weight(graph: ParsedGraph) -> None:
    """In GML and in D3's JSON the strength of an edge is its `value`, if those are positive numbers."""
    with suppress(ValueError, TypeError, OverflowError):
        if "value" in graph.values and all(0 < float(value) < np.inf for value in graph.values["value"].values()):
            graph.weight_titles += ("value",)


def without_unusable_weights(graphs: list[ParsedGraph], options: ReadOptions, report: ImportReport) -> ReadOptions:
    """Turns weights off if they would come from an attribute such as "Weight" that holds none."""
    titled = [(graph, title) for graph in graphs if (title := graph.first_titled(graph.weight_titles))]
    if options.weights != "auto" or not titled or any(title == "weight" for _, title in titled):
        return options
    with suppress(InputError):
        weights = np.concatenate([read_weights(graph, title, options) for graph, title in titled])
        if weights.any() and weights.min() >= 0:
            return options
    title = titled[0][1][:60]
    report.warn(
        f"The edge attribute {title!r} was not taken for the weight, since it is not always a number above 0. "
        f"To keep the edges where it is, use --weights {title} --min-weight 0; to ignore it, --weights none."
    )
    return replace(options, weights="none")
