import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from benchmarks.planted import planted
from incrse import charts, evolution
from incrse.discovery import halving, search_space
from incrse.discovery.explanation import as_python, explain
from incrse.view.scene import MOST_SPELLS

PLANTED = planted(60, 4, 4, (4,), times=8, inside=0.9)
ROWS = PLANTED.rows.query("source != target")


@pytest.fixture(autouse=True, scope="module")
def short_races():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(halving, "WORK", halving.WORK // 40)
        yield


@pytest.fixture(scope="module")
def run(short_races):
    return incrse.discover(ROWS)


def groups_of(run, snapshot=-1):
    return {frozenset(map(int, members)) for members in run.communities(snapshot).values()}


def sets_of(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels.tolist())}


def same(one, other):
    return one.memberships().equals(other.memberships()) and one.graph.labels == other.graph.labels


def repeated(run, **names):
    return eval(as_python(run.choice), {"load": incrse.load, "track": incrse.track, "data": ROWS, "run": run} | names)


def test_planted_groups_are_found_before_and_after_they_change(run):
    assert run.graph.labels == list("01234567")
    assert groups_of(run, 1) == sets_of(PLANTED.groups[1]) != groups_of(run, 6) == sets_of(PLANTED.groups[6])


def test_the_order_of_rows_and_known_groups_change_nothing(run):
    other = incrse.discover(ROWS.sample(frac=1, random_state=1), groups={node: node % 2 for node in range(60)})
    assert same(run, other) and run.choice.equals(other.choice)
    assert evolution.agreement(other).iloc[:, 1:].abs().to_numpy().min() < 0.1


def test_the_choice_is_explained_repeatable_and_saved(run, tmp_path):
    (chosen,) = run.choice[run.choice["chosen"]].itertuples()
    assert chosen.hindsight and chosen.groups == 4 and chosen.bits > 0.9 * run.choice["bits"].max()
    assert chosen.memory in explain(run)[0] and as_python(run.choice) in explain(run)[-1]
    assert same(run, repeated(run))

    incrse.save(run, tmp_path / "run.incrse")
    opened = incrse.Run.load(tmp_path / "run.incrse")
    assert opened.choice.equals(run.choice) and explain(opened) == explain(run)
    heat, ring, untried = charts.choice(opened).data
    assert heat.z[heat.y.index(ring.y[0])][heat.x.index(ring.x[0])] == chosen.bits
    assert len(untried.x) == np.isnan(heat.z).sum()


def test_other_runs_have_no_choice():
    run = incrse.track(incrse.generate("defect"))
    assert run.choice is None and explain(run) == []
    with pytest.raises(incrse.InputError, match="by hand"):
        charts.choice(run)


def test_a_loaded_graph_gives_what_its_rows_give(run):
    graph = incrse.load(ROWS, groups=dict(enumerate(PLANTED.groups[0])))
    again = incrse.discover(graph)
    assert same(run, again) and again.graph.groups.names == graph.groups.names


def test_a_loaded_graph_can_be_cut_anew_and_keeps_its_known_groups():
    dated = SHAPES["dates"](ROWS)
    graph = incrse.load(dated, snapshots=3, groups=dict(enumerate(PLANTED.groups[0])))
    run = incrse.discover(graph, every="2mo")
    assert len(run) == 4 and (run.graph.groups.codes == graph.groups.codes).all()
    assert same(run, repeated(run, data=dated)) and run.choice["memory"].nunique() > 1


def test_a_generated_graph_is_repeated_from_the_run():
    run = incrse.discover(incrse.generate("defect"))
    assert same(run, repeated(run)) and run.graph.report is None


GIVEN = [
    {"half_life": 3, "coarseness": -1},
    {"window": 2, "height": 3, "weights": "none"},
    {"every": 2, "strategy": "sequential", "k": 2},
    {"strategy": "naive", "partition": {node: node % 2 for node in range(60)}},
    {"snapshots": 3, "directed": True, "fixed": {"0": "zero"}},
]


@pytest.mark.parametrize("given", GIVEN, ids="+".join)
def test_what_is_given_is_kept(given):
    run = incrse.discover(ROWS, hindsight=False, **given)
    settings = run.choice.attrs["load"] | run.choice.attrs["track"]
    assert all(settings[name] == value for name, value in given.items() if not isinstance(value, dict))
    assert "hindsight" not in settings and same(run, repeated(run, **given))
    assert ("the number that you asked for" in " ".join(explain(run))) == ("k" in given)


SHAPES = {
    "snapshots": lambda rows: [part[["source", "target"]] for _, part in rows.groupby("time")],
    "ends": lambda rows: rows.rename(columns={"time": "start"}).assign(end=rows["time"] + 1),
    "dates": lambda rows: rows.assign(
        time=pd.to_datetime(rows["time"].map("2024-{0:02}-01".format).replace("2024-00-01", "2023-12-01"))
    ),
    "static": lambda rows: rows.query("time >= 4")[["source", "target"]],
    "faded graph": lambda rows: incrse.load(rows, half_life=1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_of_data_gives_the_groups(shape):
    assert groups_of(incrse.discover(SHAPES[shape](ROWS))) == sets_of(PLANTED.groups[-1])


def test_weights_are_used_only_where_they_help():
    random, sides = np.random.default_rng(0), np.arange(40) % 2
    complete = nx.Graph((u, v, {"weight": random.random() + (u % 2 == v % 2)}) for u, v in nx.complete_graph(40).edges)
    assert groups_of(incrse.discover(complete)) == sets_of(sides)
    noisy = incrse.discover(ROWS.assign(weight=random.lognormal(0, 3, len(ROWS))))
    assert noisy.choice.attrs["load"]["weights"] == "none" and groups_of(noisy) == sets_of(PLANTED.groups[-1])


def test_the_parties_of_a_parliament_that_mostly_agrees_are_found():
    random, party, (u, v) = np.random.default_rng(0), np.arange(300) % 9 < 4, np.triu_indices(300, 1)
    agreement = 0.62 + 0.25 * (party[u] == party[v]) + random.normal(0, 0.04, len(u))
    run = incrse.discover(pd.DataFrame({"source": u, "target": v, "weight": agreement}))
    assert not run.choice.attrs["no_groups"] and "saving 0.00 bits" not in explain(run)[1]
    assert [len(one & other) > 0.9 * len(one) for one in groups_of(run) for other in sets_of(party)].count(True) == 2


def test_a_run_that_stays_one_group_is_made_again_with_less_coarseness(run, monkeypatch):
    def track(graph, partition, coarseness, **settings):
        lumped = coarseness >= run.coarseness
        return incrse.track(graph, partition, coarseness=200 if lumped else coarseness, **settings)

    monkeypatch.setattr("incrse.discovery.discover.track", track)
    again = incrse.discover(ROWS)
    assert again.coarseness < run.coarseness and len(again.communities()) > 1 and same(again, repeated(again))


def test_a_second_scale_is_offered():
    chances = np.kron(np.eye(3), [[0.7, 0.19], [0.19, 0.7]]) + 0.01
    run = incrse.discover(graph := nx.Graph(nx.stochastic_block_model([20] * 6, chances, seed=1).edges))
    (other,) = run.choice.attrs["alternatives"]
    assert {len(run.communities()), len(incrse.find_communities(graph, coarseness=other["coarseness"]))} == {3, 6}
    assert f"coarseness={other['coarseness']:g}" in " ".join(explain(run))


def test_changes_faster_than_the_first_span_get_a_finer_one():
    rows = planted(40, 4, 1.5, tuple(range(5, 240, 5)), times=240, share=1.0, inside=0.95).rows
    assert incrse.discover(rows.query("source != target"), height=2).choice.attrs["load"]["every"] < 10


@pytest.mark.parametrize("tail", [0, 1.2])
@pytest.mark.parametrize("times", [1, 6])
def test_random_graphs_have_no_groups_to_speak_of(tail, times):
    random = np.random.default_rng(times)
    zeal = random.lognormal(0, tail, 150)
    u, v = random.choice(150, (2, 1500), p=zeal / zeal.sum())
    rows = pd.DataFrame({"source": u, "target": v, "time": u * 0 + random.integers(times, size=1500)})
    run = incrse.discover(rows.assign(weight=random.lognormal(0, tail, 1500)).query("source != target"))
    assert "no groups to speak of" in explain(run)[0] and run.coarseness == 0


def test_without_groups_snapshots_stay_as_they_are_and_given_options_are_named():
    graphs = [nx.gnm_random_graph(60, 200, seed=seed) for seed in range(3)]
    run = incrse.discover(graphs, coarseness=1)
    assert run.choice.attrs["load"] == {} and "holds for the coarseness that you gave" in explain(run)[0]


def test_what_is_chosen_with_hindsight_fits_the_player():
    assert search_space.MOST_HINDSIGHT <= MOST_SPELLS


@pytest.mark.parametrize("limit", ["load", "discover"])
def test_past_its_limit_hindsight_is_left_out_and_that_is_said(monkeypatch, limit):
    if limit == "load":
        monkeypatch.setattr("incrse.base.limits.max_rows", lambda: 1500)
    else:
        monkeypatch.setattr(search_space, "MOST_HINDSIGHT", 1500)
    run = incrse.discover(ROWS, half_life=2)
    assert run.graph.without_hindsight is None and "too large for hindsight" in " ".join(explain(run))


def test_one_edge_is_enough_and_progress_only_rises():
    shares = []
    run = incrse.discover([("a", "b")], progress=lambda done, doing: shares.append(done))
    assert set().union(*run.communities().values()) == {"a", "b"} and shares == sorted(shares) and shares[-1] <= 1


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (ROWS, {"resolution": 2}, "no option 'resolution'"),
        (ROWS, {"height": 1}, "height"),
        (ROWS, {"seed": -1}, "seed"),
        (ROWS, {"k": 2, "coarseness": 1}, "not both"),
        (incrse.generate("defect"), {"source": "a"}, "read already"),
    ],
    ids=["unknown", "height", "seed", "k", "reading"],
)
def test_bad_options_are_named(data, options, message):
    with pytest.raises(incrse.InputError, match=message):
        incrse.discover(data, **options)


def test_college_football_gives_its_conferences(public_data, monkeypatch):
    monkeypatch.setattr(halving, "WORK", halving.WORK * 5)
    folder = public_data / "known-groups" / "college_football"
    run = incrse.discover(folder / "edges.csv.gz")
    known = pd.read_csv(folder / "groups.csv.gz").query("time == 2024")
    sec = set(known.query("group == 'SEC'")["node"])
    assert len(run) == 47 and "Texas" in sec
    assert sec in [members & set(known["node"]) for members in run.communities().values()]
