"""The app without a browser, through Streamlit's AppTest."""

import json
import re
import secrets
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlparse

from streamlit.testing.v1 import AppTest

from incrse.ui.session_store import Visit

ROOT = Path(__file__).parents[2]

_WORDS = ("header", "subheader", "markdown", "caption", "text", "success", "info", "warning", "error", "page_link")


class Tab:
    """One tab of a browser. Tabs with the same `secret` share a cookie."""

    def __init__(self, address="/", secret=None):
        url = urlparse(address)
        self.app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
        self.secret = secret or secrets.token_hex(24)
        self.app.session_state["visit"] = Visit(self.secret)
        self.app.query_params = dict(parse_qsl(url.query))
        self.go_to(url.path.strip("/") or "explore")

    def beside(self, address):
        """Another tab of the same browser."""
        return Tab(address, self.secret)

    def go_to(self, page):
        self.app.switch_page(f"pages/{page}.py")
        return self.run()

    def run(self, wait=True):
        """Draws the page, and again for as long as it shows work in progress."""
        self.app.run()
        while wait and any(button.label == "Stop" for button in self.app.button):
            jobs = self.app.session_state["jobs"]
            for job in list(jobs.by_key.values()):
                assert jobs.has_stopped(job) or job.ended.wait(300)
            self.app.run()
        assert not self.app.exception
        return self

    def control(self, label):
        return next(each for each in self.app.main if getattr(each, "label", None) == label and hasattr(each, "id"))

    def set(self, label, value, wait=True):
        """A control's value, or the beginning of the text of one of its options."""
        control = self.control(label)
        shown = [text for text in getattr(control, "options", ()) if isinstance(value, str) and text.startswith(value)]
        if shown and control.type == "selectbox":
            with suppress(KeyError, StopIteration):  # if its values are no positions
                value = next(at for at in range(len(control.options)) if control.format_func(at) == shown[0])
        control.set_value(value)
        return self.run(wait)

    def click(self, label, wait=True):
        next(button for button in self.app.button if button.label.startswith(label)).click()
        return self.run(wait)

    def upload(self, path, label="Edges: one file, or one for each snapshot"):
        self.control(label).clear().upload(path.name, path.read_bytes())
        return self.run()

    @property
    def query(self):
        return urlencode(self.app.query_params)

    @property
    def text(self):
        """The page's words, without the marks that keep users' text from being taken for Markdown."""
        words = "\n".join(each.value for each in self.app.main if each.type in _WORDS)
        return re.sub(r"\\(\W|_)|\*\*|\u2060", lambda found: found[1] or "", words)

    @property
    def unfolded(self):
        return [each.label for each in self.app.main if each.type in ("expander", "status") and each.proto.expanded]

    @property
    def player(self):
        """What the page's first player is given."""
        parts = (each.proto for each in self.app.get("bidi_component"))
        return json.loads(next(part.json for part in parts if part.component_name == "incrse_player"))

    def python(self):
        """The run that comes of "Copy as Python"."""
        names = {}
        exec(self.app.code[0].value, names)
        return names["run"]
