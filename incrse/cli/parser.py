"""The commands and their flags."""

import argparse
from typing import Any, NoReturn

from incrse.base import choices
from incrse.cli.reading_flags import add_columns, add_input, add_spans

NOT_FOLLOWED = {
    "hindsight": "it needs the rows that are yet to come",
    "k": "it tries the whole history. Use incrse run --k on that, and follow the --coarseness that it picks",
    **dict.fromkeys(("project", "min_weight", "nearest"), "only incrse run has that step"),
}
"""The flags that `follow` refuses, and why."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # a short form would stop working when a flag is added

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def share(text: str) -> float:
    """Such as 0.05 or 5%."""
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="incrse", description="See and measure how communities change in a network.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")

    command("app", "start the app; other options, such as --server.port, go to Streamlit")

    run = command(
        "run", "track a dynamic graph, and print a row of CSV for each snapshot; FILE may also be a saved run"
    )
    run.add_argument(
        "--auto",
        action="store_true",
        default=None,
        help="let the data choose the spans, memory, weights, coarseness and height that no flag gives",
    )
    add_input(run)
    _add_whole_history(_add_tracking(run))
    saving = run.add_argument_group("saving")
    saving.add_argument(
        "--save",
        metavar="FILE",
        action="append",
        default=[],
        help="also write the run as .incrse (whole), .html, .xlsx, .csv, .gexf, .png, .svg or .gif; may be repeated",
    )
    saving.add_argument(
        "--table",
        choices=choices.TABLES,
        help="the table to print, and to save as .csv or .xlsx (default: snapshots; xlsx has several)",
    )
    saving.add_argument(
        "--level",
        metavar="L",
        type=int,
        help="the one level of a tree for memberships or confidence: 0 is the top, -1 the lowest",
    )
    saving.add_argument(
        "--snapshot", metavar="T", type=int, default=-1, help="for confidence, a .png or an .svg (default: the last)"
    )
    saving.add_argument("--save-events", metavar="FILE", help="write the graph itself as an event file (.csv)")
    directed = run.add_argument_group("directed graphs")
    directed.add_argument("--directed", action="store_true", help="follow the 1D entropy of the random walk instead")
    directed.add_argument(
        "--method",
        choices=choices.DIRECTED_METHODS,
        help="how to find the stationary distribution (default: exact)",
    )
    directed.add_argument(
        "--teleport",
        metavar="P",
        type=share,
        help="jump to a random node with this chance, and leave no node out",
    )

    diagnose = command(
        "diagnose", "say why a step converged or did not; FILE may also be a saved run or a case file (.json)"
    )
    add_input(diagnose)
    _add_whole_history(_add_tracking(diagnose))
    diagnose.add_argument(
        "--snapshot", metavar="T", type=int, help="default: the first that did not converge, or else the last"
    )
    diagnose.add_argument("--save", metavar="FILE", help="write the step as a case file (.json)")

    _add_following(command("follow", "read a table as it grows, and print a row as each snapshot closes"))

    generate = command("generate", "make a dynamic graph, and print it as an event file")
    generate.add_argument("name", metavar="NAME", choices=choices.GENERATORS, help="one of %(choices)s")
    generate.add_argument("--size", choices=choices.SIZES, default="classroom", help="default: classroom")
    generate.add_argument("--seed", metavar="K", type=int, default=0, help="default: 0")
    generate.add_argument("--save", metavar="FILE", help="write it to this file (.csv or .csv.gz) instead")

    experiment = command("experiment", "run one of the paper's experiments, and print its table as CSV")
    names = choices.GRAPH_EXPERIMENTS + choices.GENERATED_EXPERIMENTS
    experiment.add_argument(
        "name",
        metavar="NAME",
        choices=names,
        help="one of %(choices)s; the first three take a FILE, or else a sample",
    )
    add_input(experiment)
    experiment.add_argument(
        "--preset",
        choices=choices.PRESETS,
        help="quick ends within seconds; paper is the full size (default: paper on a graph, and else quick)",
    )
    experiment.add_argument(
        "--methods",
        nargs="+",
        metavar="M",
        choices=choices.METHODS,
        help="the from-scratch methods of baselines: %(choices)s",
    )
    _add_start(experiment)
    return parser


def _add_following(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table with its rows in order of time, or - for standard input")
    parser.add_argument("--once", action="store_true", help="stop at the present end of the file")
    parser.add_argument("--checkpoint", metavar="FILE", help="save to this file on the way, and resume from it")
    parser.add_argument("--format", choices=("csv", "jsonl"), default="csv", help="CSV (the default) or JSON lines")
    parser.add_argument("--like", metavar="RUN", help="take the settings that no flag gives from this saved run")
    for name in NOT_FOLLOWED:  # so that each is refused with its reason
        action = "store_true" if name == "hindsight" else "store"
        parser.add_argument("--" + name.replace("_", "-"), action=action, default=None, help=argparse.SUPPRESS)
    add_columns(parser)
    add_spans(parser.add_argument_group("cutting time (without --every, each distinct time is a snapshot)"))
    _add_tracking(parser)


def _add_start(parser: Any) -> None:
    parser.add_argument("--initial", choices=choices.METHODS, help="how snapshot 0 is partitioned (default: entropy)")
    parser.add_argument("--seed", metavar="K", type=int, help="default: 0")


def _add_tracking(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("tracking")
    group.add_argument("--strategy", choices=choices.STRATEGIES, help="default: shift")
    group.add_argument(
        "--height",
        metavar="H",
        type=int,
        help=f"of the encoding tree, from 2 (a partition; the default) to {choices.MOST_HEIGHT}",
    )
    group.add_argument(
        "--coarseness", metavar="BITS", type=float, help="above 0 for fewer, larger groups; below 0 for smaller ones"
    )
    group.add_argument(
        "--fixed", metavar="FILE", help="a table of some nodes and the labels of the groups they stay in"
    )
    _add_start(group)
    group.add_argument(
        "--iterations",
        dest="max_iterations",
        metavar="N",
        type=int,
        help="default: 5 for shift, and else no limit",
    )
    group.add_argument(
        "--wake",
        choices=choices.WAKE_RULES,
        help="judge a mover's neighbours by their community before or after the iteration (default: before)",
    )
    return group


def _add_whole_history(group: Any) -> None:
    group.add_argument("--k", metavar="K", type=int, help="pick the coarseness that gives about this many groups")
    group.add_argument(
        "--threshold",
        metavar="SHARE",
        type=share,
        help="hold changes back until they exceed this share of the edges, such as 0.05 or 5%%",
    )
