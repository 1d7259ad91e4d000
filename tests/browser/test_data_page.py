import csv
from pathlib import Path

import networkx as nx
from playwright.sync_api import expect

import incrse
from tests.browser.driving import choose, go_to, picture, play_it, position_of, settle, upload

AWKWARD = Path(__file__).parents[1] / "reading" / "awkward"
MARKUP = ["<img src=x onerror=alert(1)>", "</script><b>x", "![a](http://example.invalid/a.png)", "$x$ :red[y] {{vis}}"]


def open_data(visit, server, **options):
    page = visit(f"{server}/data", **options)
    expect(page.get_by_text("Most files load as they are")).to_be_visible()
    settle(page)
    return page


def test_workplace_contacts_with_departments_and_a_window(visit, server, public_data):
    contacts, groups = (public_data / "contacts" / f"workplace_InVS_{name}" for name in ("tij.dat.zip", "metadata.txt"))
    page = open_data(visit, server)
    upload(page, 0, contacts)
    expect(page.get_by_text("Read 9,827 rows: 755 distinct pairs")).to_be_visible()
    page.get_by_text("Known groups or an initial partition").click()
    upload(page, 1, groups)
    settle(page)
    page.get_by_role("textbox", name="Rolling window").fill("3d")
    page.keyboard.press("Enter")
    run = incrse.track(incrse.load(contacts, window="3d"))
    expect(page.get_by_text(f"{run.steps[-1].edges} at last")).to_be_visible()
    play_it(page)

    player = page.locator(".incrse")
    page.get_by_label("Speed").select_option("10")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(player.locator(".incrse-text")).to_contain_text(f"{run.steps[-2].entropy:.4f} → {run.steps[-1].entropy:.4f}")
    by_community = picture(player)
    page.get_by_label("Colour by known groups").check()
    assert picture(player) != by_community
    go_to(page, "Communities")
    expect(page.get_by_text("Agreement with the known groups")).to_be_visible()
    go_to(page, "Directed")
    expect(page.get_by_text("No snapshot has a directed cycle")).to_be_visible()
    page.get_by_text("Teleport", exact=True).click()
    expect(page.get_by_text("How the change spreads")).to_be_visible()


def test_a_bad_file_gets_a_message_and_the_graph_stays(visit, server, tmp_path):
    (tmp_path / "signed.csv").write_text("from,to,weight\na,b,1\nb,c,-1\nc,a,1\n")
    page = open_data(visit, server)
    upload(page, 0, tmp_path / "signed.csv")
    expect(page.get_by_test_id("stAlert")).to_contain_text("signed.csv line 3: the weight -1 is negative")
    expect(page.get_by_test_id("stAlert")).to_contain_text("still show Members drift between groups")
    choose(page, "Weights", "None")
    expect(page.get_by_test_id("stAlert")).to_contain_text("1 snapshot, 3 nodes")
    page.get_by_text("Replay its edges as arrivals").click()
    expect(page.get_by_test_id("stAlert")).to_contain_text("3 snapshots")


def test_a_warning_names_a_control_that_settles_it(visit, server):
    page = open_data(visit, server)
    upload(page, 0, AWKWARD / "papers_authors.csv")
    expect(page.get_by_text("Check the reading")).to_be_visible()
    expect(page.get_by_test_id("stAlert").first).to_contain_text("“Link all in” Authors")
    choose(page, "Link all in", "Authors")
    expect(page.get_by_text("3 edges at first and 10 at last")).to_be_visible()
    expect(page.get_by_text("Check the reading")).to_have_count(0)


def test_the_layout_is_shown_and_can_be_overruled(visit, server):
    page = open_data(visit, server)
    upload(page, 0, AWKWARD / "adjacency_list.csv")
    expect(page.get_by_text("Layout: edges")).to_be_visible()
    choose(page, "Layout", "A node, then its neighbours")
    expect(page.get_by_text("7 nodes, 8 edges at first")).to_be_visible()


def test_the_suggested_cut_on_a_phone_lasts_over_a_reload(visit, server, public_data):
    page = open_data(visit, server, size=(390, 800))
    upload(page, 0, public_data / "contacts" / "primaryschool.csv.gz")
    expect(page.get_by_text("20 snapshots, 242 nodes")).to_be_in_viewport()
    page.get_by_text("Use this cut").click()
    expect(page.get_by_text("The suggested cut is in use")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_role("textbox", name="Half-life")).to_have_value("1d")
    expect(page.get_by_text("Skipped 14 snapshots")).to_be_visible()


def test_a_graph_file_s_attributes_can_be_typed(visit, server, tmp_path):
    nx.write_graphml(nx.Graph([("a", "b", {"visit": 1}), ("b", "c", {"visit": 2})]), tmp_path / "g.graphml")
    page = open_data(visit, server)
    upload(page, 0, tmp_path / "g.graphml")
    expect(page.get_by_text("1 snapshot, 3 nodes")).to_be_visible()
    page.get_by_role("combobox", name="Time").fill("visit")
    page.keyboard.press("Enter")
    expect(page.get_by_text("2 snapshots, 3 nodes")).to_be_visible()


def test_a_saved_run_opens_without_choices(visit, server, tmp_path):
    incrse.save(incrse.track(incrse.load(AWKWARD / "quarters.csv"), strategy="naive"), tmp_path / "kept.incrse")
    page = open_data(visit, server)
    upload(page, 0, tmp_path / "kept.incrse")
    expect(page.get_by_text("A saved run, shown as it was computed")).to_be_visible()
    expect(page.get_by_test_id("stSelectbox")).to_have_count(0)
    play_it(page)
    expect(page.locator(".incrse-text")).to_contain_text("6 nodes and 7 edges")


def test_five_visitors_get_their_own_results(visit, server, tmp_path):
    pages = [open_data(visit, server) for _ in range(5)]
    for count, page in enumerate(pages, 5):
        (tmp_path / str(count)).mkdir()
        nx.write_edgelist(nx.cycle_graph(count), tmp_path / str(count) / "ring.txt", data=False)
        upload(page, 0, tmp_path / str(count) / "ring.txt")
    for page in pages:
        play_it(page)
    for count, page in enumerate(pages, 5):
        expect(page.locator(".incrse-text")).to_contain_text(f"{count} nodes and {count} edges")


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
    expect(page.get_by_test_id("stAlert")).to_contain_text("*edges*.csv")
    page.get_by_text("Known groups or an initial partition").click()
    upload(page, 2, tmp_path / "start.csv")
    expect(page.get_by_text("start.csv")).to_be_visible()
    settle(page)
    play_it(page)
    page.get_by_label("Step forward").click()
    page.get_by_role("button", name="See why").click()
    expect(page.get_by_text("Neighbours leave together")).to_contain_text(f"{MARKUP[1]} and {MARKUP[0]}")
    expect(page.locator(".ytick").filter(has_text=MARKUP[0])).to_be_visible()
    assert page.locator("img[src=x]").count() == 0

    run = incrse.track(incrse.load(tmp_path / "*edges*.csv", partition=tmp_path / "start.csv"))
    incrse.save(run, tmp_path / "run.html")
    page = visit((tmp_path / "run.html").as_uri())
    expect(page.locator(".incrse-plot svg")).to_have_count(3)
    for name in MARKUP:
        page.locator(".incrse-canvas").hover(position=position_of(page.locator(".incrse"), name))
        expect(page.locator(".incrse-tip:visible")).to_contain_text(name)
    page.keyboard.press("ArrowRight")
    expect(page.locator(".incrse-status")).to_have_text("cycle")
