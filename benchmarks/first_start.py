"""The very first start, with an empty Numba cache, in turns with a later one: the first picture, and a command."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.browser import until
from benchmarks.common import markdown, timed
from tests.browser.driving import ROOT, Visits, serve

TURNS = 3


def visit(visits: Visits, address: str, *, stay: bool = False) -> tuple[float, float]:
    """Seconds to the picture; and for a visitor who stays, to the step times, which come when all is compiled."""
    began = time.perf_counter()
    page = visits.open(address)
    until(page, "The start")
    picture = time.perf_counter() - began
    if stay:
        page.wait_for_selector(".incrse-readout:has-text('from scratch')", timeout=300_000)
    visits.close()
    return picture, time.perf_counter() - began


def turn(visits: Visits, command: str, folder: Path) -> dict[str, float]:
    """Each page is opened as soon as the server listens, in a browser with an empty cache."""
    program = [sys.executable, "-m", *command.split()]
    server = partial(serve, folder / "log", program, env=with_cache(tempfile.mkdtemp(dir=folder)))
    with server() as address:
        first, compiled = visit(visits, address, stay=True)
    with server() as address:
        restart, later = visit(visits, address)[0], visit(visits, address)[0]
    return {"very first start": first, "all compiled": compiled, "after a restart": restart, "later visitor": later}


def with_cache(folder: str | Path) -> dict[str, str]:
    return os.environ | {"NUMBA_CACHE_DIR": str(folder)}


def starts(visits: Visits, command: str, folder: Path) -> dict[str, object]:
    turns = [turn(visits, command, folder) for _ in range(TURNS)]
    ratios = [each["very first start"] / each["after a restart"] for each in turns]
    seconds = {when: f"{median(each[when] for each in turns):.1f} s" for when in turns[0]}
    return {"First picture": command, **seconds, "very first ÷ restart": f"{min(ratios):.2f} to {max(ratios):.2f}"}


def command_line(folder: Path) -> dict[str, object]:
    """A small file needs no compiling, unless the run is to be saved with its times."""

    def seconds(*flags: str | Path) -> str:
        command = [sys.executable, "-m", "incrse", "run", ROOT / "sample_data" / "events.tsv", *flags]
        run = partial(subprocess.run, command, env=with_cache(folder / "cache"), capture_output=True, check=True)
        return f"{timed(run)[1]:.1f} s"

    return {
        "Command": "incrse run sample_data/events.tsv",
        "very first": seconds(),
        "first with --save": seconds("--save", folder / "run.incrse"),
        "later": seconds(),
    }


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        folder, visits = Path(name), Visits(playwright.chromium.launch(executable_path=shutil.which("chromium")))
        markdown([starts(visits, command, folder) for command in ("incrse app", "streamlit run app.py")])
        markdown([command_line(folder)])
