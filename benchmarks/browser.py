"""The app in Chromium: the wait for large graphs and for the charts, and a step of the player."""

import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.common import DATA, markdown
from benchmarks.scale import planted
from tests.browser.driving import Visits, play_it, serve, settle

ZOOMS = 7  # from the whole graph to single nodes, in equal factors

# Reading a pixel makes the canvas finish its drawing, without a wait for the next frame.
STEPS = """async (root, share) => {
  const { camera, tree, playback, panes: [pane] } = root.player;
  const largest = (discs) => discs.toSorted((a, b) => tree.radius[b] - tree.radius[a])[0];
  let disc = largest(tree.roots);
  while (tree.children[disc].length) disc = largest(tree.children[disc]);
  const centre = share ? { x: pane.frame.x[disc], y: pane.frame.y[disc] } : tree.box;
  camera.moveTo({ ...centre, scale: camera.fit * (2 / camera.fit) ** share });
  const times = [];
  for (const index of playback.timeline.keys()) {
    do await new Promise((done) => setTimeout(done, 30));
    while (root.player.animation);
    const began = performance.now();
    playback.goTo(index, 0);
    pane.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    times.push(performance.now() - began);
  }
  return times;
}"""

# When the graph, and then all three charts, are first on the page.
WATCH = """window.seen = {};
new MutationObserver(() => {
  if (document.querySelector(".incrse-text")?.textContent) seen.graph ??= performance.now();
  if (document.querySelectorAll(".incrse-plot svg").length === 3) seen.charts ??= performance.now();
}).observe(document, { childList: true, subtree: true });"""


def until(page: Any, text: str) -> float:
    began = time.perf_counter()
    script = "(text) => document.querySelector('.incrse-text')?.textContent.includes(text)"
    page.wait_for_function(script, arg=text, timeout=300_000)
    return time.perf_counter() - began


def steps(page: Any) -> dict[str, object]:
    """Every step at every zoom, once the work in the background has ended."""
    page.wait_for_selector(".incrse-readout:has-text('from scratch')", timeout=300_000)
    times = np.array([page.locator(".incrse").evaluate(STEPS, share) for share in np.linspace(0, 1, ZOOMS).tolist()])
    medians = np.median(times, axis=1)
    return {
        "charts after the graph": f"{page.evaluate('seen.charts - seen.graph') / 1000:.2f} s",
        "step from afar": f"{medians[0]:.0f} ms",
        "at the worst zoom": f"{medians.max():.0f} ms",
        "slowest step": f"{times.max():.0f} ms",
    }


def sample(visits: Visits, address: str, title: str, name: str) -> dict[str, object]:
    page = visits.open(f"{address}/?graph={name}")
    page.evaluate(WATCH)
    row = {"Graph": title, "from Play it to the picture": "–"} | steps(page)
    visits.close()
    return row


def upload(visits: Visits, address: str, title: str, path: Path) -> dict[str, object]:
    page = visits.open(f"{address}/data")
    page.evaluate(WATCH)
    page.locator("input[type=file]").first.set_input_files(path)
    page.get_by_text("Find the groups", exact=True).wait_for()
    settle(page)  # the rest of the Data page is not part of the wait
    play_it(page)
    row = {"Graph": title, "from Play it to the picture": f"{until(page, 'The start'):.1f} s"} | steps(page)
    if title == "Cit-HepPh":
        page.locator(".incrse-scrubber").fill("10")
        page.get_by_role("button", name="See why").click()
        print(f"Cit-HepPh, from See why at snapshot 10 to its drawing in Debug: {until(page, 'is applied'):.1f} s.\n")
    visits.close()
    return row


def files(folder: Path) -> dict[str, Path]:
    """The generated graph has half its edges at first, and the rest in twenty snapshots."""
    pairs, large = folder / "pairs.csv", folder / "large.csv"
    pd.DataFrame(np.arange(3000).reshape(-1, 2), columns=["source", "target"]).to_csv(pairs, index=False)
    edges = pd.DataFrame(planted(1_000_000), columns=["source", "target"])
    edges.assign(snapshot=np.maximum(edges.index // 25_000 - 19, 0)).to_csv(large, index=False)
    real = {"Cit-HepPh": DATA / "cit-hepph/edges.csv.gz"} if DATA.is_dir() else {}
    return real | {"1,500 disjoint edges": pairs, "100,000 nodes, a million edges": large}


def pictures(visits: Visits, folder: Path) -> None:
    with serve(folder / "log") as address:
        rows = [sample(visits, address, *each) for each in (("Default", "drift"), ("CollegeMsg", "collegemsg"))]
        markdown(rows + [upload(visits, address, title, path) for title, path in files(folder).items()])


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        folder, visits = Path(name), Visits(playwright.chromium.launch(executable_path=shutil.which("chromium")))
        pictures(visits, folder)
