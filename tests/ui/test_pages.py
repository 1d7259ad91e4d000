import json
import re
from urllib.parse import parse_qsl, urlparse

import pytest

import incrse
from tests.ui.tab import ROOT, Tab

ADDRESSES = json.loads((ROOT / "tests" / "released.json").read_text(encoding="utf-8"))["addresses"]


@pytest.mark.parametrize("address", [address for address in ADDRESSES if urlparse(address).path != "/"])
def test_a_released_address_opens_its_view(address):
    """The app writes back the view that it shows, so a part that it had passed over would change.

    The player's own address is tried in a browser.
    """
    tab = Tab(address)
    assert ADDRESSES[address] in tab.text
    assert set(parse_qsl(urlparse(address).query)) <= set(parse_qsl(tab.query))


@pytest.mark.parametrize("query", ["coarseness=nan", "coarseness=1e9", "k=0", "memory=3", "seed=-1", "node=nobody"])
def test_nonsense_in_an_address_is_passed_over(query):
    entropies = [step.entropy for step in incrse.track(incrse.sample()).steps]
    assert Tab(f"/?{query}").player["charts"][0]["series"][0]["values"] == entropies


def test_communities_opens_with_the_findings_and_reaches_every_level():
    tab = Tab("/communities?graph=term&strategy=adaptive&height=3")
    assert "144 nodes form 8 groups" in tab.text and "The groups are better than chance" in tab.text
    turns = [dict(parse_qsl(link.proto.query_string)) for link in tab.app.page_link if "changed whom" in link.value]
    assert turns == [{"graph": "term", "strategy": "adaptive", "height": "3", "snapshot": at} for at in ("10", "20")]

    by_class = re.search("The groups match the known ones at [.0-9]+", tab.text)[0]
    assert by_class not in tab.set("Known groups", "year").text
    assert "form 8 groups" not in tab.set("Level", "lowest").text


def test_debug_opens_a_node_of_a_tree_at_a_frame():
    run = incrse.track(incrse.sample(), height=3)
    moves = run.moves().query("snapshot > 0 and iteration == 2 and source >= 0")
    snapshot, node, _, target, _, gain = moves.iloc[-1]
    tab = Tab(f"/debug?height=3&snapshot={snapshot}&node={node}&frame=1")
    assert re.search(f"Node {node} has degree.+In iteration 2 it goes to .+#{target}", tab.text)
    scores = tab.app.table[0].value
    assert tab.player["frame"] == 1 and scores["ΔH, bits"][0] == f"{-gain:+.6f}" and "above" in scores


def test_debug_shows_the_coarseness_in_each_score_and_leads_to_a_stuck_step():
    tab = Tab("/debug?graph=migrate&strategy=sequential&coarseness=1.5&snapshot=3")
    scores = tab.app.table[0].value.drop(columns="community").astype(float)
    assert scores["coarseness"].tolist() == (-2 * 1.5 * scores["k"]).tolist()
    assert scores[["1st", "2nd", "coarseness"]].sum(axis=1).tolist() == pytest.approx(
        scores["score"].tolist(), abs=2e-3
    )
    assert "a cycle of period 2" in tab.click("See a stuck step").text


def test_debug_keeps_the_colours_of_explore():
    def colours(scene):
        return dict(zip(scene["panes"][0]["names"], scene["colours"], strict=True))

    tab = Tab("/?graph=migrate")
    on_explore = colours(tab.player["scene"])
    in_debug = colours(tab.go_to("debug").set("Snapshot", 3).player["scene"])
    assert len(in_debug) == 2 and in_debug.items() <= on_explore.items()


def test_the_triangles_become_halves_past_two_bits_of_coarseness():
    tab = Tab("/learn?lesson=8")
    for bits, winner in ((2.0, "★ Four triangles"), (2.25, "★ Two halves")):
        costs = tab.set("Coarseness β, in bits", bits).app.table[0].value.set_index("groups")["cost"]
        assert costs.tolist() == [f"{2.157790 + bits * 5 / 17:.3f}", f"{2.630143 + bits / 17:.3f}"]
        assert costs.idxmin() == winner
    assert "From β = 2.0075" in tab.text


def test_the_lessons_on_shifting_answer():
    tab = Tab("/learn?lesson=5")
    next(each for each in tab.app.segmented_control if "A" in each.options).set_value("A")
    assert "Not quite. It goes to B." in tab.run().text
    tab.click("Next")
    next(each for each in tab.app.segmented_control if "sequential" in each.options).set_value("sequential")
    assert "Converged after" in tab.run().text


def test_long_work_outlives_a_change_of_page_and_can_be_stopped():
    tab = Tab("/compare?show=pair")
    scene, final = tab.player["scene"], incrse.recompute(incrse.sample()).steps[-1].entropy
    assert f"→ {final:.4f} bits" in " ".join(scene["linked"]["scene"]["panes"][0]["steps"][-1]["sentences"])
    assert "should stay between its bounds" in tab.go_to("experiments").text
    tab.set("Show", "noise", wait=False).click("Run at the paper's size", wait=False)
    assert "This is the paper's size" in tab.text
    assert "Noise: stopped." in tab.click("Stop").text
    assert tab.go_to("compare").player["scene"]["key"] == scene["key"]


def test_compare_opens_on_the_paper_s_comparison_of_every_strategy_and_method():
    assert len(Tab("/compare?graph=defect").app.dataframe[0].value) == 9
