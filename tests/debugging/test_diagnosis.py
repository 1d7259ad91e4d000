import io
import json
from pathlib import Path

import numpy as np
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from incrse.debugging.examples import example
from incrse.debugging.trace import Trace
from tests import reference

STORED = Path(__file__).parents[1] / "stored"


def test_case_c():
    diagnosis = incrse.diagnose(example("C"))
    assert (diagnosis.status, diagnosis.period, diagnosis.cycle_start) == ("cycle", 2, 1)
    assert (diagnosis.oscillating, diagnosis.kinds) == (["4", "7"], {"together": ["4", "7"]})
    first = diagnosis.iterations().iloc[0]
    assert first["expected"] > 0 > first["real"] == pytest.approx(2.355758 - 2.484852, abs=1e-6)
    assert "Neighbours leave together (nodes 4 and 7)" in str(diagnosis)


def test_case_d_under_both_wake_rules():
    diagnosis = incrse.diagnose(example("D"))
    assert (diagnosis.status, diagnosis.period, diagnosis.kinds) == ("cycle", 2, {"swap": ["2", "4"]})
    settled = incrse.diagnose(example("D").run(wake="before"), 1)
    assert (settled.status, sorted(settled.would_move)) == ("converged", ["2", "4"])


def test_the_real_case_has_crowds_and_oscillates_without_repeating():
    diagnosis = incrse.diagnose(example("crowd"))
    assert (diagnosis.status, diagnosis.period) == ("limit", None)
    assert len(diagnosis.kinds["crowd"]) > 20 and len(diagnosis.oscillating) > 50


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"wake": "after", "max_iterations": 1},
        {"strategy": "sequential"},
        {"strategy": "adaptive"},
        {"coarseness": 2.5, "fixed": {node: node % 2 for node in range(0, 40, 4)}},
    ],
)
def test_the_scores_shown_give_every_recorded_move_again(settings):
    run, checked = incrse.track(incrse.generate("drift"), **settings), 0
    for snapshot in range(1, len(run), 3):
        trace = Trace(incrse.Case.from_run(run, snapshot))
        recorded = {
            (move.iteration, move.node): move for move in run.steps[snapshot].moves + run.steps[snapshot].placements
        }
        for frame, round_ in enumerate(trace.rounds):
            for number in round_.involved.tolist():
                table, move = trace.scores(frame, number), recorded.get((frame + 1, trace.names[number]))
                if table.empty:
                    assert move is None
                    continue
                d, total = table.attrs["d"], table.attrs["W"]
                root = total * 2**run.coarseness
                with np.errstate(all="ignore"):
                    first = np.where(table.V > 0, (table.g - table.V) * np.log2(table.V / (table.V + d)), 0)
                assert table.score.to_numpy() == pytest.approx(first + 2 * table.k * np.log2((table.V + d) / root))
                best = (
                    table[table.score <= table.score.min() + 1e-9]
                    .sort_values("own", ascending=False, kind="stable")
                    .iloc[0]
                )
                assert best.winner and best.own == (move is None)
                if move:
                    between = -2 * (best.k - table.k[table.own].sum()) / total  # the change in the share
                    gain = -(best.entropy_change + run.coarseness * between)
                    assert (best.community, gain) == (move.target, pytest.approx(move.gain))
                    checked += 1
            if frame:
                assert set(trace.wakers(frame).v) == set(round_.involved) or round_.kind == "regroup"
    assert checked > 20


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_saved_case_opens_to_the_same_trace(strategy, tmp_path):
    run = incrse.track(incrse.sample("collegemsg").head(14), strategy=strategy, seed=4)
    for snapshot in (1, 9, 13):
        incrse.save(incrse.Case.from_run(run, snapshot), tmp_path / "case.json")
        step, original = incrse.Case.load(tmp_path / "case.json").run().steps[1], run.steps[snapshot]
        assert [move[:4] for move in step.moves + step.placements] == [
            move[:4] for move in original.moves + original.placements
        ]
        assert (step.status, step.entropy) == (original.status, pytest.approx(original.entropy, abs=1e-12))


def test_a_case_file_of_version_1_still_opens():
    run = incrse.Case.load(STORED / "case-1.json").run()
    assert (run.steps[1].status, run.steps[1].entropy) == ("cycle", pytest.approx(2.355758, abs=1e-6))
    assert run.steps[1].entropy == pytest.approx(
        reference.entropy(run.snapshot(1), reference.labels(run.communities()))
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "version 4.*Upgrade"),
        ({"format": "other"}, "not an incrse case"),
        ({"graph": 5}, "damaged"),
        ({"graph": [["0", "2", -1]]}, "damaged.*weight -1"),
        ({"partition": {"0": 0}}, "damaged.*node '1'"),
        ({"batch": {"add": []}}, "damaged.*'remove'"),
        ({"batch": {"add": [], "remove": [["0", "7"]]}}, "damaged.*not there"),
        ({"next_id": 10**12}, "damaged.*next community id"),
        ({"settings": {"speed": 1}}, "damaged"),
        ({"wear": []}, "damaged"),
    ],
)
def test_a_damaged_case_file_gets_a_clear_message(change, message):
    document = json.loads((STORED / "case-1.json").read_text()) | change
    with pytest.raises(incrse.InputError, match=message):
        incrse.Case.load(io.StringIO(json.dumps(document)))


def test_a_cut_off_case_file_and_snapshots_without_a_step():
    with pytest.raises(incrse.InputError, match="cut off"):
        incrse.Case.load(io.BytesIO((STORED / "case-1.json").read_bytes()[:90]))
    for snapshot in (0, 99):
        with pytest.raises(incrse.InputError, match=f"napshot {snapshot}"):
            incrse.diagnose(incrse.track(incrse.generate("merge")), snapshot)
