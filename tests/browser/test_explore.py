import json
import re
from itertools import pairwise
from urllib.parse import parse_qsl, urlparse

import pytest
from PIL import Image
from playwright.sync_api import expect

import incrse
from incrse.evolution.group_names import names_of_groups
from tests.browser.driving import ROOT, choose, go_to, picture, position_of, settle


def open_player(visit, url, **options):
    page = visit(url, **options)
    expect(page.locator(".incrse-plot svg")).to_have_count(3)
    expect(page.locator(".incrse-readout").last).to_contain_text("from scratch")
    return page, page.locator(".incrse")


@pytest.mark.parametrize(("size", "theme"), [((1440, 900), "light"), ((1280, 720), "dark")])
def test_graph_and_charts_play_together_without_scrolling(visit, server, size, theme):
    page, player = open_player(visit, server, size=size, theme=theme)
    ways_on = [page.get_by_role("link", name=name) for name in ("Try your own file", "Learn how it works")]
    for part in [*ways_on, *player.locator(".incrse-chart, .incrse-viewport, .incrse-controls").all()]:
        expect(part).to_be_in_viewport(ratio=0.99)
    assert ("dark" in player.get_attribute("class")) == (theme == "dark")

    steps, cursor = incrse.track(incrse.sample()).steps, player.locator(".incrse-cursor").first
    before, left = picture(player), cursor.bounding_box()["x"]
    page.get_by_label("Speed").select_option("10")
    page.get_by_role("button", name="Play").click()
    expect(player.locator(".incrse-position")).to_have_text("Snapshot 20 of 20")
    expect(player.locator(".incrse-readout").nth(0)).to_contain_text(f"2D {steps[20].entropy:.4f}")
    expect(player.locator(".incrse-readout").nth(1)).to_contain_text(f"upper {steps[20].bounds[1]:.4f}")
    expect(player.locator(".incrse-readout").nth(1)).to_contain_text(f"to {steps[20].general_bounds[1]:.4f}")
    assert picture(player) != before and cursor.bounding_box()["x"] > left + 200

    frame = player.locator(".incrse-chart-area").first
    frame.click(position={"x": frame.bounding_box()["width"] / 2 + 18, "y": 40})
    expect(player.locator(".incrse-text")).to_contain_text(f"→ {steps[10].entropy:.4f} bits")
    page.get_by_label("Step by").select_option("iteration")
    page.keyboard.press("ArrowRight")
    expect(player.locator(".incrse-position")).to_have_text("Snapshot 11 of 20, frame 0")
    expect(page).to_have_url(re.compile("snapshot=11"))


def test_only_the_mover_travels_and_it_leads_to_its_scores(visit, server):
    page, player = open_player(visit, f"{server}/?graph=migrate&strategy=sequential&snapshot=2", motion=True)
    canvas = player.locator(".incrse-canvas")
    unzoomed = position_of(player, "50")
    canvas.hover()
    page.mouse.wheel(0, 100)
    moved = "([root, x]) => !root.player.animation && root.player.positionOf('50').x !== x"
    page.wait_for_function(moved, arg=[player.element_handle(), unzoomed["x"]])
    mover, bystander = position_of(player, "16"), position_of(player, "50")
    assert bystander != unzoomed
    page.get_by_label("Step forward").click()
    expect(player.locator(".incrse-text")).to_contain_text("Node 16 shifted")
    page.wait_for_function("document.querySelector('.incrse').player.panes[0].progress === 1")
    assert position_of(player, "50") == bystander and position_of(player, "16") != mover

    canvas.hover(position=bystander)
    run = incrse.track(incrse.generate("migrate"), strategy="sequential")
    degree, community = run.snapshot(3).degree["50"], run.snapshot(3).nodes["50"]["community"]
    facts = f"degree {degree} · {names_of_groups(run)[community]} #{community}"
    expect(canvas.locator("..").locator(".incrse-tooltip")).to_contain_text(facts)
    page.get_by_label("Find a node").fill("50")
    expect(player.locator(".incrse-card")).to_contain_text(facts)
    expect(page.get_by_role("button", name="See its scores")).to_have_count(0)

    page.wait_for_function("!document.querySelector('.incrse').player.animation")
    canvas.click(position=position_of(player, "16"))
    page.get_by_role("button", name="See its scores").click()
    expect(page).to_have_url(re.compile("/debug.*snapshot=3"))
    expect(page.locator(".incrse-card b")).to_have_text("16")


def test_the_released_address_of_the_player_opens_its_view(visit, server):
    addresses = json.loads((ROOT / "tests" / "released.json").read_text(encoding="utf-8"))["addresses"]
    (address,) = (address for address in addresses if urlparse(address).path == "/")
    page = visit(server + address)
    expect(page.get_by_test_id("stMain").get_by_text(addresses[address]).first).to_be_visible()
    settle(page)
    assert set(parse_qsl(urlparse(address).query)) <= set(parse_qsl(urlparse(page.url).query))


def test_turning_points_join_the_slider_and_a_click_goes_there(visit, server):
    _, player = open_player(visit, f"{server}/?graph=term")
    turns = incrse.evolution.turning_points(incrse.track(incrse.sample("term")))
    marks = player.get_by_role("button", name="Turning point")
    expect(marks).to_have_count(len(turns))
    marks.last.click()
    expect(player.locator(".incrse-position")).to_contain_text(f"Snapshot {turns['snapshot'].iloc[-1]} of")
    expect(player.locator(".incrse-text")).to_contain_text(turns["summary"].iloc[-1])


def test_on_a_phone_nothing_overlaps_or_sticks_out(visit, server):
    page, player = open_player(visit, server, size=(390, 844))
    page.get_by_label("Find a node").fill("50")
    parts = ("toolbar", "viewport", "caption", "card", "controls", "legend", "chart")
    expect(player.locator(".incrse-card")).to_be_visible()
    expect(player.locator(".incrse-plot svg")).to_have_count(3)
    # All in one go: the turning points and the baseline arrive later, and move what is below them.
    boxes = player.evaluate(
        """(root, parts) => parts.flatMap((part) =>
          [...root.querySelectorAll(`.incrse-${part}`)].map((each) => each.getBoundingClientRect().toJSON()))""",
        parts,
    )
    assert len(boxes) > len(parts)
    assert all(box["x"] >= 0 and box["x"] + box["width"] <= 390 for box in boxes)
    assert all(upper["y"] + upper["height"] <= lower["y"] for upper, lower in pairwise(boxes))


def test_settings_carry_to_other_pages_and_exports_download(visit, server):
    page, player = open_player(visit, server)
    choose(page, "Graph", "Two groups merge")
    expect(page).to_have_url(re.compile("graph=merge"))
    settle(page)
    choose(page, "Strategy", "adaptive")
    expect(player.locator(".incrse-readout").last).to_contain_text("adaptive")
    with page.expect_download() as png:
        player.get_by_role("button", name="PNG").click()
    with Image.open(png.value.path()) as image:
        assert image.width == 2400 and len(image.getcolors(10**6)) > 100
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as events:
        page.get_by_role("button", name="as an event file").click()
    assert incrse.load(events.value.path()).snapshot(-1).size() == incrse.generate("merge").snapshot(-1).size()
    with page.expect_download() as network:
        page.get_by_role("button", name="network to drag").click()
    assert "new vis.Network" in network.value.path().read_text(encoding="utf-8")
    page.keyboard.press("Escape")
    go_to(page, "Communities")
    expect(page.get_by_text("1 merge.")).to_be_visible()
