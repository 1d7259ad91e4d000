import sys
from collections import Counter

import numpy as np
import pytest

import incrse
from incrse.base.arrays import make_edges
from incrse.base.choices import GENERATORS, HAWKES
from incrse.datasets.generators.hawkes import HawkesProcess
from tests.reference import snapshots_of


@pytest.mark.parametrize("name", GENERATORS)
def test_generators_are_seeded_and_their_groups_are_real(name):
    graph = incrse.generate(name, seed=1)
    assert snapshots_of(graph) == snapshots_of(incrse.generate(name, seed=1)) != snapshots_of(incrse.generate(name))
    assert incrse.evolution.agreement(incrse.track(graph))["nmi"][0] > 0.7


@pytest.mark.parametrize("with_gensim", [True, False])
@pytest.mark.parametrize("name", HAWKES)
def test_hawkes_growth_follows_the_embedding(name, with_gensim, monkeypatch):
    if with_gensim:
        pytest.importorskip("gensim")
    else:
        monkeypatch.setitem(sys.modules, "gensim", None)
    graph = incrse.generate(name)
    first, last = graph.snapshot(0), graph.snapshot(-1)
    group = dict(zip(graph.nodes, graph.groups.at(0), strict=True))
    added = [(u, v) for u, v in last.edges if u in first and v in first and not first.has_edge(u, v)]
    assert np.mean([group[u] == group[v] for u, v in added]) > 0.4  # about 0.15 by chance
    assert 0.03 < (len(last) - len(first)) / (last.size() - first.size()) < 0.08


def test_hawkes_partners_follow_the_softmax_of_the_intensity():
    vectors = np.zeros((4, 16))
    vectors[:, 0] = [0, 5, 0.5, 1.2]
    random, drawn = np.random.default_rng(0), Counter()
    for _ in range(4000):
        process = HawkesProcess(make_edges([0], [1]), np.zeros(4, int), 1, random)
        process.vectors[:4] = vectors
        process.add_edge()
        drawn[process.history[0]] += 1
    assert drawn[0, 2] / drawn[0, 3] == pytest.approx(np.exp(1.2**2 - 0.5**2), rel=0.2)

    process.history, process.neighbours[0] = [(0, 1), (2, 3)], {1}  # node 0 met node 1 two events ago
    assert process.intensity(0, [2]) == pytest.approx(-(0.5**2) - 4.5**2 * np.exp(-2))


def test_the_real_samples():
    assert incrse.sample("collegemsg").snapshot(-1).size() == 13_838
    pubmed = incrse.sample("pubmed")
    assert (len(pubmed.nodes), len(pubmed.groups.names)) == (19_717, 3)
