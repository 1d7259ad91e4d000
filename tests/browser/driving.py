"""Starting the app, and using it as a visitor does."""

import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlparse

ROOT = Path(__file__).parents[2]


@contextmanager
def serve(log, command=(sys.executable, "-m", "streamlit", "run", "app.py"), cwd=ROOT, env=None):
    """Runs the app on a free port and gives its address. Its log must stay free of faults."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = ["--server.port", str(port), "--server.headless", "true"]
    with Path(log).open("w") as output:
        process = subprocess.Popen([*command, *options], cwd=cwd, env=env, stdout=output, stderr=output)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if process.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        assert process.poll() is None, Path(log).read_text()
        yield f"http://localhost:{port}"
    finally:
        process.kill()
        process.wait()
    assert not re.search("Traceback|deprecat", Path(log).read_text(), re.IGNORECASE), Path(log).read_text()


class Visits:
    """Pages of separate visitors, with a list of all that went wrong on them.

    With `reuse`, a visitor gets the window of an earlier one, without its cookies. That spares opening one, and
    fetching and compiling Streamlit's scripts, which are most of the cost of a page.
    """

    def __init__(self, browser, reuse=False):
        self.browser, self.reuse = browser, reuse
        self.in_use, self.idle, self.faults = [], [], []

    def open(self, url, size=(1440, 900), theme="light", motion=True):
        context = self.idle.pop(0) if self.idle else self._new_context()
        self.in_use.append(context)
        page = context.pages[0] if context.pages else context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.emulate_media(color_scheme=theme, reduced_motion="no-preference" if motion else "reduce")
        page.goto(url)
        return page

    def _new_context(self):
        context = self.browser.new_context()
        context.set_default_timeout(60_000)
        context.on("weberror", lambda fault: self.faults.append(f"script error: {fault.error.stack or fault.error}"))
        context.on("request", self._check_request)
        return context

    def _check_request(self, request):
        url = urlparse(request.url)
        if url.scheme.startswith(("http", "ws")) and url.hostname != "localhost":
            self.faults.append(f"request left the machine: {request.url}")

    def close(self):
        """Ends all visits, and gives what went wrong in them."""
        for context in self.in_use:
            for page in context.pages:
                self.faults += page.get_by_test_id("stException").all_inner_texts()
            if self.reuse:
                for page in context.pages[1:]:
                    page.close()
                context.pages[0].goto("about:blank")
                context.clear_cookies()
            else:
                context.close()
        self.in_use, self.idle = [], self.in_use * self.reuse + self.idle
        faults, self.faults = self.faults, []
        return faults


def go_to(page, title):
    if title in ("Compare", "Experiments", "Directed"):
        page.get_by_test_id("stTopNavSection").filter(has_text="studies").first.click()
    page.locator("a[data-testid^=stTopNav]:visible").filter(has_text=title).first.click()


def choose(page, label, option):
    """Picks an option of the select box with this label."""
    page.get_by_role("combobox", name=label, exact=True).first.click()
    page.get_by_role("option", name=option).first.click()


def settle(page):
    """Waits until the page is drawn to its end. First wait for some sign that the last click has been heard."""
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")


def upload(page, index, *paths):
    page.locator("input[type=file]").nth(index).set_input_files(paths)


def play_it(page):
    """From an upload on the Data page to Explore, by hand. By role, the name would also match "Replay its edges"."""
    section = page.locator("details").filter(has_text="Cut and track by hand")
    if section.get_attribute("open") is None:
        section.locator("summary").click()
    settle(page)
    page.get_by_text("Play it", exact=True).click()


def picture(player):
    """The pixels of a player's first pane."""
    return player.locator("canvas").first.evaluate("(canvas) => canvas.toDataURL()")


def position_of(player, name):
    """Where a node is drawn, within the first pane's canvas."""
    return player.evaluate("(root, name) => root.player.positionOf(name)", name)
