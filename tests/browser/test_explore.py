import re

import pytest
from PIL import Image
from playwright.sync_api import expect

import incrse
from tests.browser.driving import choose, go_to, picture, position_of, settle


def open_player(visit, url, **options):
    page = visit(url, **options)
    expect(page.locator(".incrse-plot .scatterlayer")).to_have_count(3)
    expect(page.locator(".incrse-readout").last).to_contain_text("from scratch")
    return page, page.locator(".incrse")


@pytest.mark.parametrize(("size", "theme"), [((1440, 900), "light"), ((1280, 720), "dark")])
def test_graph_and_charts_play_together_without_scrolling(visit, server, size, theme):
    page, player = open_player(visit, server, size=size, theme=theme)
    for part in [*player.locator(".incrse-chart, .incrse-stage, .incrse-controls").all()]:
        expect(part).to_be_in_viewport(ratio=0.99)
    assert ("dark" in player.get_attribute("class")) == (theme == "dark")

    steps, cursor = incrse.track(incrse.sample()).steps, player.locator(".incrse-cursor").first
    before, left = picture(player), cursor.bounding_box()["x"]
    page.get_by_label("Speed").select_option("10")
    page.get_by_role("button", name="Play").click()
    expect(player.locator(".incrse-position")).to_have_text("Snapshot 20 of 20")
    expect(player.locator(".incrse-readout").nth(0)).to_contain_text(f"2D {steps[20].entropy:.4f}")
    expect(player.locator(".incrse-readout").nth(1)).to_contain_text(f"upper {steps[20].bounds[1]:.4f}")
    assert picture(player) != before and cursor.bounding_box()["x"] > left + 200

    frame = player.locator(".incrse-frame").first
    frame.click(position={"x": frame.bounding_box()["width"] / 2 + 18, "y": 40})
    expect(player.locator(".incrse-text")).to_contain_text(f"→ {steps[10].entropy:.4f} bits")
    page.get_by_label("Step by").select_option("iteration")
    page.keyboard.press("ArrowRight")
    expect(player.locator(".incrse-position")).to_have_text("Snapshot 11 of 20, frame 0")
    expect(page).to_have_url(re.compile("snapshot=11"))


def test_only_the_mover_travels_and_the_camera_stays(visit, server):
    page, player = open_player(visit, f"{server}/?graph=migrate&strategy=sequential&snapshot=2")
    canvas = player.locator(".incrse-canvas")
    unzoomed = position_of(player, "50")
    canvas.hover()
    page.mouse.wheel(0, 200)
    page.wait_for_timeout(300)
    mover, bystander = position_of(player, "16"), position_of(player, "50")
    assert bystander != unzoomed
    page.get_by_label("Step forward").click()
    expect(player.locator(".incrse-text")).to_contain_text("Node 16 shifted")
    page.wait_for_function("document.querySelector('.incrse').player.stages[0].share === 1")
    assert position_of(player, "50") == bystander and position_of(player, "16") != mover

    canvas.hover(position=bystander)
    run = incrse.track(incrse.generate("migrate"), strategy="sequential").snapshot(3)
    facts = f"degree {run.degree['50']} · community {run.nodes['50']['community']}"
    expect(player.locator(".incrse-tip")).to_contain_text(facts)
    page.get_by_label("Find a node").fill("50")
    expect(player.locator(".incrse-card")).to_contain_text(facts)


def test_a_large_graph_shows_communities_that_open(visit, server):
    page, player = open_player(visit, f"{server}/?graph=pubmed&snapshot=20")
    expect(player).to_contain_text("Too large to draw node by node")
    disc = player.evaluate(
        """(root) => {
          const [stage] = root.player.stages;
          const [disc] = stage.picture.discs.toSorted((a, b) => b.size - a.size);
          return { size: disc.size, position: stage.network.canvasToDOM(disc) };
        }"""
    )
    player.locator(".incrse-canvas").click(position=disc["position"])
    page.wait_for_function("document.querySelector('.incrse').player.open.size === 1")
    assert player.evaluate("(root) => root.player.stages[0].picture.dots.length") >= disc["size"] > 100


def test_settings_carry_to_other_pages_and_exports_download(visit, server):
    page, player = open_player(visit, server)
    choose(page, "Graph", "Two groups merge")
    settle(page)
    choose(page, "Strategy", "adaptive")
    expect(player.locator(".incrse-readout").last).to_contain_text("adaptive")
    with page.expect_download() as png:
        page.get_by_role("button", name="PNG").click()
    with Image.open(png.value.path()) as image:
        assert image.width == 2400 and len(image.getcolors(10**6)) > 100
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as events:
        page.get_by_role("button", name="as an event file").click()
    assert incrse.load(events.value.path()).snapshot(-1).size() == incrse.generate("merge").snapshot(-1).size()
    page.keyboard.press("Escape")
    go_to(page, "Communities")
    expect(page.get_by_text("1 merge.")).to_be_visible()
