"""`incrse experiment`: run one of the paper's experiments, and print its table."""

from argparse import Namespace

import incrse
from incrse.base.choices import GENERATED_EXPERIMENTS
from incrse.cli.load_and_track import graph_of
from incrse.cli.options import READING, given, refuse
from incrse.cli.output import print_table, progress, remark


def main(arguments: Namespace) -> None:
    work, options = (
        getattr(incrse.experiments, arguments.name),
        given(arguments, "preset", "seed", "initial", "methods"),
    )
    if arguments.name != "baselines":
        refuse(arguments, f"for {arguments.name}", "methods")
    if arguments.name in GENERATED_EXPERIMENTS:
        refuse(
            arguments,
            f"for {arguments.name}, which makes its own graphs",
            "files",
            "sample",
            "initial",
            *READING,
        )
        print_table(work(**options, progress=progress()))
        return
    if not arguments.files and not arguments.sample:
        arguments.sample = "drift"
        remark("No FILE was given, so this runs on the sample drift.")
    graph = graph_of(arguments)
    table = work(graph, **options, progress=progress())
    print_table(table, graph)
    if (covered := table.attrs["snapshots"]) < len(graph):
        remark(f"The quick preset covers the first {covered} of {len(graph)} snapshots; --preset paper covers all.")
