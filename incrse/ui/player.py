"""The player as a Streamlit component."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from incrse.ui.navigation import WEB
from incrse.view.assets import player_script, player_style, web_file
from incrse.view.scene import Scene


def component(name: str, **parts: Any) -> Callable[..., Any]:
    """Components are declared as they are used: each server has a registry of its own."""
    return st.components.v2.component(f"incrse_{name}", **parts)


@cache
def _script() -> str:
    return player_script() + (WEB / "player_component.js").read_text(encoding="utf-8")


def show_player(scene: Scene, key: str, height: str, *, on_view: Callable[[], None] | None = None, **data: Any) -> Any:
    """Draw a scene.

    `data` may hold `charts` and `annotations`, a `graphKey` that stays while the graph does, a `chosen` node, the
    `frame` to open at, `playsAtOnce`, `inAddress` to keep the snapshot in the URL, and `hasWhy` for buttons that lead
    to Debug. Their snapshot, and perhaps a node and a frame, come back as the result's `why`. With `on_view`, the
    frame and the chosen node come back as its `view`.
    """
    mount = component(
        "player", html=web_file("player/player.html"), css=player_style(), js=_script(), isolate_styles=False
    )
    data = {"charts": [], "annotations": {}, "chosen": None, "reports": on_view is not None} | data
    return mount(
        key=key,
        data={"scene": scene, "height": height, **data},
        on_view_change=on_view or (lambda: None),
        on_why_change=lambda: None,
    )
