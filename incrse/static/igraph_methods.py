"""Leiden, Louvain and Infomap, from igraph. Run as a module, it serves one call from standard input."""

import os
import pickle
import random
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np

from incrse.base.arrays import Edges, Ints

_LOCK = threading.Lock()  # igraph has one random generator for the whole process

_LONG_INFOMAP = 8_000
"""From this many edges Infomap takes a good part of a second, and soon many. igraph would hold the GIL and freeze
every other thread, the app's server among them, so it gets a process of its own."""


def run_igraph(method: str, edges: Edges, nodes: int, seed: int) -> tuple[Ints, float]:
    """The community of each node, and the seconds that igraph took to find them."""
    if method == "infomap" and len(edges.u) >= _LONG_INFOMAP:
        request = pickle.dumps((method, edges, nodes, seed))
        # The child must not import from the current folder, which is the user's. -P sees to that.
        command, home = [sys.executable, "-P", "-m", __name__], Path(__file__).parents[2]
        paths = [path for path in sys.path if Path(path).resolve() != Path.cwd()] + [str(home)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        reply = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=True, env=environment)
        return pickle.loads(reply.stdout)
    return _run_here(method, edges, nodes, seed)


def _run_here(method: str, edges: Edges, nodes: int, seed: int) -> tuple[Ints, float]:
    import igraph

    graph = igraph.Graph(n=nodes, edges=np.column_stack([edges.u, edges.v]))
    weights = None if np.ptp(edges.weight) == 0 else np.maximum(edges.weight / edges.weight.max(), 1e-100).tolist()
    with _LOCK:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            began = time.perf_counter()
            if method == "leiden":
                found = graph.community_leiden("modularity", weights=weights)
            elif method == "louvain":
                found = graph.community_multilevel(weights=weights)
            else:
                found = graph.community_infomap(edge_weights=weights)
            seconds = time.perf_counter() - began
        finally:
            igraph.set_random_number_generator(random)
    return np.array(found.membership, np.int32), seconds


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(_run_here(*pickle.load(sys.stdin.buffer))))
