"""The player as a Streamlit component."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from incrse.ui.shell import WEB
from incrse.view.assets import library, player_script, web_file
from incrse.view.scene import Scene


def component(name: str, **parts: Any) -> Callable[..., Any]:
    """Components are declared as they are used: each server has a registry of its own."""
    return st.components.v2.component(f"incrse_{name}", **parts)


def load_library(name: str) -> None:
    """Put vis or Plotly on the page, once a run. The browser keeps the script, so it travels only once."""
    script = f"if (!window.{name}) (function () {{\n{library(name)}\n}}).call(window);\nexport default function () {{}}"
    component(name, js=script)(key=f"library-{name}")


def show_player(scene: Scene, key: str, height: str, *, on_view: Callable[[], None] | None = None, **data: Any) -> Any:
    """Draw a scene; `load_library("vis")` must be on the page.

    `data` may hold `charts` with a `chartsKey` that changes when they do, a `graphKey` that stays while the
    graph does, a `chosen` node, `inAddress` to keep the snapshot in the URL, and `hasWhy` for a button on steps
    that did not converge, whose snapshot comes back as the result's `why`. With `on_view`, the frame and the
    chosen node come back as its `view`.
    """
    mount = component(
        "player",
        html=web_file("player.html"),
        css=web_file("player.css"),
        js=player_script() + (WEB / "mount.js").read_text(encoding="utf-8"),
        isolate_styles=False,  # Plotly puts its styles in the page's head
    )
    data = {"charts": [], "chartsKey": "", "chosen": None, "reports": on_view is not None} | data
    return mount(
        key=key,
        data={"scene": scene, "height": height, **data},
        on_view_change=on_view or (lambda: None),
        on_why_change=lambda: None,
    )
