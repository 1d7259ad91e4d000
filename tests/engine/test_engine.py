"""Fading, resuming and renumbering, each against the plain way of doing the same."""

import random

import networkx as nx
import numpy as np
import pytest

import incrse
from incrse.base.arrays import lower_end_first, make_edges, simple_graph
from incrse.base.choices import STRATEGIES
from incrse.engine.engine import Engine
from incrse.engine.settings import Settings
from incrse.static.tree import named_tree
from tests import reference


def edges_of(rows):
    return lower_end_first(make_edges(*zip(*rows, strict=True))) if rows else make_edges()


def tree(engine):
    return named_tree(engine.data.tree(), engine.names, 0.0)


@pytest.mark.parametrize("height", [2, 3])
def test_fading_over_thousands_of_half_lives_is_scaling_the_old_graph(height):
    rng, graph, age = random.Random(0), nx.cycle_graph(12), {}
    nx.set_edge_attributes(graph, 1.0, "weight")
    engine = Engine(simple_graph(edges_of(list(graph.edges(data="weight")))), range(12), None, Settings(height=height))
    for _ in range(700):
        fade = rng.choice([0.5, 2, 3, 12])
        for u, v, data in graph.edges(data=True):
            data["weight"], age[u, v] = data["weight"] * 2**-fade, age.get((u, v), 0) + fade
        plain = incrse.Tracker(graph, tree(engine))
        pairs = {tuple(sorted(rng.sample(range(12), 2))) for _ in range(9)}
        add = [(*pair, graph.get_edge_data(*pair, {"weight": 0})["weight"] + 1) for pair in pairs]
        remove = [edge for edge in graph.edges if age[edge] >= 7 and tuple(sorted(edge)) not in pairs]
        age = {edge: each for edge, each in age.items() if tuple(sorted(edge)) not in pairs}
        step = engine.step_changes(edges_of(add + [(*edge, 0) for edge in remove]), fade)
        expected = plain.update(add, remove)
        graph.remove_edges_from(remove)
        graph.add_weighted_edges_from(add)
        assert step.entropy == pytest.approx(reference.entropy(graph, reference.paths(tree(engine))), abs=1e-9)
        for figure in ("global_invariant", "local_difference", "general_bounds", "expressions"):
            assert getattr(step, figure) == pytest.approx(getattr(expected, figure), abs=1e-9)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("height", [2, 4])
def test_resuming_and_renumbering_change_no_move(strategy, height):
    for seed in range(4):
        graph, _, batches = reference.random_stream(seed, weighted=True)
        first, fixed = (
            simple_graph(edges_of(list(graph.edges(data="weight")))),
            {n: n % 3 for n in range(0, 50 * (seed % 2), 5)},
        )
        settings = Settings(strategy, height=height, coarseness=seed // 2, fixed=fixed)
        plain, other = (Engine(first, list(graph), None, settings) for _ in range(2))
        for at, (add, remove) in enumerate(batches):
            rows = add + [(*edge, 0) for edge in remove if edge not in [each[:2] for each in add]]
            if at % 4 == 3:
                (tracker_state := other.tracker_state().without_ended_ids()).check()
                other = Engine.resume(tracker_state, other.names, settings)
            names = sorted({*tree(other).levels[0], *(node for row in rows for node in row[:2])})
            other.renumber(names, np.array([other.names.index(n) if n in other.names else -1 for n in names]))
            step = other.step_changes(edges_of([(names.index(u), names.index(v), weight) for u, v, weight in rows]))
            expected = plain.step_changes(edges_of(rows))
            assert step.entropy == pytest.approx(expected.entropy, abs=1e-12)
            assert [move.node for move in step.moves] == [move.node for move in expected.moves]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("first_change", ["removal", "weight", "refused removal"])
def test_a_graph_that_has_only_grown_goes_on_alike_after_its_first_other_change(strategy, first_change):
    graph, partition, batches = reference.random_stream(0, steps=30, removals=False)
    edge = next(iter(graph.edges))
    grown, plain = (incrse.Tracker(graph, partition, strategy) for _ in range(2))
    with pytest.raises(incrse.InputError):
        plain.update(remove=[edge, edge])  # from now on it keeps twins and weights
    for add, _ in batches:
        assert grown.update([edge, *add]).moves == plain.update([edge, *add]).moves
        reference.apply(graph, add, [])
    assert not len(grown._engine.data.state.links) and len(plain._engine.data.state.links)
    if first_change == "refused removal":
        with pytest.raises(incrse.InputError):
            grown.update(remove=[edge, edge])
    changes = [([(*edge, 2.5)], []), ([(*edge, 1)], []), ([], list(graph.edges)[::3]), ([(0, 200)], [])]
    for add, remove in changes[2 * (first_change == "removal") :]:
        step, expected = grown.update(add, remove), plain.update(add, remove)
        reference.apply(graph, add, remove)
        assert (grown.tree, step.nodes, step.edges) == (plain.tree, expected.nodes, graph.number_of_edges())
        assert step.entropy == pytest.approx(reference.entropy(graph, reference.paths(grown.tree)))
        assert step.bounds == pytest.approx(expected.bounds)
