import pytest

import incrse


@pytest.fixture
def load(tmp_path):
    """Loads text or bytes as a file."""

    def load_content(content, name="edges.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return incrse.load(tmp_path / name, **options)

    return load_content
