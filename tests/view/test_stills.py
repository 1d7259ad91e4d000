import io
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageSequence

import incrse
from incrse.evolution.group_names import names_of_groups
from incrse.layout.placement import layout_of
from incrse.view import level_of_detail, pyvis_network
from incrse.view.assets import player_script, web_file
from incrse.view.stills import images
from incrse.view.stills.surfaces import text_width

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ["<b>&amp;", "</text>", "a\0b", "$x$", "Zoë", "007"]


@pytest.fixture(scope="module")
def run():
    return incrse.track(incrse.generate("defect"))


def texts(svg):
    return [text for text in ElementTree.fromstring(svg).iter(f"{SVG}text") if text.get("fill") != "none"]


def test_the_svg_names_the_groups_and_the_png_is_the_same_picture(run):
    svg, png = images.svg(run, 0), Image.open(io.BytesIO(images.png(run, 0)))
    assert {names_of_groups(run)[group] for group in run.communities(0)} <= {text.text for text in texts(svg)}
    colours = {layout_of(run).colour_of(group): len(nodes) for group, nodes in run.communities(0).items()}
    for colour, count in colours.items():
        dots = [dot for dot in ElementTree.fromstring(svg).iter(f"{SVG}circle") if dot.get("fill") == colour][:count]
        assert len(dots) == count
        for x, y, radius in ([1.5 * float(dot.get(name)) for name in ("cx", "cy", "r")] for dot in dots):
            assert png.getpixel((x, y + 0.75 * radius)) == pytest.approx(tuple(bytes.fromhex(colour[1:])), abs=25)


def test_the_player_and_the_stills_both_read_each_constant_of_the_look():
    def keys(part):
        return {name for key, value in part.items() for name in (key, *keys(value))} if isinstance(part, dict) else ()

    stills = "".join(path.read_text(encoding="utf-8") for path in Path(images.__file__).parent.glob("*.py"))
    player = player_script().partition("\n")[2]  # the first line defines LOOK
    for key in keys(json.loads(web_file("look.json"))):
        assert f'"{key}"' in stills and re.search(rf"\b{key}\b", player), key


def test_only_the_snapshot_with_the_shift_has_its_arrow(run):
    drawn = ["shift" in [text.text for text in texts(images.svg(run, at))] for at in range(len(run))]
    assert drawn == [step.shifts > 0 for step in run.steps]


@pytest.mark.parametrize("from_afar", [False, True])
def test_names_on_the_map_do_not_overlap(from_afar, monkeypatch):
    monkeypatch.setattr(level_of_detail, "SMALL", 10 if from_afar else 1000)
    boxes = []
    for text in texts(images.svg(incrse.track(incrse.load([nx.les_miserables_graph()]), height=3))):
        x, y, size = (float(text.get(name)) for name in ("x", "y", "font-size"))
        if text.get("text-anchor"):
            boxes.append((x, y - 0.35 * size, text_width(text.text, size, text.get("font-weight", "")), 0.8 * size))
    x, y, width, height = np.array(boxes).T[:, :, None]
    assert len(boxes) > (5 if from_afar else 30)
    assert ((abs(x - x.T) < (width + width.T) / 2) & (abs(y - y.T) < (height + height.T) / 2)).sum() == len(boxes)


def test_short_names_are_all_on_their_dots_or_none_is():
    graph = nx.relabel_nodes(nx.ring_of_cliques(10, 24), lambda node: str(1000 + node))
    graph.add_edges_from((str(1000 + node), "1000") for node in range(24, 240, 3))  # so that the dots differ in size
    graph.remove_edges_from([(u, v) for u, v in graph.edges if int(u) % 2 and int(v) % 3])
    names = [text for text in texts(images.svg(incrse.track(incrse.load([graph])))) if text.text in graph]
    assert len(names) > 50 and len({text.get("font-weight") for text in names}) == 1


def test_a_caption_is_whole_sentences_and_the_title_names_the_span():
    sentences = [f"Sentence {number} is about as long as one on who moved to which group." for number in range(20)]
    lines = images._wrapped(sentences)
    assert len(lines) == 3 and " ".join(sentences).startswith(told := "".join(lines)) and told.endswith("group. ")
    rows = pd.DataFrame({"source": list("abca"), "target": list("bcad"), "year": [2021, 2022, 2023, 2024]})
    run = incrse.track(incrse.load(rows, every=2))
    assert any(text.text.endswith("· 2023–2024") for text in texts(images.svg(run)))


def test_the_gif_has_a_frame_for_each_snapshot_up_to_its_limit(monkeypatch, tmp_path):
    run = incrse.track(incrse.generate("drift").head(4))
    incrse.save(run, tmp_path / "run.gif")
    with Image.open(tmp_path / "run.gif") as gif:
        frames = [frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(gif)]
    assert len(set(frames)) == len(frames) == 4
    tints = set(re.findall(r'<circle[^>]* fill="#(\w+)"', images.svg(run, 0).decode()))
    assert all(bytes.fromhex(tint) * 3 in frames[0] for tint in tints)
    monkeypatch.setattr(images, "MOST_FRAMES", 3)
    assert Image.open(io.BytesIO(images.gif(run))).n_frames == 3


def test_odd_names_wild_weights_and_empty_snapshots_are_drawn():
    ring = nx.cycle_graph(NAMES)
    nx.set_edge_attributes(ring, dict(zip(ring.edges, [1e-300, 1e290] * 3, strict=True)), "weight")
    run = incrse.track(incrse.load([nx.Graph(), ring, nx.Graph()]))
    assert {name.replace("\0", " ") for name in NAMES} <= {text.text for text in texts(images.svg(run, 1))}
    assert not any(re.search(rb"nan|inf", images.svg(run, at)) for at in range(3))
    assert Image.open(io.BytesIO(images.gif(run))).n_frames == 3
    assert run.to_pyvis(0).nodes == []


def test_pyvis_gets_the_snapshot_and_leaves_one_file(run, tmp_path, monkeypatch):
    network, graph = run.to_pyvis(5), run.snapshot(5)
    assert {node["id"]: node["community"] for node in network.nodes} == dict(graph.nodes(data="community"))
    assert network.get_adj_list() == {node: set(graph[node]) for node in graph}
    monkeypatch.chdir(tmp_path)
    network.show("page.html")
    assert [path.name for path in tmp_path.iterdir()] == ["page.html"]


@pytest.mark.parametrize("level", [0, 1])
def test_pyvis_gets_one_group_of_any_level(level):
    run = incrse.track(incrse.generate("defect"), height=3)
    group, members = next(iter(run.communities(5, level=level).items()))
    part = run.snapshot(5).subgraph(members)
    assert pyvis_network.to_pyvis(run, 5, group=group).get_adj_list() == {node: set(part[node]) for node in part}
    with pytest.raises(incrse.InputError, match="no group 999 at snapshot 5"):
        pyvis_network.to_pyvis(run, 5, group=999)


def test_a_dark_pyvis_page_has_light_names(run):
    light, dark = (pyvis_network.pyvis_page(run, 5, dark=dark) for dark in (False, True))
    assert "background: #ffffff" in light and "background: #ffffff" not in dark
    assert dark.count('"color": "#f0f2f6"') == dark.count('"community"') > 0


def test_a_pyvis_page_refuses_more_edges_than_can_be_dragged(run, monkeypatch):
    monkeypatch.setattr(pyvis_network, "MOST_EDGES", run.steps[5].edges - 1)
    assert "vis.Network" in pyvis_network.pyvis_page(run, 5, group=min(run.communities(5)))
    with pytest.raises(incrse.InputError, match="smaller group"):
        pyvis_network.pyvis_page(run, 5)


@pytest.mark.parametrize(
    ("nodes", "ids"),
    [(["7", "007", "x"], {"7", "007", "x"}), ([np.int64(1), (2, 3), 4], {1, "(2, 3)", 4}), ([1, "1", 2], {0, 1, 2})],
)
def test_pyvis_keeps_nodes_apart(nodes, ids):
    network = incrse.track(incrse.load([nx.cycle_graph(nodes)])).to_pyvis()
    assert set(network.get_nodes()) == ids
    assert network.generate_html().count('"from": ') == 3
