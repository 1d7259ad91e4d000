"""The app in Chromium: the first picture, a step of the player, and opening Debug on a large graph."""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from playwright.sync_api import sync_playwright

import incrse
from benchmarks.common import DATA, markdown
from tests.browser.driving import Visits, play_it, serve

# From a click on "step forward" until the frame after it has been painted.
STEP = """async () => {
  const began = performance.now();
  document.querySelector(".incrse-forward").click();
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - began;
}"""


def until(page: Any, text: str) -> float:
    began = time.perf_counter()
    page.wait_for_function("(text) => document.querySelector('.incrse-text')?.textContent.includes(text)", arg=text)
    return time.perf_counter() - began


def first_picture(visits: Visits, address: str) -> float:
    began = time.perf_counter()
    page = visits.open(address)
    until(page, "The start")
    seconds = time.perf_counter() - began
    visits.close()
    return seconds


def starts(visits: Visits, command: str, folder: Path) -> dict[str, object]:
    """Each page is opened as soon as the server listens, in a browser with an empty cache."""
    program = [sys.executable, "-m", *command.split()]
    environment = os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)}
    with serve(folder / "log", program, env=environment) as address:
        seconds = {"very first start": first_picture(visits, address)}
    with serve(folder / "log", program, env=environment) as address:
        seconds["first visitor after a restart"] = first_picture(visits, address)
        seconds["later visitor"] = first_picture(visits, address)
    return {"First picture": command} | {when: f"{value:.1f} s" for when, value in seconds.items()}


def steps(visits: Visits, path: Path) -> None:
    """Each snapshot of 300 nodes and about 2,500 edges has a tenth of its edges redrawn."""
    graphs, random = [nx.planted_partition_graph(10, 30, 0.45, 0.013, seed=0)], np.random.default_rng(0)
    for _ in range(20):
        graphs.append(graphs[-1].copy())
        nx.double_edge_swap(graphs[-1], 125, 10_000, seed=random)
    incrse.save(incrse.track(incrse.load(graphs)), path)
    page = visits.open(path.as_uri())
    page.wait_for_selector(".incrse-plot svg")
    times = []
    for _ in range(20):
        page.wait_for_timeout(1100)
        times.append(page.evaluate(STEP))
    print(
        f"A step at 300 nodes and {graphs[0].size():,} edges: median "
        f"{np.median(times):.0f} ms, most {max(times):.0f} ms."
    )
    visits.close()


def debug(visits: Visits, address: str) -> None:
    page = visits.open(f"{address}/data")
    page.locator("input[type=file]").first.set_input_files(DATA / "cit-hepph/edges.csv.gz")
    play_it(page)
    print(f"Cit-HepPh, from Play it to its picture: {until(page, 'The start'):.1f} s.")
    page.locator(".incrse-scrub").fill("10")
    page.get_by_role("button", name="See why").click()
    print(f"Cit-HepPh, from See why at snapshot 10 to its drawing in Debug: {until(page, 'batch is applied'):.1f} s.")
    visits.close()


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        folder, visits = Path(name), Visits(playwright.chromium.launch(executable_path=shutil.which("chromium")))
        markdown([starts(visits, command, folder) for command in ("incrse app", "streamlit run app.py")])
        if DATA.is_dir():
            with serve(folder / "log") as address:
                debug(visits, address)
        steps(visits, folder / "run.html")
