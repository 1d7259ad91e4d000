"""`incrse generate`: make a graph, and print it as an event file."""

from argparse import Namespace

import incrse
from incrse.base.formula_guard import with_line_feeds
from incrse.cli.output import check_outputs, progress, remark, write
from incrse.export.saving import render


def main(arguments: Namespace) -> None:
    check_outputs(arguments, [(incrse.DynamicGraph, arguments.save)])
    graph = incrse.generate(arguments.name, size=arguments.size, seed=arguments.seed, progress=progress())
    if arguments.save:
        incrse.save(graph, arguments.save)
    else:
        write(with_line_feeds(render(graph, ".csv").decode("utf-8-sig")))
    remark(repr(graph).strip("<>"))
