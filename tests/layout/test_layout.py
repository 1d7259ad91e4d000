import colorsys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import incrse
from incrse.base.choices import STRATEGIES
from incrse.layout.colours import GREY
from incrse.layout.disc_tree import MOST_SIBLINGS
from incrse.layout.packing import SPACING
from incrse.layout.placement import lay_out, layout_of


def xy(points):
    return np.c_[points.real, points.imag]


def check_the_map(run, snapshot):
    """It shows the run's tree; parts lie inside their regions; and no nodes or sibling regions overlap."""
    layout = layout_of(run)
    positions, shown = layout.at(snapshot), [{} for _ in range(run.height - 1)]
    for node, place, disc in zip(positions.nodes, positions.points, positions.discs, strict=True):
        while disc >= 0:
            assert abs(place - positions.centres[disc]) < positions.radii[disc] <= layout.radii[disc] + 1e-6
            if layout.level[disc] >= 0:
                shown[layout.level[disc]].setdefault(layout.runs[0].groups[disc], set()).add(run.graph.nodes[node])
            disc = layout.parent[disc]
    assert shown == [run.communities(snapshot, level=level) for level in range(run.height - 1)]
    assert KDTree(xy(positions.points)).query(xy(positions.points), 2)[0][:, 1].min() > 1.3 * SPACING
    for parent in np.unique(layout.parent):
        siblings = np.flatnonzero((layout.parent == parent) & (positions.sizes > 0))
        one, other = np.triu_indices(len(siblings), 1)
        assert (
            pdist(xy(positions.centres[siblings])) > positions.radii[siblings[one]] + positions.radii[siblings[other]]
        ).all()
        assert len(siblings) <= (MOST_SIBLINGS + 1 if parent < 0 else 2 * MOST_SIBLINGS)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("story", "height"), [("drift", 2), ("noise", 2), ("noise", 3), ("drift", 6)])
def test_the_map_shows_the_run_and_nothing_overlaps(story, height, strategy):
    run = incrse.track(incrse.generate(story), strategy=strategy, height=height)
    for snapshot in range(0, len(run), 3):
        check_the_map(run, snapshot)


def test_while_sizes_change_little_only_who_changes_group_moves():
    run = incrse.track(incrse.generate("migrate"), strategy="sequential")
    before, after = (layout_of(run).at(snapshot) for snapshot in (2, 3))
    moved = before.nodes[before.points != after.points]
    assert [run.graph.nodes[node] for node in moved] == [move.node for move in run.steps[3].moves] != []


def cliques(*sizes):
    """Those of one place in the list keep their first nodes, whatever their size."""
    return nx.Graph(pair for at, size in enumerate(sizes) for pair in combinations(range(100 * at, 100 * at + size), 2))


@pytest.mark.parametrize("sizes", [(40, 12, 3), (3, 9, 40), (9, 3, 9)])
def test_a_disc_is_about_as_large_as_that_of_a_group_that_always_had_this_size(sizes):
    run = incrse.track(incrse.load([cliques(size) for size in sizes]), [set(range(sizes[0]))], "naive")
    for snapshot, size in enumerate(sizes):
        check_the_map(run, snapshot)
        steady = incrse.track(incrse.load([cliques(size)]), [set(range(size))], "naive")
        assert layout_of(run).at(snapshot).radii.max() == pytest.approx(layout_of(steady).at(0).radii.max(), rel=0.15)


def test_the_parts_of_a_group_close_up_when_others_leave_and_then_rest():
    graphs = [cliques(*[12] * 7), cliques(0, 0, 0, 12, 0, 0, 12), cliques(0, 0, 0, 12, 0, 0, 11)]
    levels = [dict.fromkeys(graphs[0], 0), {node: node // 100 for node in graphs[0]}]
    run = incrse.track(incrse.load(graphs), incrse.Tree(levels), "naive")
    _, left, later = snapshots = [layout_of(run).at(snapshot) for snapshot in range(3)]
    for snapshot in range(3):
        check_the_map(run, snapshot)
    assert left.radii[0] < 2.3 * left.radii[1:].max()  # two equal discs need twice their radius
    assert len({positions.centres[0] for positions in snapshots}) == 1
    assert set(later.points) < set(left.points)


@pytest.mark.parametrize("kept", [(0, 1, 4), (0, 2, 5), (0, 3, 6), (1, 2, 3), (2, 4, 6)])
def test_three_parts_that_are_left_do_not_stay_in_a_row(kept):
    graphs = [cliques(*[12] * 7), cliques(*(12 * (at in kept) for at in range(7)))]
    levels = [dict.fromkeys(graphs[0], 0), {node: node // 100 for node in graphs[0]}]
    radii = layout_of(incrse.track(incrse.load(graphs), incrse.Tree(levels), "naive")).at(1).radii
    assert radii[0] < 2.6 * radii[1:].max()  # a triangle needs 2.15 times their radius, and a row 3


def test_on_a_real_run_no_group_crowds_into_a_corner_and_those_who_stay_hardly_move(public_data):
    graph = incrse.load(public_data / "known-groups/college_football/edges.csv.gz", half_life=3)
    run = incrse.track(graph, strategy="adaptive", height=3)
    layout, steps = layout_of(run), []
    for snapshot in range(1, len(run)):
        before, after = layout.at(snapshot - 1), layout.at(snapshot)
        _, then, now = np.intersect1d(before.nodes, after.nodes, return_indices=True)
        steps += list(abs(before.points[then] - after.points[now])[before.discs[then] == after.discs[now]])
        check_the_map(run, snapshot)
        for top in np.flatnonzero((layout.parent < 0) & (after.sizes > 0)):
            members = after.points[layout.root_of()[after.discs] == top]
            assert abs(members.mean() - after.centres[top]) < 0.5 * after.radii[top]
    assert np.mean(steps) < SPACING


def test_many_communities_are_gathered_by_their_links_and_tiny_components_share_a_corner():
    graph = nx.disjoint_union_all([nx.ring_of_cliques(150, 6), *[nx.path_graph(2)] * 80])
    run = incrse.track(incrse.load(graph))
    check_the_map(run, 0)
    layout = layout_of(run)
    positions = layout.at(0)
    top = dict(zip((run.graph.nodes[node] for node in positions.nodes), layout.root_of()[positions.discs], strict=True))
    assert {node for node in top if top[node] == layout.corner} == set(range(900, 1060))
    assert layout.colours[layout.corner] == GREY

    # Each other region is one stretch of the ring, and lies nearer to the next stretch than to most.
    crossing = [(top[u], top[v]) for u, v in graph.edges if top[u] != top[v]]
    regions = sorted(set(top.values()) - {layout.corner})
    assert len(crossing) == len(regions) > 5
    lengths = [abs(positions.centres[a] - positions.centres[b]) for a, b in crossing]
    assert np.mean(lengths) < 0.8 * pdist(xy(positions.centres[regions])).mean()


@pytest.mark.parametrize("graph", [nx.Graph((2 * n, 2 * n + 1) for n in range(1500)), nx.star_graph(400)])
def test_graphs_without_structure_get_a_map_too(graph):
    partition = [{node} for node in graph] if nx.is_connected(graph) else None
    check_the_map(incrse.track(incrse.load(graph), partition), 0)


def test_colours_follow_the_tree():
    run = incrse.track(incrse.load(nx.ring_of_cliques(6, 8)), height=3)
    layout, upper = layout_of(run), run.communities(level=0)

    def hue(group):
        return colorsys.rgb_to_hls(*bytes.fromhex(layout.colour_of(group)[1:]))[0]

    assert len({layout.colour_of(top) for top in upper}) == len(upper)
    for top, members in upper.items():
        parts = [group for group, part in run.communities(level=1).items() if part <= members]
        assert len({layout.colour_of(group) for group in parts}) == len(parts) > 1
        assert [hue(group) for group in parts] == pytest.approx([hue(top)] * len(parts), abs=0.035)


def test_two_runs_share_the_discs_of_groups_that_match():
    graph = incrse.generate("migrate")
    layout = lay_out([incrse.track(graph, height=3), incrse.track(graph, strategy="naive", height=3)])
    start = layout.runs[0].log.end_of(0)
    assert (layout.runs[0].offsets[:start] == layout.runs[1].offsets[:start]).all()
