"""The lines of Python that give the present run."""

import inspect
from collections.abc import Callable
from typing import Any

import streamlit as st

from incrse.reading.load import load
from incrse.runs.run import track
from incrse.ui import session, tracking
from incrse.ui.dataset import Call

_WIDTH = 60  # of the menu that shows them


def copy_as_python() -> None:
    if (call := session.dataset().call) is not None:
        st.caption("Copy as Python" + ". Run it beside your files." * (call.function not in ("sample", "generate")))
        st.code(_script(call), language="python")


def _script(call: Call) -> str:
    data = session.dataset()
    if tracking.unchanged_run():
        return f"import incrse\n\n{_line('run', call)}"
    if call.function == "discover":
        call = Call("load", call.arguments, _unusual(load, (call.options or {}) | data.load_options(session.memory())))
    lines = ["import incrse", "", _line("graph", call) + ".graph" * (call.function == "Run.load")]
    if data.graph.partition is not None and session.setting("initial") != session.GIVEN:
        lines.append("graph.partition = None")
    return "\n".join([*lines, _line("run", Call("track", (), _unusual(track, tracking.track_options())), "graph")])


def _unusual(function: Callable, options: dict[str, Any]) -> dict[str, Any]:
    """Those of a function's options that are not its defaults."""
    usual = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if value != usual[name].default}


def _line(result: str, call: Call, *variables: str) -> str:
    keywords = (f"{name}={value!r}" for name, value in (call.options or {}).items())
    start, parts = f"{result} = incrse.{call.function}(", [*variables, *map(repr, call.arguments), *keywords]
    line = f"{start}{', '.join(parts)})"
    return line if len(line) <= _WIDTH else "\n".join([start, *(f"    {part}," for part in parts), ")"])
