import csv
import re

import networkx as nx
from playwright.sync_api import expect

import incrse
from tests.browser.driving import go_to, picture, play_it, position_of, settle, upload

MARKUP = ["<img src=x onerror=alert(1)>", "</script><b>x", "![a](http://example.invalid/a.png)", "$x$ :red[y] {{vis}}"]


def open_data(visit, server, **options):
    page = visit(f"{server}/data", **options)
    expect(page.get_by_text("Most files load as they are")).to_be_visible()
    settle(page)
    return page


def test_from_the_home_page_to_who_moved_in_college_football(visit, server, public_data):
    page = visit(server, size=(1280, 720), motion=True)
    page.get_by_role("link", name="Try your own file").click()
    expect(page.get_by_text("Most files load as they are")).to_be_visible()
    upload(page, 0, public_data / "known-groups" / "college_football" / "edges.csv.gz")
    expect(page.get_by_text("A few edges, as they were read")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Find the groups")).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Find the groups").click()

    player = page.locator(".incrse")
    expect(player.locator(".incrse-controls")).to_be_in_viewport(ratio=0.99)
    player.get_by_role("button", name="Pause").click()
    page.emulate_media(reduced_motion="reduce")
    page.get_by_role("button", name="Why?").click()
    expect(page.get_by_test_id("stPopoverBody").locator(".js-plotly-plot")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_text("See who moved").click()
    page.locator("a").filter(has_text=re.compile(r"2024\sOklahoma:")).click()
    expect(player.locator(".incrse-card b")).to_have_text("Oklahoma")
    expect(player.locator(".incrse-position")).to_contain_text("2024")


def test_workplace_contacts_by_hand_on_a_phone_last_over_a_reload(visit, server, public_data):
    contacts, groups = (public_data / "contacts" / f"workplace_InVS_{name}" for name in ("tij.dat.zip", "metadata.txt"))
    page = open_data(visit, server, size=(390, 800))
    upload(page, 0, contacts)
    expect(page.get_by_text("92 nodes and 755 pairs, from 9,827 rows")).to_be_in_viewport()
    page.get_by_text("Known groups or an initial partition", exact=True).click()
    upload(page, 1, groups)
    expect(page.get_by_text("but for yours: Known groups")).to_be_visible()
    page.get_by_text("Cut and track by hand", exact=True).click()
    page.get_by_role("textbox", name="Rolling window").fill("3d")
    page.keyboard.press("Enter")
    run = incrse.track(incrse.load(contacts, window="3d"))
    expect(page.get_by_text(f"{run.steps[-1].edges} at last")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("but for yours: Rolling window, Known groups")).to_be_visible()
    play_it(page)

    player = page.locator(".incrse")
    page.get_by_label("Position").fill("20")
    expect(player.locator(".incrse-text")).to_contain_text(f"{run.steps[-2].entropy:.4f} → {run.steps[-1].entropy:.4f}")
    by_community = picture(player)
    page.get_by_label("Colour by known groups").check()
    assert picture(player) != by_community


def test_a_graph_file_s_attributes_can_be_typed(visit, server, tmp_path):
    nx.write_graphml(nx.Graph([("a", "b", {"visit": 1}), ("b", "c", {"visit": 2})]), tmp_path / "g.graphml")
    page = open_data(visit, server)
    upload(page, 0, tmp_path / "g.graphml")
    page.get_by_text("Choose other columns", exact=True).click()
    page.get_by_role("combobox", name="Time").fill("visit")
    page.keyboard.press("Enter")
    expect(page.get_by_text("b – c, time 2")).to_be_visible()


def test_names_stay_text_on_every_page_and_in_the_exported_file(visit, server, tmp_path):
    names = dict(zip((4, 7, 2, 3), MARKUP, strict=True))
    edges = [(0, 2), (0, 6), (1, 3), (2, 4), (3, 7), (4, 5), (4, 6), (4, 7), (5, 6), (5, 7), (6, 7), (2, 7), (3, 4)]
    tables = {
        "*edges*.csv": [
            ("source", "target", "time"),
            *((names.get(u, u), names.get(v, v), int(at > 10)) for at, (u, v) in enumerate(edges)),
        ],
        "start.csv": [(names.get(node, node), node // 4) for node in range(8)],
    }
    for name, rows in tables.items():
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    page = open_data(visit, server)
    upload(page, 0, tmp_path / "*edges*.csv")
    expect(page.get_by_text("*edges*.csv has 8 nodes")).to_be_visible()
    expect(page.get_by_text(f"{MARKUP[0]} – 6")).to_be_visible()
    page.get_by_text("Known groups or an initial partition", exact=True).click()
    upload(page, 2, tmp_path / "start.csv")
    expect(page.get_by_text("but for yours: Initial partition")).to_be_visible()
    play_it(page)
    page.get_by_label("Step forward").click()
    page.get_by_role("button", name="See why").click()
    expect(page.get_by_text("Neighbours leave together")).to_contain_text(f"{MARKUP[1]} and {MARKUP[0]}")
    expect(page.locator(".ytick").filter(has_text=MARKUP[0])).to_be_visible()
    assert page.locator("img[src=x]").count() == 0
    go_to(page, "Communities")
    expect(page.get_by_text("One node's history")).to_be_visible()
    assert page.locator("img[src=x]").count() == 0

    run = incrse.track(incrse.load(tmp_path / "*edges*.csv", partition=tmp_path / "start.csv"))
    incrse.save(run, tmp_path / "run.html")
    page = visit((tmp_path / "run.html").as_uri())
    expect(page.locator(".incrse-plot svg")).to_have_count(3)
    for name in MARKUP:
        page.locator(".incrse-canvas").hover(position=position_of(page.locator(".incrse"), name))
        expect(page.locator(".incrse-tooltip:visible")).to_contain_text(name)
    page.keyboard.press("ArrowRight")
    expect(page.locator(".incrse-status")).to_have_text("cycle")
