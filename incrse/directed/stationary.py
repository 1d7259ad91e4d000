"""The random walk on a directed graph, and its exact stationary distribution."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from incrse.base.arrays import Edges, Floats, make_edges
from incrse.base.errors import InputError
from incrse.base.node_index import NodeIndex
from incrse.directed.state_reduction import reduce_states

_DIRECT_NODES = 1500  # up to here a sparse LU is quick however much it fills in
_DIRECT_WIDTH = 4000  # and so it is for a graph of any length that is no wider than this
_ROUNDING = 1e-15
_WANTED, _ACCEPTED = 1e-10, 1e-6  # bounds on the error, as a share of all the probability


class RandomWalk(NamedTuple):
    """The equation x = x · steps + inflow, whose solution is in proportion to the stationary distribution.

    Without teleportation `transitions` is the paper's B and there is no inflow. With it, B is scaled down and every
    node has an equal inflow. That is the walk which jumps to a random node with some chance, and always from
    a dead end; and in this form a change to one arc stays local.
    """

    transitions: Any
    inflow: Floats
    present: np.ndarray
    arcs: Edges
    teleport: float

    @classmethod
    def on(cls, arcs: Edges, nodes: int, teleport: float = 0.0) -> "RandomWalk":
        chance = (1 - teleport) * (arcs.weight / np.bincount(arcs.u, arcs.weight, nodes)[arcs.u])
        present = arcs.degrees(nodes) > 0
        return cls(
            sparse.csr_array((chance, (arcs.u, arcs.v)), (nodes, nodes)),
            np.where(present, float(teleport), 0.0),
            present,
            arcs,
            teleport,
        )


def solve(walk: RandomWalk) -> Floats:
    """The solution of a walk's equation. Without inflow the graph must be strongly connected, and it sums to 1.

    A linear solve is quick, and is taken if its error can be shown to be small. Otherwise the states are reduced.
    """
    nodes = np.count_nonzero(walk.present)
    if nodes == 0:
        return np.zeros(len(walk.present))
    # The bound grows with the time to reach one node, which is long in a large graph however well it mixes.
    wanted = _WANTED * max(nodes / 100, 1)
    with np.errstate(all="ignore"):
        x, error = _by_linear_solve(walk, int(walk.transitions.sum(axis=0).argmax()))
        if error > wanted and not walk.teleport and x.any():
            x, error = min((x, error), _by_linear_solve(walk, int(x.argmax())), key=lambda tried: tried[1])
    if error > wanted and (reduced := _by_reduction(walk)) is not None:
        return reduced
    if error > max(wanted, _ACCEPTED):
        raise InputError(
            f"The walk on these {nodes:,} nodes stays so long in some parts that its distribution cannot be computed "
            f"reliably (the weights go from {walk.arcs.weight.min():g} to {walk.arcs.weight.max():g}). Let it teleport "
            "with a chance such as 0.15, or bring the weights closer together."
        )
    return x


def _by_linear_solve(walk: RandomWalk, anchor: int) -> tuple[Floats, float]:
    """The solution, and a bound on its error."""
    x, unknown = np.zeros(len(walk.present)), np.flatnonzero(walk.present)
    inflow = walk.inflow
    if not walk.teleport:  # fixing one node's value leaves a system with one solution, also when the walk is periodic
        unknown, x[anchor], inflow = unknown[unknown != anchor], 1.0, walk.transitions[[anchor]].toarray()[0]
    system, inflow = (sparse.eye_array(len(unknown)) - walk.transitions[unknown][:, unknown].T).tocsc(), inflow[unknown]
    found, exit_times = _solve(system, inflow)
    x[unknown] = found = np.maximum(np.nan_to_num(found, posinf=0.0), 0.0)
    # What is wrong at a node stays in the system for as long as a walker from there does. If `exit_times` meets its own
    # equation even roughly, in proportion it is an upper bound on that time.
    margin = (system.T @ exit_times - _ROUNDING * np.abs(exit_times)).min()
    error = (np.abs(system @ found - inflow) + _ROUNDING * found) @ exit_times / margin / x.sum()
    return x if walk.teleport else x / x.sum(), float(error) if margin > 0 and error >= 0 else np.inf


def _solve(system: Any, inflow: Floats) -> tuple[Floats, Floats]:
    """The solution, and roughly how many steps a walker from each node takes to leave the system."""
    ones = np.ones(len(inflow))
    if len(inflow) > _DIRECT_NODES and system.nnz > 2.01 * len(inflow):
        # A well-mixed graph would fill an LU in, and takes few iterations; a long thin one is the reverse.
        x = _iterate(system, inflow, 1e-13)
        if np.abs(system @ x - inflow).sum() <= 1e-13 * np.abs(x).sum() or _width(system) > _DIRECT_WIDTH:
            return x, _iterate(system.T, ones, 0.5 / np.sqrt(len(ones)))
    try:  # the diagonal outweighs its column, so no pivoting is needed and the ordering can be the one that fills least
        factors = linalg.splu(system, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:  # rounding has made it singular
        return 0 * ones, 0 * ones
    return factors.solve(inflow), factors.solve(ones, "T")


def _iterate(system: Any, inflow: Floats, tolerance: float) -> Floats:
    """BiCGSTAB, whose steps are cheap; and from there GMRES, which cannot break down, for whatever is left."""
    x, _ = linalg.bicgstab(system, inflow, np.ones(len(inflow)), rtol=tolerance, maxiter=300)
    nearer = np.linalg.norm(system @ x - inflow) < np.linalg.norm(inflow)
    return linalg.gmres(system, inflow, x if nearer else None, rtol=tolerance, restart=50, maxiter=12)[0]


def _width(system: Any) -> int:
    place, (rows, columns) = np.argsort(csgraph.reverse_cuthill_mckee(system)), system.nonzero()
    return int(np.abs(place[rows] - place[columns]).max())


def _by_reduction(walk: RandomWalk) -> Floats | None:
    (u, v, weight), hub, nodes = walk.arcs, len(walk.present), np.flatnonzero(walk.present)
    out = np.bincount(u, weight, hub)
    logs = np.log(weight) - np.log(out[u]) + np.log1p(-walk.teleport)
    if walk.teleport:  # a jump goes by way of one more node, whose arcs bring the inflow when it has the value 1
        hubs, jump = np.full(len(nodes), hub), np.log(walk.teleport)
        u, v = np.r_[u, nodes, hubs], np.r_[v, hubs, nodes]
        logs = np.r_[logs, np.where(out[nodes] > 0, jump, 0.0), np.full(len(nodes), jump)]
    if (found := reduce_states(make_edges(u, v, logs), hub + 1)) is None:
        return None
    x = np.exp(found[:hub] - (found[hub] if walk.teleport else found.max()))
    return x if walk.teleport else x / x.sum()


def stationary_of_graph(node_index: NodeIndex, arcs: Edges) -> Floats:
    """The stationary distribution of a graph, which must be strongly connected apart from nodes without arcs."""
    walk = RandomWalk.on(arcs, len(node_index.names))
    links = sparse.coo_array((np.ones(len(arcs.u)), arcs[:2]), walk.transitions.shape)  # a chance may have rounded to 0
    parts = np.unique(csgraph.connected_components(links, connection="strong")[1][walk.present])
    if len(parts) > 1:
        raise InputError(
            f"This directed graph is not strongly connected (it has {len(parts):,} strong components), so its "
            "entropy is not defined. Take G.subgraph(max(nx.strongly_connected_components(G), key=len)), use "
            "G.to_undirected(), or let incrse.track_directed add teleportation."
        )
    return solve(walk)
