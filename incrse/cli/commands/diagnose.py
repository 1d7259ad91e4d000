"""`incrse diagnose`: say why a step converged, or why it did not."""

import dataclasses
import re
from argparse import Namespace

import incrse
from incrse.cli.load_and_track import graph_of, remark_on_settings, saved_run, tracked
from incrse.cli.options import READING, refuse, tracking_options
from incrse.cli.output import check_outputs, print_report, write
from incrse.debugging.diagnosis import first_unconverged
from incrse.reading.unpacking import open_files


def main(arguments: Namespace) -> None:
    check_outputs(arguments, [(incrse.Case, arguments.save)])
    graph = result = None
    if _is_case_file(arguments.files):
        refuse(arguments, "for a case file", *READING, "initial", "height", "threshold", "snapshot", "k", "fixed")
        case = incrse.Case.load(arguments.files[0])
        case = dataclasses.replace(case, _settings=dataclasses.replace(case._settings, **tracking_options(arguments)))
    else:
        saved = saved_run(arguments)
        graph = graph_of(arguments, saved)
        result = tracked(arguments, graph, saved)
        case = incrse.Case.from_run(
            result, first_unconverged(result) if arguments.snapshot is None else arguments.snapshot
        )
    diagnosis = incrse.diagnose(case)
    write(f"{case._graph.name}\n{diagnosis}\n")
    if len(table := diagnosis.iterations()):
        write("\n" + table.to_string(index=False, float_format="{:.6f}".format) + "\n")
    print_report(graph)
    if result is not None:
        remark_on_settings(arguments, result)
    if arguments.save:
        incrse.save(case, arguments.save)


def _is_case_file(paths: list[str]) -> bool:
    """Graphs come as JSON too."""
    if len(paths) != 1 or not paths[0].lower().endswith((".json", ".json.gz")):
        return False
    return re.search(rb'"format"\s*:\s*"incrse case"', open_files(paths)[0].content) is not None
