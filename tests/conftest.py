import os
from pathlib import Path

import pytest

import incrse

ROOT = Path(__file__).parent.parent


def pytest_sessionstart(session):
    """Compile first, on two cores. Then no test depends on what earlier ones have left in the cache."""
    if not session.config.option.collectonly:
        from incrse.ui import first_start

        first_start.begin()
        first_start.wait_for_times()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that use a browser go to one worker, so that one browser and one server do for all."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets, which is not part of the project."""
    folder = Path(os.environ.get("INCRSE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data sets are absent; set INCRSE_DATA to their folder")
    return folder


@pytest.fixture
def load(tmp_path):
    """Loads text or bytes as a file."""

    def load_content(content, name="edges.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return incrse.load(tmp_path / name, **options)

    return load_content
