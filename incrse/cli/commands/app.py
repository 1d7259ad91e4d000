"""`incrse app`: start Streamlit on the app."""

import sys
import threading
from pathlib import Path


def main(options: list[str]) -> int:
    """Run Streamlit on the app, which a wheel holds inside the package and a checkout beside it."""
    from streamlit.web import cli

    package = Path(__file__).parents[2]
    script = next(path for path in (package / "_app" / "app.py", package.parent / "app.py") if path.is_file())
    sys.argv = ["streamlit", "run", str(script), *options]
    _prepare_engine()
    return cli.main()


def _prepare_engine() -> None:
    """Load or compile the kernels while the server and the browser start, so that the first visitor waits less."""
    # Imported here and not in the thread: Streamlit and Plotly use pandas as soon as it is in `sys.modules`.
    from incrse.datasets.samples import sample
    from incrse.runs.run import track
    from incrse.ui import first_start

    first_start.begin()
    threading.Thread(target=track, args=(sample(),), daemon=True).start()
