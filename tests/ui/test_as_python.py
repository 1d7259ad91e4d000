import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import incrse
from incrse.engine.settings import Settings
from incrse.reading.unpacking import File
from incrse.runs.recording import settings_of
from incrse.ui.dataset import Call, Dataset, open_saved_run


def page():
    import streamlit as st

    from incrse.ui import session, settings_bar, tracking
    from incrse.ui.as_python import copy_as_python

    if "data" in st.session_state:
        session.use(st.session_state.pop("data"))
    session.choose(**st.session_state["settings"])
    settings_bar.show()
    st.session_state["run"] = tracking.current_run()
    copy_as_python()


def shown_run(data=None, **settings):
    """The run that the app shows, once it is clear that its lines of Python give the same."""
    app = AppTest.from_function(page, default_timeout=300)
    app.session_state["settings"] = settings
    if data:
        app.session_state["data"] = data
    while not app.run().code:
        assert not app.exception and not app.error
    names = {}
    exec(app.code[0].value, names)
    ours, theirs = app.session_state["run"], names["run"]
    pd.testing.assert_frame_equal(*(run.to_frame().drop(columns="seconds") for run in (ours, theirs)))
    pd.testing.assert_frame_equal(ours.memberships(), theirs.memberships())
    return ours


def test_every_setting_reaches_the_run_and_the_lines():
    run = shown_run(graph="noise", initial="louvain", iterations=2, wake="after", seed=5, height=3, threshold=30)
    assert settings_of(run) == Settings("shift", "louvain", 2, "after", 5, 3)
    assert run.graph.name == incrse.sample("noise").name and "held" in {step.status for step in run.steps}


def test_the_coarseness_and_k_reach_the_run_and_the_lines():
    assert shown_run(coarseness=1.5).coarseness == 1.5
    assert shown_run(strategy="adaptive", coarseness=-1.0, k=2).steps[10].communities == 2


def test_visitors_get_one_run_of_a_sample_and_their_own_of_an_upload():
    assert shown_run(strategy="naive") is shown_run(strategy="naive")
    own = Dataset(incrse.generate("defect"), call=Call("generate", ("defect",)))
    assert shown_run(own) is not shown_run(own)


@pytest.mark.parametrize(("settings", "groups"), [({}, 1), ({"initial": "entropy"}, 2)])
def test_a_partition_that_came_with_the_file_is_used_or_set_aside(tmp_path, monkeypatch, settings, groups):
    monkeypatch.chdir(tmp_path)
    name = 'it\'s "mine".csv'
    (tmp_path / name).write_text("source,target,time\na,b,1\nb,c,1\na,c,1\nd,e,1\ne,f,1\nd,f,1\nc,d,2\n")
    (tmp_path / "start.csv").write_text("node,group\n" + "".join(f"{node},x\n" for node in "abcdef"))
    call = Call("load", (name,), {"partition": "start.csv"})
    run = shown_run(Dataset(incrse.load(name, **call.options), call=call), **settings)
    assert run.steps[0].communities == groups


def test_a_saved_run_is_shown_as_it_is_until_a_setting_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved = incrse.track(incrse.sample(), strategy="sequential", seed=2**31, height=3, threshold=0.1)
    incrse.save(saved, "old.incrse")
    data = open_saved_run([File("old.incrse", (tmp_path / "old.incrse").read_bytes())])
    assert [step.seconds for step in shown_run(data).steps] == [step.seconds for step in saved.steps]
    changed = shown_run(data, strategy="naive")
    assert (changed.title, changed.height) == ("naive", 3)
