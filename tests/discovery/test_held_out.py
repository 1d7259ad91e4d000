from itertools import permutations
from math import log2

import numpy as np
import pytest

import incrse
from benchmarks.planted import planted
from incrse.discovery.held_out import FOLDS
from incrse.discovery.search_space import search_space
from incrse.graph.options import Cutting
from incrse.reading.dispatch import read
from incrse.reading.options import ReadOptions

ROWS = planted(40, 3, 3, (5,), times=12).rows.query("time != 8 and source != target")


@pytest.fixture(scope="module")
def space():
    return search_space(read(ROWS, ReadOptions()), {}, Cutting(), True, 0)


def test_five_trials_hide_each_pair_once(space):
    assert (sum(space.table.trial(number).hidden.astype(int) for number in range(FOLDS)) == 1).all()


def test_a_trial_is_shown_what_load_gives_less_the_hidden_pairs(space):
    table = space.table
    assert len(space.memories) == 7 and len(space.weighings) == 2
    for memory in space.memories:
        for weighted, options in space.weighings.items():
            graph = incrse.load(ROWS, **memory.options, **options)
            for trial in map(table.trial, range(3)):
                hidden = set(zip(table.u[trial.hidden], table.v[trial.hidden], strict=True))
                real = {(u, v): w for u, v, w in zip(*graph.edges(trial.snapshot), strict=True) if (u, v) not in hidden}
                shown = {(u, v): w for u, v, w in zip(*table.training_edges(trial, memory, weighted), strict=True)}
                assert shown.keys() == real.keys()
                ratios = np.array([shown[pair] / real[pair] for pair in real])
                assert ratios == pytest.approx(ratios[0], rel=0.02)  # load keeps a pair's rows from beyond its reach


def test_a_trial_is_shown_only_the_nearest_where_load_keeps_only_those():
    rows = ROWS.assign(weight=np.random.default_rng(0).random(len(ROWS)))
    space = search_space(read(rows, ReadOptions()), {"nearest": 2}, Cutting(nearest=2), False, 0)
    trial, memory = space.table.trial(0), space.memories[3]
    shown = space.table.training_edges(trial._replace(hidden=trial.hidden & False), memory, True)
    real = incrse.load(rows, nearest=2, **memory.options).edges(trial.snapshot)
    assert np.array_equal(shown[:2], real[:2])


def test_bits_follow_their_definition(space):
    table, trial = space.table, space.table.trial(0)
    group = np.arange(table.nodes) // 14
    scores = []
    for rows in trial.tests:
        for weights in (table.weight[rows], np.ones(len(rows))):
            edges = list(zip(table.u[table.pair[rows]], table.v[table.pair[rows]], weights, strict=True))
            q = sum(w for u, v, w in edges if group[u] == group[v]) / weights.sum()
            degree = [sum(w for u, v, w in edges if node in (u, v)) for node in range(table.nodes)]
            pulls = {(u, v): degree[u] * degree[v] for u, v in permutations(range(table.nodes), 2)}
            e = sum(pull for (u, v), pull in pulls.items() if group[u] == group[v]) / sum(pulls.values())
            scores.append(q * log2(q / e) + (1 - q) * log2((1 - q) / (1 - e) or 1) if q > e else 0)
    assert np.mean(scores) > 0.1
    assert table.bits(trial, np.array([group, group * 0])) == pytest.approx([np.mean(scores), 0])
