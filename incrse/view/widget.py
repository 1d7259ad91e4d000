"""The player as a notebook widget, whose state Python can read, set and observe."""

import gzip
import json
from collections.abc import Hashable
from typing import Any

import anywidget
import traitlets

from incrse.base.errors import InputError, whole_number
from incrse.runs.run import Run
from incrse.view.assets import player_script, player_style, web_file
from incrse.view.document import player_data


class PlayerWidget(anywidget.AnyWidget):
    """`snapshot` is the one shown. `selected` is a node of the graph, or None. `level` is the level of the tree whose
    groups are outlined, or None to follow the zoom. A negative snapshot or level counts from the end.
    """

    _esm = player_script() + web_file("widget.js")

    snapshot = traitlets.Any(0).tag(sync=True)
    selected = traitlets.Any(None)
    level = traitlets.Any(None).tag(sync=True)

    _number = traitlets.Int(None, allow_none=True).tag(sync=True)  # of `selected`: not every node can be JSON
    _content = traitlets.Bytes().tag(sync=True)

    def __init__(self, run: Run, height: int) -> None:
        self.run, self._numbers = run, {node: number for number, node in enumerate(run.graph.nodes)}
        content = {
            "data": player_data(run),
            "style": player_style(),
            "markup": web_file("player/player.html"),
            "height": height,
        }
        super().__init__(_content=gzip.compress(json.dumps(content).encode(), 1))

    def __repr__(self) -> str:
        return f"<Widget of {self.run!r}: snapshot={self.snapshot}, selected={self.selected!r}, level={self.level}>"

    @traitlets.validate("snapshot")
    def _check_snapshot(self, proposal: Any) -> int:
        return _counted("The snapshot", proposal.value, len(self.run))

    @traitlets.validate("level")
    def _check_level(self, proposal: Any) -> int | None:
        return None if proposal.value is None else _counted("The level", proposal.value, self.run.height - 1)

    @traitlets.validate("selected")
    def _check_selected(self, proposal: Any) -> Hashable:
        if (node := proposal.value) is None:
            return None
        for form in (node, str(node)):  # the nodes of a file are text
            if isinstance(form, Hashable) and form in self._numbers:
                return self.run.graph.nodes[self._numbers[form]]
        raise InputError(f"There is no node {node!r} in this graph.")

    @traitlets.observe("selected")
    def _tell_player(self, change: Any) -> None:
        self._number = self._numbers.get(self.selected)

    @traitlets.observe("_number")
    def _hear_player(self, change: Any) -> None:
        self.selected = None if self._number is None else self.run.graph.nodes[self._number]


def widget(run: Run, *, snapshot: int = 0, height: int = 640) -> PlayerWidget:
    player = PlayerWidget(run, whole_number("The height in pixels", height, 300))
    player.snapshot = snapshot
    return player


def _counted(what: str, value: Any, count: int) -> int:
    return whole_number(what, value, -count, count - 1) % count
