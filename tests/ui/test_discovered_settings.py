"""An upload's blue button, and what can be done with the settings that it chose."""

import networkx as nx
import pytest

import incrse
from incrse.discovery.explanation import explain
from tests.ui.tab import Tab

GROUPS, MEMORY = "Fewer or more groups", "Shorter or longer memory"


def entropies(run):
    return [step.entropy for step in run.steps]


def shown(tab):
    return tab.player["charts"][0]["series"][0]["values"]


@pytest.fixture
def tab(league):
    return Tab("/data").upload(league).click("Find the groups")


def test_the_blue_button_plays_what_discover_finds_and_stories_still_open_under_shift(tab):
    run = incrse.discover("league.csv")
    assert shown(tab) == entropies(run)
    assert tab.app.code[0].value.endswith("run = incrse.discover('league.csv')")
    assert all("as chosen" in tab.control(name).format_func(tab.control(name).value) for name in (GROUPS, MEMORY))
    tab.app.session_state["why"] = True
    assert explain(run)[0] in tab.run().text

    assert shown(tab.set("Graph", "drift")) == entropies(incrse.track(incrse.sample())) and tab.query == ""
    assert shown(tab.set("Graph", "own")) == entropies(run)


def test_the_two_sliders_last_in_the_address_and_in_python_and_lead_back(tab):
    chosen, choice = shown(tab), tab.app.session_state["kept_own"].run.choice.attrs
    tab.set(MEMORY, len(choice["memories"]) - 1).set(GROUPS, max(choice["coarsenesses"]))
    options = choice["track"] | {"coarseness": max(choice["coarsenesses"])}
    wanted = entropies(incrse.track(incrse.load("league.csv"), **options))  # the longest memory forgets nothing
    assert shown(tab) == wanted == entropies(tab.python()) != chosen
    assert shown(tab.beside(f"/?{tab.query}")) == wanted
    assert shown(tab.click("Back to the choice")) == chosen


def test_a_grouping_that_predicts_about_as_well_is_one_click_away(tab, monkeypatch):
    choice = tab.app.session_state["kept_own"].run.choice.attrs
    monkeypatch.setitem(choice, "alternatives", [{"kind": "coarser", "groups": 1, "coarseness": 32.0, "bits": 1.0}])
    tab.run().click("Try about 1 group")
    wanted = incrse.track(incrse.load("league.csv", **choice["load"]), **choice["track"] | {"coarseness": 32})
    assert shown(tab) == entropies(wanted) and "You have varied" in tab.text


def test_what_is_set_by_hand_is_kept_and_play_it_goes_without_the_choice(tab):
    tab.go_to("data").set("Half-life", "3")
    assert "but for yours: Half-life" in tab.text
    found, choice = shown(tab.click("Find the groups")), tab.app.session_state["kept_own"].choice
    assert choice["given"] == ["half_life"] and choice["load"]["half_life"] == "3"
    assert found == entropies(incrse.track(incrse.load("league.csv", **choice["load"]), **choice["track"]))
    by_hand = incrse.track(incrse.load("league.csv", half_life=3))
    assert shown(tab.go_to("data").click("Play it")) == entropies(by_hand)


def test_communities_says_who_moved_and_links_to_the_moment(tab):
    tab.go_to("communities")
    (link,) = (each for each in tab.app.page_link if "confidence" in each.value)
    assert "2023" in link.value and "**a0**" in link.value
    assert tab.text.index("a0 moved") < tab.text.index("Who moved") < tab.text.index("Turning points")
    there = tab.beside(f"/?{link.proto.query_string}")
    assert there.player["scene"]["names"][there.player["chosen"]] == "a0" and "snapshot=3" in there.query


def test_compare_opens_with_shift_beside_the_discovered_run_and_takes_any_other(tab, league):
    def titles():
        scene = tab.player["scene"]
        return [pane["title"] for part in (scene, scene["linked"]["scene"]) for pane in part["panes"]]

    tab.go_to("compare")
    assert titles()[0].startswith("discovered") and titles()[1] == "shift, at the defaults"
    incrse.save(incrse.track(incrse.load(league, window=2)), "saved.incrse")
    tab.set("Left", "entropy").set("Height", 3).set("Right", "saved")
    tab.upload(league.with_name("saved.incrse"), "A saved run (.incrse)")
    assert titles() == ["Entropy optimiser from scratch, height 3", "saved.incrse"]


def test_a_saved_run_keeps_its_choice_and_its_fixed_nodes_when_it_is_varied(league):
    incrse.save(incrse.discover(league, window=1, height=2, fixed={"a1": "Reds"}), "saved.incrse")
    tab = Tab("/data").upload(league.with_name("saved.incrse")).click("Play it")
    assert "The data chose these settings" in tab.text
    tab.set("Coarseness, in bits", 0.123)
    assert "Reds" in tab.player["scene"]["panes"][0]["names"]
    assert shown(tab) == entropies(tab.python()) and "fixed={'a1': 'Reds'}" in tab.app.code[0].value


def test_a_random_graph_is_said_to_have_no_groups(tmp_path):
    nx.write_edgelist(nx.gnm_random_graph(40, 120, seed=1), tmp_path / "random.txt", data=False)
    tab = Tab("/data").upload(tmp_path / "random.txt").click("Find the groups")
    assert "No groups to speak of" in tab.text and "There are no groups to speak of" in tab.go_to("communities").text
