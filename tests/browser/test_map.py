"""The player by itself, in a page of its own. What it says is checked against networkx."""

from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from defusedxml import ElementTree
from playwright.sync_api import expect
from scipy.spatial.distance import pdist

import incrse
from incrse.evolution.group_names import names_of_groups
from incrse.layout.placement import layout_of
from incrse.view.chart_data import chart_data
from incrse.view.document import page as page_of
from incrse.view.scene import scene_of
from tests.browser.driving import position_of


@pytest.fixture(scope="module")
def college():
    return incrse.track(incrse.sample("collegemsg").head(10))


@cache
def html_of(run):
    return page_of("run", {"scene": scene_of(run), "charts": chart_data(run, None)})


@pytest.fixture
def show(visit, tmp_path):
    def show(run, snapshot=0):
        (tmp_path / "run.html").write_text(html_of(run), encoding="utf-8")
        page = visit((tmp_path / "run.html").as_uri())
        page.get_by_label("Position").fill(str(snapshot))
        return page

    return show


def look(page, expression):
    """Something of the first pane's `display`, once all is at rest."""
    page.wait_for_function("!player.animation")
    return page.evaluate(f"() => {{ const {{ display, run }} = player.panes[0]; return {expression}; }}")


def closed_regions(page):
    chosen = "display.regions.filter(({ disc, shown }) => shown === 1 && !display.open[disc])"
    return look(page, f"{chosen}.map((region) => ({{ ...region, id: run.groups[region.disc] }}))")


def check_labels(page):
    boxes = look(page, "display.labels.map(({ x, y, width, height, text }) => ({ x, y, width, height, text }))")
    for one, other in combinations(boxes, 2):
        sides = (("x", "width"), ("y", "height"))
        assert any(2 * abs(one[at] - other[at]) >= one[size] + other[size] for at, size in sides)
    return {box["text"] for box in boxes}


def test_from_afar_bands_and_arrows_sum_edges_and_shifts(show, college):
    page, before, after = show(college, 6), college.snapshot(5), college.snapshot(6)
    assert len(closed_regions(page)) <= 30 < college.steps[6].communities
    assert max(after, key=after.degree) in check_labels(page)

    old, new = (nx.get_node_attributes(graph, "community") for graph in (before, after))
    edges = Counter(frozenset((new[u], new[v])) for u, v in after.edges)
    shifts = Counter((old[node], new[node]) for node in old)
    ends = "run.groups[each.from.disc], run.groups[each.to.disc]"
    bands = [row for row in look(page, f"display.bands.map((each) => [{ends}, each.weight])") if min(row) >= 0]
    arrows = [row for row in look(page, f"display.arrows.map((each) => [{ends}, each.nodes.length])") if min(row) >= 0]
    assert len(bands) > 2 and [size for *_, size in bands] == [edges[frozenset(pair)] for *pair, _ in bands]
    assert len(arrows) > 2 and [size for *_, size in arrows] == [shifts[a, b] for a, b, _ in arrows]

    badge = look(page, "(({ x, y, text }) => ({ x, y, text }))(display.labels.find((label) => label.arrow))")
    page.locator(".incrse-canvas").hover(position={"x": badge["x"], "y": badge["y"]})
    expect(page.get_by_role("status")).to_contain_text(f"{badge['text']} nodes shifted")


def test_a_click_opens_a_group_and_its_card_and_the_breadcrumb_leads_back(show, college):
    page, graph = show(college, 6), college.snapshot(6)
    region = max((each for each in closed_regions(page) if each["id"] >= 0), key=lambda each: each["radius"])
    group, card = region["id"], page.locator(".incrse-card")
    page.locator(".incrse-canvas").click(position={"x": region["x"] - 0.9 * region["radius"], "y": region["y"]})

    then, now = college.communities(5)[group], college.communities(6)[group]
    others = {id_: nx.cut_size(graph, now, nodes) for id_, nodes in college.communities(6).items() if id_ != group}
    nearest, name = max(others, key=others.get), names_of_groups(college)[group]
    for text in (f"{name} #{group}", f"{len(now)} nodes", f"came: {len(now - then)}", f"went: {len(then - now)}"):
        expect(card).to_contain_text(text)
    expect(card.locator(".incrse-names button").first).to_have_text(max(now, key=graph.degree))
    expect(card.locator(".incrse-neighbour").first).to_contain_text(f"#{nearest}{others[nearest]:,} edges")
    sizes = [len(college.communities(snapshot).get(group, ())) for snapshot in range(len(college))]
    assert look(page, "player.view.group.sizes") == sizes
    assert set(look(page, "display.dots.map(({ node }) => player.scene.names[node])")) >= now
    assert len(check_labels(page) & now) > 5

    crumbs = page.get_by_label("Where you are")
    expect(crumbs).to_contain_text(name)
    crumbs.get_by_role("button", name="Whole graph").click()
    expect(crumbs).to_be_hidden()
    assert not look(page, "display.showsNodes")


def test_search_flies_to_any_node_even_one_that_comes_later(show, college):
    page = show(college, 2)
    late = min(set(college.snapshot(9)) - set(college.snapshot(8)))
    page.get_by_label("Find a node").fill(late)
    expect(page.locator(".incrse-card")).to_contain_text("not in this snapshot")
    page.keyboard.press("Enter")
    expect(page.locator(".incrse-position")).to_contain_text("Snapshot 9 of")
    assert look(page, "display.showsNodes")
    middle = page.locator(".incrse-canvas").bounding_box()["width"] / 2
    assert position_of(page.locator(".incrse"), late)["x"] == pytest.approx(middle, abs=2)


def test_the_keyboard_goes_down_a_tree_and_up_again(show):
    run = incrse.track(incrse.generate("drift").head(4), height=4)
    page = show(run, 3)
    assert {region["id"] for region in closed_regions(page)} == set(run.communities(3))
    page.locator(".incrse-canvas").focus()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("status")).to_contain_text("level 0")
    page.keyboard.press("Enter")
    expect(page.locator(".incrse-card")).to_contain_text("Members")
    assert {region["id"] for region in closed_regions(page)} - set(run.communities(3))
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    assert look(page, "player.camera.isFitted")
    page.get_by_label("Groups shown").select_option("2")
    assert {region["id"] for region in closed_regions(page)} == set(run.communities(3, level=2))


def test_the_player_puts_nodes_and_discs_where_the_stills_do(show):
    run = incrse.track(incrse.generate("noise"), strategy="adaptive", height=3)
    layout, page = layout_of(run), show(run)
    assert len(layout.disc_moves.disc)
    for snapshot in (len(run) - 1, 2):
        positions = layout.at(snapshot)
        page.get_by_label("Position").fill(str(snapshot))
        places = look(
            page, f"{positions.nodes.tolist()}.map((node) => display.frame.positionAt(display.frame.rows[node]))"
        )
        assert [complex(place["x"], place["y"]) for place in places] == pytest.approx(positions.points, abs=0.01)
        assert look(page, "[...display.frame.radius]") == pytest.approx(positions.radii, abs=0.01)


def test_names_keep_their_sides_while_nodes_travel_and_touch_no_other_dot(show):
    graph = incrse.generate("migrate")
    graphs = [nx.relabel_nodes(graph.snapshot(at), "Person {}".format) for at in range(6)]
    page = show(incrse.track(incrse.load(graphs), strategy="sequential"), 0)
    page.emulate_media(reduced_motion="no-preference")
    page.wait_for_function("!player.animation")
    early, late = page.evaluate(
        """() => {
          const [pane] = player.panes;
          player.setState({ snapshot: 5 });
          return [0.3, 1].map((progress) => {
            new Renderer(pane.surface, Object.assign(pane, { progress })).render();
            return pane.display.labels.map(({ x, y, width, text, dot }) => [text, x, y, width, dot && !dot.moved]);
          });
        }"""
    )
    assert early == late and len(late) > 30 and look(page, "display.arrows.length")
    dots = np.array(look(page, "display.dots.map(({ x, y }) => [x, y])"))
    for _, x, y, width, _ in (label for label in late if label[-1]):
        assert not (abs(dots - (x, y)) < (width / 2, 6)).all(axis=1).any()


def test_the_force_layout_finds_planted_groups_by_itself_and_is_steady(show):
    graph = nx.planted_partition_graph(4, 25, 0.4, 0.01, seed=0)
    later = nx.Graph([*graph.edges, (0, 99)])
    wrong = [set(range(first, 100, 4)) for first in range(4)]
    page = show(incrse.track(incrse.load([graph, later]), wrong, "naive"))
    page.get_by_label("Force layout").check()

    def places():
        return np.array(look(page, "[...Array(100).keys()].map((at) => Object.values(player.positionOf(`${at}`)))"))

    first = places()
    assert np.mean([pdist(group).mean() for group in np.split(first, 4)]) < 0.4 * pdist(first).mean()
    page.get_by_label("Step forward").click()
    assert np.median(np.linalg.norm(places() - first, axis=1)) < 0.03 * pdist(first).mean()
    page.get_by_label("Step back").click()
    assert places() == pytest.approx(first)


def test_faded_weights_are_true_and_the_charts_have_dates_and_a_band(show, tmp_path):
    rows = [("a", "b", 1), ("b", "c", 1), ("a", "c", 2), ("c", "d", 3), ("a", "c", 4)]
    (tmp_path / "days.csv").write_text("source,target,time\n" + "".join(f"{u},{v},2024-03-0{d}\n" for u, v, d in rows))
    run = incrse.track(incrse.load(tmp_path / "days.csv", every="1d", half_life="1d"))
    page = show(run, 2)
    page.get_by_label("Find a node").fill("b")
    expect(page.locator(".incrse-card")).to_contain_text("degree 0.5 ")
    expect(page.locator(".incrse-plot").first).to_contain_text("3 Mar")
    expect(page.locator(".incrse-readout").nth(1)).to_contain_text(f"to {run.steps[2].general_bounds[1]:.4f}")


def test_a_far_bound_leaves_most_of_the_chart_to_the_lines(show):
    page = show(incrse.track(incrse.load([nx.path_graph(3)])))
    series = [{"values": [0.001, 0.003]}, {"values": [-5, -4], "upper": [8, 9], "bound": True}]
    shares = page.evaluate("(series) => [-5, 0.001, 0.003, 9].map(linearAxis({ series }, 4).share)", series)
    assert shares[0] == pytest.approx(0) and shares[3] == pytest.approx(1) and shares[2] - shares[1] > 0.5


def test_the_saved_svg_has_the_labels_of_the_view_and_names_stay_text(show):
    names = ["<script>x</script>", "a & b\x01", *(f"person {number}" for number in range(6))]
    page = show(incrse.track(incrse.load(nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate(names))))))
    labels = check_labels(page)
    with page.expect_download() as saved:
        page.get_by_role("button", name="SVG").click()
    texts = {text.text for text in ElementTree.parse(saved.value.path()).iterfind(".//{*}text")}
    assert set(names) <= labels and {label.replace("\x01", " ") for label in labels} <= texts
