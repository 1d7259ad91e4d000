"""The options of `incrse follow`: its flags, and under them those of the saved run that --like names."""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from incrse.base.errors import InputError
from incrse.cli.inputs import NOT_FOLLOWED, READING
from incrse.cli.options import as_flags, flag_of, given, tracking_options
from incrse.cli.output import remark
from incrse.discovery.memories import AS_GIVEN
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.reading.load import split_options
from incrse.reading.options import ReadOptions
from incrse.runs.recording import settings_of
from incrse.runs.run import Run

_REPLACES = {"every": ("snapshots", "equal_events"), "window": ("half_life",), "half_life": ("window",)}


def follow_options(arguments: Namespace) -> tuple[ReadOptions, Cutting, Settings]:
    for name, why in NOT_FOLLOWED.items():
        if getattr(arguments, name) is not None:
            raise InputError(f"{flag_of(name)} cannot be followed: {why}.")
    options = given(arguments, *READING) | tracking_options(arguments)
    if arguments.like:
        options = _options_of_run(arguments, options) | options
    settings = Settings(**{field.name: options[field.name] for field in fields(Settings) if field.name in options})
    return *split_options(options), settings


def _options_of_run(arguments: Namespace, flags: dict[str, Any]) -> dict[str, Any]:
    """Those that the flags do not replace. Only a run that was chosen from its data knows how that was read and cut."""
    run = Run.load(path := arguments.like)
    settings = settings_of(run)
    chosen = {} if run.choice is None else run.choice.attrs["load"] | run.choice.attrs["track"]
    fixed = settings.fixed and {str(node): label for node, label in settings.fixed.items()}
    dropped = {"k", "sheet", "hindsight", *flags, *(name for flag in flags for name in _REPLACES.get(flag, ()))}
    options = chosen | vars(settings) | {"fixed": fixed}
    options = {name: value for name, value in options.items() if name not in dropped and value is not None}
    for name, value in options.items():
        if name in NOT_FOLLOWED or (value and name not in arguments):  # follow has no such flag
            raise InputError(f"{path} was made with {flag_of(name)}, which cannot be followed.")

    # Following every distinct time in place of spans would give quite another graph.
    if "every" not in options | flags and run.graph.labels[-1].startswith(("before ", "up to ")):
        raise InputError(f"{path} does not say how long its spans are. Give --every, and any --half-life or --window.")

    remark(f"Like {path}: {as_flags(options) or 'the default settings'}")
    if run.graph.without_hindsight is not None:
        remark("Its hindsight is left out, since the rows to come are not known yet.")
    if run.choice is None or ("every" not in chosen and (run.choice["memory"] == AS_GIVEN.name).all()):
        remark("Only a run made from a table with --auto says how that was read, cut and faded. Here the flags must.")
    return options
