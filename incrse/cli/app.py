"""`incrse app`."""

import sys
from pathlib import Path


def start_app(options: list[str]) -> int:
    """Run Streamlit on the app, which a wheel holds inside the package and a checkout beside it."""
    from streamlit.web import cli

    package = Path(__file__).parents[1]
    script = next(path for path in (package / "_app" / "app.py", package.parent / "app.py") if path.is_file())
    sys.argv = ["streamlit", "run", str(script), *options]
    return cli.main()
