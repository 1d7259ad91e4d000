import re

from playwright.sync_api import expect

import incrse
from tests.browser.driving import choose, play_it, settle, upload

GONE = "The upload is gone"


def edges(folder, name, nodes=9):
    rows = (f"n{at % nodes},n{(at * at + 1) % nodes},{at}\n" for at in range(20 * nodes))
    (folder / name).write_text("source,target,time\n" + "".join(rows))
    return folder / name


def bring(page, path):
    expect(page.get_by_text("Edges: one file")).to_be_visible()
    upload(page, 0, path)
    expect(page.get_by_text(f"{path.name} has")).to_be_visible()
    settle(page)


def graph_of(page):
    return page.get_by_role("combobox", name="Graph")


def test_an_upload_lasts_over_a_reload_for_its_browser_alone(visit, server, tmp_path, monkeypatch):
    page = visit(f"{server}/data")
    bring(page, edges(tmp_path, "mine.csv"))
    page.get_by_text("Cut and track by hand", exact=True).click()
    page.get_by_label("Rolling window", exact=True).fill("40")
    page.keyboard.press("Enter")
    expect(page.get_by_text("but for yours: Rolling window")).to_be_visible()
    play_it(page)
    expect(page.locator(".incrse")).to_be_visible()
    choose(page, "Strategy", "sequential")
    expect(page).to_have_url(re.compile("strategy=sequential"))

    tab = page.context.new_page()
    tab.goto(f"{server}/data")
    bring(tab, edges(tmp_path, "second.csv", 7))
    page.reload()
    expect(graph_of(page)).to_have_value("Yours: mine.csv")
    expect(page.get_by_text(GONE)).to_have_count(0)
    page.get_by_role("button", name="Export").click()
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(page.get_by_test_id("stCode").inner_text(), names)
    wanted = incrse.track(incrse.load("mine.csv", window=40), strategy="sequential")
    assert [step.entropy for step in names["run"].steps] == [step.entropy for step in wanted.steps]

    stranger = visit(page.url)
    expect(stranger.get_by_text(GONE)).to_be_visible()
    expect(graph_of(stranger)).to_have_value("Members drift between groups")
    graph_of(stranger).click()
    expect(stranger.get_by_role("option").first).to_be_visible()
    expect(stranger.get_by_text("Yours")).to_have_count(0)

    page.goto(f"{server}/?graph=merge")  # a link to a sample means that sample, with the default settings
    expect(graph_of(page)).to_have_value("Two groups merge")
    expect(page.get_by_role("combobox", name="Strategy")).to_have_value("shift")


def test_tabs_that_open_together_come_to_share_one_secret(visit, server, tmp_path):
    """Another tab's cookie arrives just after this one has told the server that it has none."""
    page, other = visit("about:blank").context.new_page(), f"incrse_visitor={'a' * 48}"
    page.add_init_script(f"""window.WebSocket = class extends WebSocket {{
      send(data) {{
        if (!document.cookie.includes("incrse_visitor")) document.cookie = "{other}-0; Path=/";
        super.send(data);
      }}
    }}""")
    page.goto(f"{server}/data")
    bring(page, edges(tmp_path, "mine.csv"))
    page.reload()
    expect(page.get_by_text("mine.csv has")).to_be_visible()
    page.wait_for_function(f"document.cookie.includes('{other}-1')")
