"""Whether some of the edges of a graph give the nodes other company than the rest do. docs/findings.md has the method.

Each node gets a place on a sphere, near the nodes that it is well linked with, and its company is the mean of its
partners' places. The places do not depend on which edges are marked, so random marks show what chance does.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.jit import allocating_kernel, helper

_DIMENSIONS, _SMOOTHINGS = 16, 6
_SHUFFLES, _SHUFFLED_EDGES = (
    (3, 32),
    6000,
)  # the fewest and the most; with many edges chance does little, and few will do

FREE = 2.0
"""The most that a loosening can be, either way."""

Places = np.ndarray
"""A row of `_DIMENSIONS` float32 for each node."""


class Contrast(NamedTuple):
    score: float  # about the mean of `moved`, which chance makes 0 on average
    chance: float  # the standard deviation of the score, were the marks given at random
    moved: Floats  # by node, the squared distance between its two companies, times how well its edges can tell that
    loosening: float  # 0 if the marked rows keep to the groups as the others do, and −1 if they ignore them


class _Company(NamedTuple):
    """Of each node, over all its rows."""

    mean: Places
    rows: Floats
    scatter: Floats  # the sum of the squared distances of its partners from the mean
    offsets: Floats  # those squared distances, by row and end


def contrast(edges: Edges, marked: Ints, guide: Edges, nodes: int, loosest: float) -> Contrast:
    """Sets the `marked` rows against the others. A pair may have several rows.

    The edges of `guide` place the nodes. They must hold the marked rows and the others alike, or neither.
    A loosening of all groups alike counts only as far as it goes below `loosest`.
    """
    random = np.random.default_rng(0)
    places = _smoothed(guide, random.random((nodes, _DIMENSIONS), np.float32) - np.float32(0.5))
    places /= np.maximum(np.sqrt(np.einsum("ij,ij->i", places, places)), 1e-18)[:, None]
    company = _company(edges, places)
    moved, loosening = _moved(edges, places, company, marked, loosest)
    lots = random.random((int(np.clip(_SHUFFLED_EDGES // len(marked), *_SHUFFLES)), len(marked)))
    shuffled = _moved_by_chance(edges, places, company, lots)
    # Few shuffles tell the spread badly. The nodes, taken as independent, give a second estimate.
    variance = max(np.mean(shuffled.mean(axis=1) ** 2), np.mean(shuffled**2) / nodes)
    # Marked rows that are plain noise scatter far more than shuffled ones, and so can do more by chance.
    excess = company.offsets[marked].mean() / max(2 * company.offsets.mean(), 1e-30)
    # A few stray edges can take a node or two far by luck, so those count only as much as the next.
    score = np.minimum(moved, np.sort(moved)[-3:][0]).mean()
    return Contrast(float(score), float(np.sqrt(variance) * max(excess, 1)), moved, loosening)


@allocating_kernel
def _smoothed(edges: Edges, places: Places) -> Places:
    """Move each place to its company a few times, keeping the centre at 0. A node without edges goes there."""
    degrees = _degrees(edges, len(places))
    for _ in range(_SMOOTHINGS):
        means, centre = _means(edges, places, degrees), np.zeros(_DIMENSIONS)
        for node in range(len(places)):
            for axis in range(_DIMENSIONS):
                # A node keeps some of its own place, or the two ends of a lone edge would swap for ever.
                places[node, axis] = np.float32(0.2) * places[node, axis] + means[node, axis]
                centre[axis] += places[node, axis] * degrees[node]
        centre /= degrees.sum()
        for node in range(len(places)):
            for axis in range(_DIMENSIONS):
                places[node, axis] = (places[node, axis] - centre[axis]) * (degrees[node] > 0)
    return places


@allocating_kernel
def _company(edges: Edges, places: Places) -> _Company:
    nodes = len(places)
    mean = _means(edges, places, _degrees(edges, nodes))
    rows, scatter, offsets = np.zeros(nodes), np.zeros(nodes), np.zeros((len(edges.u), 2))
    own, length = np.zeros(nodes), np.zeros(nodes)
    for node in range(nodes):
        own[node], length[node] = _dot(places, places, node, node), _dot(mean, mean, node, node)
    for row in range(len(edges.u)):
        for end, (node, other) in enumerate(((edges.u[row], edges.v[row]), (edges.v[row], edges.u[row]))):
            distance = own[other] - 2 * _dot(mean, places, node, other) + length[node]
            offsets[row, end] = edges.weight[row] ** 2 * distance
            scatter[node] += offsets[row, end]
            rows[node] += 1
    return _Company(mean, rows, scatter, offsets)


@allocating_kernel
def _moved(edges: Edges, places: Places, company: _Company, marked: Ints, loosest: float) -> tuple[Floats, float]:
    """For each node |step − loosening · mean|², and the loosening. `step` goes from unmarked company to marked.

    The loosening is one factor for all nodes: groups that only grow tighter or looser have not changed. Each square
    and product is rid of what the scatter of the partners adds to it, which takes two rows on each side.
    """
    nodes, mean = len(places), company.mean
    pull, count, scatter = np.zeros((nodes, _DIMENSIONS), np.float32), np.zeros(nodes), np.zeros(nodes)
    for row in marked:
        weight = np.float32(edges.weight[row])
        for end, (node, other) in enumerate(((edges.u[row], edges.v[row]), (edges.v[row], edges.u[row]))):
            count[node] += 1
            scatter[node] += company.offsets[row, end]
            for axis in range(_DIMENSIONS):
                pull[node, axis] += weight * (places[other, axis] - mean[node, axis])

    step_step, step_mean, mean_mean = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
    for node in range(nodes):
        a, b, n = count[node], company.rows[node] - count[node], company.rows[node]
        if a > 1 and b > 1:
            square, evidence = _dot(pull, pull, node, node), a * b / n
            noise_a = (scatter[node] - square / a) / (a - 1)
            noise_b = (company.scatter[node] - scatter[node] - square / b) / (b - 1)
            trust = (evidence / (evidence + 1)) ** 2 * (1 - 1 / a) * (1 - 1 / b)
            step_step[node] = trust * (square / evidence**2 - noise_a / a - noise_b / b)
            step_mean[node] = trust * (_dot(pull, mean, node, node) / evidence - (noise_a - noise_b) / n)
            mean_mean[node] = trust * (_dot(mean, mean, node, node) - (a * noise_a + b * noise_b) / n**2)
    loosening = min(max(step_mean.sum() / max(mean_mean.sum(), 1e-30), -FREE), FREE)
    excused = max(loosening, loosest)
    for node in range(nodes):
        step_step[node] += excused * (excused * mean_mean[node] - 2 * step_mean[node])
    return step_step, loosening


@allocating_kernel
def _moved_by_chance(edges: Edges, places: Places, company: _Company, lots: Floats) -> Floats:
    """A row of `_moved` for each row of `lots`, which draws that many marks."""
    moved, order = np.zeros((len(lots), len(places))), np.arange(len(edges.u))
    for draw in range(len(lots)):
        for i in range(lots.shape[1]):
            j = i + int(lots[draw, i] * (len(order) - i))
            order[i], order[j] = order[j], order[i]
        for node, distance in enumerate(_moved(edges, places, company, order[: lots.shape[1]], -FREE)[0]):
            moved[draw, node] = distance
    return moved


@allocating_kernel
def _degrees(edges: Edges, nodes: int) -> Floats:
    degrees = np.zeros(nodes)
    for row in range(len(edges.u)):
        degrees[edges.u[row]] += edges.weight[row]
        degrees[edges.v[row]] += edges.weight[row]
    return degrees


@allocating_kernel
def _means(edges: Edges, places: Places, degrees: Floats) -> Places:
    sums = np.zeros((len(places), _DIMENSIONS), np.float32)
    for row in range(len(edges.u)):
        u, v, weight = np.uint32(edges.u[row]), np.uint32(edges.v[row]), np.float32(edges.weight[row])
        for axis in range(_DIMENSIONS):
            sums[u, axis] += weight * places[v, axis]
        for axis in range(_DIMENSIONS):
            sums[v, axis] += weight * places[u, axis]
    for node in range(len(places)):
        share = np.float32(1 / max(degrees[node], 1e-18))
        for axis in range(_DIMENSIONS):
            sums[node, axis] *= share
    return sums


@helper
def _dot(first: Places, second: Places, one: int, other: int) -> float:
    total = 0.0
    for axis in range(_DIMENSIONS):
        total += first[one, axis] * second[other, axis]
    return total
