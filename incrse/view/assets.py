"""The player's script, style and markup. It needs no library."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

_WEB = Path(__file__).parent / "web"
_SCRIPTS = (
    "helpers replay disc_tree camera force_layout colouring picture pens painter labels tooltips cards caption stage "
    "keys playback search saving charts beside player"
)
_STYLES = "player panes charts narrow"


@cache
def web_file(name: str) -> str:
    return (_WEB / name).read_text(encoding="utf-8")


LOOK: dict[str, Any] = json.loads(web_file("look.json"))
"""How many marks of each kind are drawn, how large and how dark. The player and the stills both go by it."""


def ink(name: str) -> str:
    """A colour of the player's light theme."""
    return str(re.findall(rf"--{name}: (#\w+)", web_file("player.css"))[0])


@cache
def player_script() -> str:
    """Defines the class `Player`."""
    return "\n".join([f"const LOOK = {json.dumps(LOOK)};", *(web_file(f"{name}.js") for name in _SCRIPTS.split())])


@cache
def player_style() -> str:
    return "\n".join(web_file(f"{name}.css") for name in _STYLES.split())
