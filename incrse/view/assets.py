"""The player's script, style and markup. It needs no library."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from incrse.layout.colours import GREY

_WEB = Path(__file__).parent / "web"
_STYLES = "player toolbar legend playback panes card charts narrow"  # in the order of the cascade


@cache
def web_file(name: str) -> str:
    return (_WEB / name).read_text(encoding="utf-8")


LOOK: dict[str, Any] = json.loads(web_file("look.json")) | {"grey": GREY}
"""How many marks of each kind are drawn, how large and how dark. The player and the stills both go by it.

Lengths are in pixels. A tint is the share of a disc's colour that is mixed into the background.
"""


def css_colour(name: str) -> str:
    """A colour of the player's light theme."""
    return str(re.findall(rf"--{name}: (#\w+)", web_file("player/player.css"))[0])


@cache
def player_script() -> str:
    """Defines the class `Player`."""
    scripts = (web_file(f"player/{path.name}") for path in sorted(_WEB.glob("player/*.js")))
    return "\n".join([f"const LOOK = {json.dumps(LOOK)};", *scripts])


@cache
def player_style() -> str:
    return "\n".join(web_file(f"player/{name}.css") for name in _STYLES.split())
