"""Node2vec embeddings with p = q = 1: plain random walks, and skip-gram with negative sampling.

The skip-gram is gensim's. Where gensim is not installed, as on the newest Pythons, a plain one with the same settings
stands in; its vectors are as good, but not the same.
"""

from importlib.util import find_spec
from math import exp

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.jit import kernel

DIMENSIONS = 16
_WALKS, _LENGTH, _WINDOW = 5, 30, 5
_LEAST_STEPS = 45_000  # a small graph gets more walks from each node, or the model would hardly be trained
_NEGATIVES, _RATE, _LAST_RATE = 5, 0.025, 0.0001  # gensim's defaults


def embed(edges: Edges, nodes: int, random: np.random.Generator) -> Floats:
    """One vector for each node. A node without edges gets the mean of the others."""
    ends = np.concatenate([edges.u, edges.v])
    neighbours = np.concatenate([edges.v, edges.u])[np.argsort(ends, kind="stable")]
    degrees = np.bincount(ends, minlength=nodes)
    starts, present = np.cumsum(degrees) - degrees, np.flatnonzero(degrees)
    steps = [random.permutation(np.tile(present, max(_WALKS, _LEAST_STEPS // (_LENGTH * len(present)))))]
    for _ in range(_LENGTH - 1):
        steps.append(neighbours[starts[steps[-1]] + random.integers(degrees[steps[-1]])])
    known = (_by_gensim if find_spec("gensim") else _without_gensim)(np.column_stack(steps), present, random)
    vectors = np.tile(known.mean(axis=0), (nodes, 1))
    vectors[present] = known
    return vectors


def _by_gensim(walks: Ints, present: Ints, random: np.random.Generator) -> Floats:
    from gensim.models import Word2Vec

    words = np.array([str(node) for node in range(present[-1] + 1)], object)
    model = Word2Vec(
        words[walks].tolist(),
        vector_size=DIMENSIONS,
        window=_WINDOW,
        min_count=1,
        sg=1,
        sample=0,
        epochs=1,
        workers=1,  # with more, the result depends on how threads are scheduled
        seed=int(random.integers(2**31)),
    )
    return model.wv[words[present].tolist()].astype(np.float64)


def _without_gensim(walks: Ints, present: Ints, random: np.random.Generator) -> Floats:
    often = np.bincount(walks.ravel()) ** 0.75
    noise = random.choice(len(often), 1_000_003, p=often / often.sum())
    vectors = random.uniform(-1, 1, (len(often), DIMENSIONS)) / DIMENSIONS
    _skip_gram(walks, random.integers(1, _WINDOW + 1, walks.shape), noise, vectors, np.zeros_like(vectors))
    return vectors[present]


@kernel
def _skip_gram(walks: Ints, reaches: Ints, noise: Ints, vectors: Floats, contexts: Floats) -> None:
    """Draw each node's vector towards the contexts of those near it in a walk, and away from those of `noise`."""
    drawn = 0
    for row in range(len(walks)):
        walk, rate = walks[row], _RATE + (_LAST_RATE - _RATE) * row / len(walks)
        for at in range(len(walk)):
            for near in range(max(at - reaches[row, at], 0), min(at + reaches[row, at] + 1, len(walk))):
                for sample in range((_NEGATIVES + 1) * (near != at)):
                    drawn = (drawn + 1) % len(noise)
                    other = noise[drawn] if sample else walk[at]
                    if sample and other == walk[at]:
                        continue
                    vector, context, score = vectors[walk[near]], contexts[other], 0.0
                    for axis in range(DIMENSIONS):
                        score += vector[axis] * context[axis]
                    pull = rate * ((sample == 0) - 1 / (1 + exp(-score)))
                    for axis in range(DIMENSIONS):
                        was = vector[axis]
                        vector[axis] += pull * context[axis]
                        context[axis] += pull * was
