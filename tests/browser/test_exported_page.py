"""The player with what was found in a run, and two runs side by side, each in a page of its own."""

import re
from itertools import combinations

import pandas as pd
import pytest
from playwright.sync_api import expect

import incrse
from incrse.view.document import document
from incrse.view.document import page as page_of
from incrse.view.scene import scene_of

MOVER = "<b>Zoë</b>"


def seasons():
    """Three leagues in 2001 to 2012. In 2007 one team goes from the first to the second; one plays in two alike."""
    rows = []
    for year in range(2001, 2013):
        leagues = [[f"{name} {number}" for number in range(7)] for name in ("North", "South", "West")]
        leagues[year >= 2007].append(MOVER)
        rows += [(*pair, year) for league in leagues for pair in combinations(league, 2)]
        rows += [("Drifter", team, year) for league in leagues for team in league[: 2 + (league is leagues[2])]]
    return pd.DataFrame(rows, columns=["source", "target", "year"])


@pytest.fixture(scope="module")
def run():
    return incrse.track(incrse.load(seasons(), window=1), strategy="adaptive")


@pytest.fixture
def show(visit, tmp_path):
    def show(text, **options):
        (tmp_path / "page.html").write_text(text, encoding="utf-8")
        return visit((tmp_path / "page.html").as_uri(), **options)

    return show


def test_a_row_of_who_moved_leads_to_that_moment_and_an_unsure_node_says_so(show, run):
    page = show(document(run))
    expect(page.locator(".incrse-plot").first).to_contain_text("2010")
    moved = page.get_by_role("region", name="Who moved").locator("tbody tr")
    expect(moved).to_have_count(1)
    expect(moved).to_contain_text(f"{MOVER}2007North")
    moved.click()
    expect(page.locator(".incrse-position")).to_have_text("Snapshot 6 of 11 · 2007")
    expect(page.locator(".incrse-card b")).to_have_text(MOVER)
    expect(page.locator(".incrse-card")).not_to_contain_text("unsure")
    expect(page.locator(".incrse-text")).to_contain_text(f"{MOVER} moved to “South")

    nodes = page.get_by_role("region", name="Nodes")
    assert nodes.locator("tbody button").all_inner_texts() == sorted(run.graph.nodes)
    nodes.get_by_role("searchbox").fill("drift")
    nodes.get_by_role("button", name="Drifter").click()
    _, _, _, _, _, own, other = incrse.evolution.confidence(run).set_index("node", drop=False).loc["Drifter"]
    expect(page.locator(".incrse-card")).to_contain_text(f"in {own}, unsure; else {other}")

    def lightness():
        page.wait_for_function("!player.animation")
        return page.evaluate(
            """["Drifter", "West 5"].map((name) => player.positionOf(name)).map(({ x, y }) =>
              player.panes[0].surface.context.getImageData(x, y, 1, 1).data.reduce((a, b) => a + b))"""
        )

    before = lightness()
    page.get_by_label("pale if unsure").check()
    after = lightness()
    assert after[0] > before[0] + 100 and after[1] == before[1]


def test_a_long_caption_loses_whole_sentences_and_passing_changes_are_quiet(show, run):
    sentences = [f"Sentence {number} goes on and on about St. John's & co., and then it ends." for number in range(9)]
    notes = {
        "3": {"turningPoint": "Lunch.", "lasting": False},
        "6": {"turningPoint": "All new.", "lasting": True, "switches": sentences},
    }
    page = show(page_of("run", {"scene": scene_of(run), "annotations": notes}), size=(900, 600))
    viewport, text = page.locator(".incrse-viewport").bounding_box(), page.locator(".incrse-text")
    page.get_by_role("button", name="Turning point at 2007").click()
    expect(text).to_have_text(re.compile("^Turning point. Sentence 0.*it ends. more…$"), use_inner_text=True)
    assert page.locator(".incrse-viewport").bounding_box() == viewport
    page.get_by_role("button", name="more…").click()
    assert " ".join([*sentences, "All new."]) in text.inner_text()
    page.get_by_role("button", name="Passing change at 2004").click()
    assert "bits. Passing change. Lunch." in text.inner_text() and text.locator("b").count() == 0


def test_runs_of_other_heights_and_cuts_keep_to_one_time_and_one_node(show, run):
    coarse = incrse.track(incrse.load(seasons().query("source != 'North 0'"), every=4), height=3)
    page = show(page_of("pair", {"scene": scene_of(coarse, run, titles=["coarse", "fine"])}))
    fine, beside = page.locator(".incrse-pane").all()
    expect(beside.locator(".incrse-title")).to_have_text("coarse")
    assert beside.bounding_box()["x"] < fine.bounding_box()["x"]
    page.get_by_label("Position").first.fill("7")
    beside.locator(".incrse-canvas").press("ArrowRight")
    expect(page.locator(".incrse-time")).to_have_text(["2009", "2009–2012"])
    page.wait_for_function("!player.linked.player.animation")
    beside.locator(".incrse-canvas").click(position=page.evaluate("player.linked.player.positionOf('West 5')"))
    expect(page.locator(".incrse-card b")).to_have_text(["West 5", "West 5"])
    with page.expect_download() as saved:
        page.get_by_role("button", name="SVG").click()
    text = saved.value.path().read_text()
    assert text.index("· coarse ·") < text.index("· fine ·")
