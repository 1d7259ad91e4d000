import inspect
from pathlib import Path

import pytest

import incrse
from incrse.ui.importing.labels import LABELS
from tests.ui.tab import Tab

AWKWARD, TABLES = (Path(__file__).parents[1] / "reading" / name for name in ("awkward", "tables"))


def uploaded(path):
    return Tab("/data").upload(path)


def test_the_reading_comes_first_with_its_columns_marked_and_one_blue_button(tmp_path):
    rows = ["id,when,from,to", "7,2024-01-31,Ana,Ben", "8,2024-02-01,Ben,Cy", "9,2024-02-02,Cy,Ana"]
    (tmp_path / "calls.csv").write_text("\n".join(rows))
    tab = uploaded(tmp_path / "calls.csv")
    assert tab.text.index("Ana – Ben, 31 January 2024") < tab.text.index("3 nodes and 3 pairs, from 3 rows")
    roles = [("not used", "id"), ("read as time", "when"), ("read as source", "from"), ("read as target", "to")]
    assert list(tab.app.dataframe[0].value.columns) == roles
    assert tab.unfolded == []
    assert [button.label for button in tab.app.button if button.proto.type == "primary"] == ["Find the groups"]
    assert "Ben – Ana" in tab.set("Source", "to").set("Target", "from").text


def test_a_bad_file_gets_a_message_that_unfolds_its_cure_and_the_graph_stays(tmp_path):
    (tmp_path / "signed.csv").write_text("from,to,weight\na,b,1\nb,c,-1\nc,a,1\n")
    tab = uploaded(tmp_path / "signed.csv")
    assert "negative" in tab.text and "still show Members drift between groups" in tab.text
    assert "“Drop pairs at or below” 0" in tab.text and "Keep only some rows or pairs" in tab.unfolded
    assert "1 snapshot, 3 nodes, 2 edges" in tab.set("Drop pairs at or below", 0.0).text
    assert "3 nodes, 3 edges" in tab.set("Drop pairs at or below", None).set("Weights", "None").text
    assert "3 snapshots" in tab.set("Replay its edges as arrivals, in row order", True).text


def test_a_warning_names_a_control_that_settles_it():
    tab = uploaded(AWKWARD / "papers_authors.csv")
    assert "Check the reading" in tab.text and "“Link all in” Authors" in tab.text
    assert "How the file is written" in tab.unfolded
    tab.set("Link all in", "Authors")
    assert "3 edges at first and 10 at last" in tab.text and "Check the reading" not in tab.text


def test_ends_that_share_no_value_get_the_offer_of_a_projection_in_plain_view():
    captions = " ".join(each.value for each in uploaded(TABLES / "attendance.csv").app.caption)
    assert "“Link through shared ends" in captions and "Look under “Keep only some rows or pairs”" in captions


def test_kinds_of_row_are_pointed_out_until_some_are_chosen():
    tab = uploaded(TABLES / "edge-types.csv")
    assert "whatever their relation (friend, rival). To keep only some, use “Keep rows by”" in tab.text
    assert "count alike" not in tab.set("Keep rows by", ["relation"]).set("Values of relation", ["friend"]).text


def test_every_option_of_load_has_a_control():
    elsewhere = {"data", "name", "directed"}  # the upload, and the Directed page
    assert inspect.signature(incrse.load).parameters.keys() - elsewhere <= LABELS.keys()


def test_ids_can_be_taken_as_written(tmp_path):
    (tmp_path / "likes.csv").write_text("user_id,item_id\n1,2\n2,3\n3,1\n")
    tab = uploaded(tmp_path / "likes.csv")
    assert "has 6 nodes" in tab.text and "has 3 nodes" in tab.set("Take ids and ends as written", True).text


def test_the_layout_is_shown_and_can_be_overruled():
    tab = uploaded(AWKWARD / "adjacency_list.csv")
    assert "Layout: edges" in tab.text
    assert "7 nodes, 8 edges at first" in tab.set("Layout", "A node, then its neighbours").text


@pytest.mark.parametrize(
    ("name", "controls", "options"),
    [
        (
            "edge-types.csv",
            {"Keep rows by": ["relation"], "Values of relation": ["friend"]},
            {"where": {"relation": ["friend"]}},
        ),
        (
            "attendance.csv",
            {"Source": "person", "Target": "event", "Link through shared ends": "Sources"},
            {"source": "person", "target": "event", "project": "source"},
        ),
        (
            "correlation.csv",
            {"Drop pairs at or below": 0.0, "Strongest pairs per node": 2},
            {"min_weight": 0, "nearest": 2},
        ),
        ("falls-apart.csv", {"Half-life": "1", "Hindsight": "Yes"}, {"half_life": 1, "hindsight": True}),
    ],
    ids=["where", "project", "nearest", "hindsight"],
)
def test_each_step_reaches_the_graph_and_the_lines_of_python(name, controls, options, monkeypatch):
    monkeypatch.chdir(TABLES)
    tab = uploaded(TABLES / name)
    for label, value in controls.items():
        tab.set(label, value)
    tab.set("Strategy", "sequential").click("Play it")
    wanted = incrse.track(incrse.load(name, **options), strategy="sequential")
    entropies = [step.entropy for step in wanted.steps]
    steps = tab.player["scene"]["panes"][0]["steps"]
    assert all(f"{bits:.4f} bits" in " ".join(step["sentences"]) for bits, step in zip(entropies, steps, strict=True))
    assert bool(tab.player["charts"]) == (len(wanted) > 1)  # one snapshot has nothing to plot over time
    assert [step.entropy for step in tab.python().steps] == entropies


def test_known_groups_score_the_run_and_directions_are_kept(league):
    league.with_name("groups.csv").write_text(
        "node,group\n" + "".join(f"{a}{b},{a}\n" for a in "abc" for b in range(8))
    )
    tab = uploaded(league).upload(league.with_name("groups.csv"), "Known groups").click("Find the groups")
    assert tab.player["scene"]["groups"]["names"] == ["a", "b", "c"]
    assert "Agreement with the known groups" in tab.go_to("communities").text
    assert "How the change spreads" in tab.go_to("directed").set("Teleport", True).text


def test_a_saved_run_opens_without_choices_on_data_and_in_debug(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = incrse.track(incrse.generate("migrate"), strategy="sequential", height=3, coarseness=0.5)
    incrse.save(run, "saved.incrse")
    tab = uploaded(tmp_path / "saved.incrse")
    assert "A saved run, shown as it was computed" in tab.text and not tab.app.selectbox
    tab.click("Play it")
    assert "run = incrse.Run.load('saved.incrse')" in tab.app.code[0].value
    assert "coarseness=0.5" in tab.query

    tab = Tab("/debug?case=file&snapshot=5")
    tab.upload(tmp_path / "saved.incrse", tab.app.file_uploader[0].label)
    assert f"{run.steps[5].entropy:.6f} at the end" in tab.text


def test_the_names_of_spans_stay_text_on_a_slider():
    tab = Tab("/data")
    for name in ("1 *a*.csv", "2 *b*.csv"):
        tab.control("Edges: one file, or one for each snapshot").upload(name, b"source,target\na,b\nb,c\n")
    tab.run().go_to("communities")
    assert tab.control("Snapshot").options[0].startswith(r"1 \*a\*")


def test_a_generated_graph_plays():
    tab = Tab("/data?show=generate").set("Generator", "merge").click("Generate").click("Play it")
    assert tab.player["scene"]["name"] == tab.python().graph.name == incrse.generate("merge").name
