import os
import re
import socket
import subprocess
import sys
import time

import nbformat
import networkx as nx
import pytest
from playwright.sync_api import expect

import incrse
from incrse.debugging.examples import example

CELLS = [
    "import incrse, ipywidgets\n"
    "first = incrse.track(incrse.generate('defect').head(5), height=3).widget(height=420)\nfirst",
    "second = incrse.track(incrse.generate('defect').head(4)).widget(snapshot=2, height=420)\nsecond",
    "seen = ipywidgets.Label()\n"
    "def show(_): seen.value = f'Python sees {first.snapshot} {first.selected!r} {first.level} {second.snapshot}'\n"
    "first.observe(show), second.observe(show)\n"
    "def steer(_): first.snapshot, first.selected, first.level = -1, '3', 0\n"
    "button = ipywidgets.Button(description='Steer')\n"
    "button.on_click(steer)\n"
    "ipywidgets.HBox([button, seen])",
]


@pytest.fixture
def notebook(browser, tmp_path):
    """The address of CELLS in a JupyterLab of its own."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "two.ipynb")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], os.urandom(8).hex()
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    options = [f"--port={port}", "--ip=127.0.0.1", "--no-browser", "--allow-root", f"--IdentityProvider.token={token}"]
    offline = ["news_url=None", "extension_manager=readonly", "check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command = [sys.executable, "-m", "jupyterlab", *options, *(f"--LabApp.{option}" for option in offline)]
    with (tmp_path / "log").open("w") as log:
        own = os.environ | dict.fromkeys(folders, str(tmp_path / ".jupyter"))
        process = subprocess.Popen(command, cwd=tmp_path, env=own, stdout=log, stderr=log)
    try:
        for _ in range(600):
            if "is running at" in (tmp_path / "log").read_text() or process.poll() is not None:
                break
            time.sleep(0.1)
        assert process.poll() is None, (tmp_path / "log").read_text()
        yield f"http://localhost:{port}/lab/tree/two.ipynb?token={token}"
    finally:
        process.terminate()
        process.wait()


def opened(visit, path, text):
    path.write_text(f"<meta charset=utf-8>{text}", encoding="utf-8")
    return visit(path.as_uri())


def click_node(player, name):
    player.evaluate("async (root) => { while (root.player.animation) await new Promise(requestAnimationFrame); }")
    place = player.evaluate("(root, name) => root.player.positionOf(name)", name)
    player.locator("canvas").first.click(position=place)


def test_two_widgets_in_jupyterlab_talk_with_python_and_not_with_each_other(notebook, visit):
    page = visit(notebook, size=(1200, 1500))
    expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    first, second = (page.locator(".incrse").nth(at) for at in (0, 1))
    expect(page.get_by_role("button", name="Steer")).to_be_visible()
    expect(second.locator(".incrse-position")).to_contain_text("Snapshot 2 of")

    first.get_by_label("Step forward").click()
    page.keyboard.press("ArrowRight")
    click_node(first, "7")
    first.get_by_label("Groups shown").select_option("1")
    second.get_by_label("Step back").click()
    expect(page.get_by_text("Python sees 2 '7' 1 1")).to_be_visible()

    page.get_by_role("button", name="Steer").click()
    expect(first.locator(".incrse-position")).to_contain_text(re.compile(r"Snapshot (\d+) of \1\b"))
    expect(first.get_by_label("Groups shown")).to_have_value("0")
    assert first.evaluate("(root) => root.player.scene.names[root.player.state.selected]") == "3"
    expect(second.locator(".incrse-position")).to_contain_text("Snapshot 1 of")

    light = second.locator("canvas").evaluate("(canvas) => canvas.toDataURL()")
    page.get_by_role("menuitem", name="Settings", exact=True).click()
    for entry in ("Theme", "JupyterLab Dark"):
        page.locator(".lm-Menu").get_by_text(entry, exact=True).click()
    redrawn = "([canvas, light]) => canvas.toDataURL() !== light"
    page.wait_for_function(redrawn, arg=[second.locator("canvas").element_handle(), light])


STRICT_HOST = """async ([module, content, traits]) => {
  const { default: widget } = await import(URL.createObjectURL(new Blob([module], { type: "text/javascript" })));
  const [state, listeners] = [{ ...traits, _content: new DataView(Uint8Array.from(content).buffer) }, {}];
  const model = {
    get: (key) => state[key],
    set(key, value) {
      if (!(key in state)) throw new Error("anywidget has only set(key, value)");
      const changed = state[key] !== value;
      state[key] = value;
      if (changed) listeners[`change:${key}`]?.();
    },
    on: (event, listener) => (listeners[event] = listener),
    save_changes: () => (window.saved = [state.snapshot, state._number, state.level]),
  };
  await widget.render({ model, el: document.body });
}"""


def test_the_widget_needs_only_anywidgets_own_interface(visit, tmp_path):
    widget = incrse.track(incrse.generate("defect").head(5)).widget()
    page = opened(visit, tmp_path / "host.html", "<body>")
    page.evaluate(STRICT_HOST, [widget._esm, list(widget._content), {"snapshot": 0, "_number": None, "level": None}])
    page.locator(".incrse").evaluate("(root) => root.player.setState({ snapshot: 4, selected: 7, level: 0 })")
    assert page.evaluate("saved") == [4, 7, 0]
    expect(page.locator(".incrse-position")).to_contain_text("Snapshot 4 of")


def test_two_players_without_a_kernel_are_independent(visit, tmp_path):
    cells = [incrse.track(incrse.generate("defect").head(count))._repr_html_() for count in (3, 4)]
    page = opened(visit, tmp_path / "notebook.html", "".join(cells))
    first, second = (page.frame_locator("iframe").nth(at) for at in (0, 1))
    second.get_by_label("Step forward").click()
    expect(second.locator(".incrse-position")).to_have_text("Snapshot 1 of 3")
    expect(first.locator(".incrse-position")).to_have_text("Snapshot 0 of 2")
    expect(first.locator(".incrse-plot svg")).to_have_count(3)


def test_the_debugger_shows_iterations_scores_and_who_woke_whom(visit, tmp_path):
    case = example("C")
    cell = opened(visit, tmp_path / "case.html", case._repr_html_()).frame_locator("iframe")
    expect(cell.locator("#verdict")).to_contain_text("a cycle of period 2")
    expect(cell.locator("#iterations tr")).to_have_count(case.run().steps[1].iterations)
    cell.get_by_label("Step forward").click()
    expect(cell.locator("#iterations .marked td").first).to_contain_text("2")
    click_node(cell.locator(".incrse"), "7")
    expect(cell.locator("#wakes")).to_have_text("It was woken by 4.")
    best = incrse.diagnose(case).scores(7, 2).query("winner").iloc[0]
    expect(cell.locator("#scores .marked")).to_contain_text(f"{best['entropy_change']:.6f}")


def test_the_pyvis_page_works_offline_keeps_names_as_text_and_can_be_dragged(visit, tmp_path):
    name = "</script><a href=x>Zoë</a>"
    incrse.track(incrse.load([nx.cycle_graph([name, "b", "c"])])).to_pyvis().write_html(tmp_path / "network.html")
    page = visit((tmp_path / "network.html").as_uri())
    page.evaluate("new Promise((drawn) => (network.once('afterDrawing', () => drawn()), network.redraw()))")
    page.mouse.move(**page.evaluate("(name) => network.canvasToDOM(network.getPosition(name))", name), steps=3)
    expect(page.locator(".vis-tooltip")).to_contain_text(name)
    assert (page.evaluate("edges.length"), page.locator("a").count()) == (3, 0)
    before = page.evaluate("(name) => network.getPosition(name)", name)
    page.mouse.down()
    page.mouse.move(30, 30, steps=4)
    page.mouse.up()
    assert page.evaluate("(name) => network.getPosition(name)", name)["x"] < before["x"] - 100
