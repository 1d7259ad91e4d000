import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.scriptrunner.script_cache import ScriptCache

from incrse.ui import dataset


@pytest.fixture(autouse=True)
def _no_search_for_components(monkeypatch):
    """Each AppTest would search every installed package for them, and the app declares its own as it goes."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)


@pytest.fixture(scope="session", autouse=True)
def _each_page_compiled_once():
    """As on a server. AppTest would parse and compile the page at every click."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ScriptCache, "get_bytecode", ScriptCache().get_bytecode)
        yield


@pytest.fixture(scope="session", autouse=True)
def _each_search_once():
    """Many tests press the blue button on the same file, and one search serves them all."""
    runs, discover = {}, dataset.discover

    def once(files, progress, **options):
        if (key := repr((files, options))) not in runs:
            runs[key] = discover(files, progress=progress, **options)
        return runs[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dataset, "discover", once)
        yield


@pytest.fixture
def league(tmp_path, monkeypatch):
    """Six seasons of three leagues of eight teams, in the working folder. Team a0 joins league b in 2023."""
    rows = ["home,away,season"]
    for season in range(2020, 2026):
        leagues = {name: [f"{name}{at}" for at in range(8)] for name in "abc"}
        if season >= 2023:
            leagues["b"].append(leagues["a"].pop(0))
        rows += [f"{u},{v},{season}" for teams in leagues.values() for at, u in enumerate(teams) for v in teams[:at]]
        rows += [f"{u}{season % 7 + 1},{v}{season % 5 + 1},{season}" for u, v in ("ab", "bc", "ca")]
    (tmp_path / "league.csv").write_text("\n".join(rows))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "league.csv"
