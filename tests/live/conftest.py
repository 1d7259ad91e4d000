import io

import pandas as pd
import pytest

from incrse.cli import main
from incrse.live import streams


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(streams, "_WAIT", 0.001)


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        code, (output, remarks) = main(list(map(str, arguments))), capsys.readouterr()
        return pd.read_csv(io.StringIO(output)) if output else code, remarks

    return call


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rows.csv"
