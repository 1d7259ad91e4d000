"""Greedy label placement: the most important come first, and one that would overlap another is left out."""

from bisect import bisect
from collections.abc import Iterable
from typing import Any

import numpy as np

from incrse.base.words import shortened
from incrse.view.assets import LOOK
from incrse.view.stills.surfaces import BACKGROUND, FOREGROUND, WIDTH, Surface, blend, text_width

MAP_HEIGHT = 620
"""The map ends here, and the caption begins."""

_NAME, _DISC_NAME, _COUNT = LOOK["name"], LOOK["discName"], LOOK["count"]


class LabelPlacer:
    def __init__(self, surface: Surface) -> None:
        self._surface, self._boxes = surface, list[tuple[complex, complex]]()

    def on_dots(self, names: list[str], points: Any, radii: Any, colours: list[str]) -> bool:
        """Write all names on their dots, if they are short and most can be read there."""
        if not names or max(map(len, names)) > _NAME["onDot"]:
            return False
        widths = [max(text_width(name, 1, "bold"), 1.25) for name in names]
        sizes = np.minimum(1.6 * radii / widths, _NAME["largestOnDot"])
        if np.median(sizes) < 5.5:
            return False
        for name, at, size, colour in zip(names, points, sizes, colours, strict=True):
            pale = np.dot(list(bytes.fromhex(colour[1:])), LOOK["luma"]) > LOOK["paleLuma"]
            self._surface.text(name, at, size, FOREGROUND if pale else BACKGROUND, "bold")
            self._boxes.append((at, complex(text_width(name, size, "bold"), size)))
        return True

    def node(self, name: str, at: complex, radius: float, avoid: tuple[Any, Any], needed: bool) -> bool:
        """Beside a dot. Unless it is `needed`, it touches none of the circles to `avoid`: centres and radii."""
        size, style = _NAME["size"], "bold halo" if needed else "halo"
        width = text_width(name := shortened(name, _NAME["letters"]), size, style)
        sides = np.array(_NAME["sides"]).T
        spots = at + sides[0] * (radius + 3 + width / 2) + 1j * sides[1] * (radius + 7)
        ways = spots[:, None] - avoid[0]
        gaps = np.hypot(np.maximum(np.abs(ways.real) - width / 2 - 4, 0), np.maximum(np.abs(ways.imag) - 5, 0))
        hides = (gaps < avoid[1]).any(axis=1)
        spot = self._place([*spots[~hides], *spots[hides & needed]], complex(width, _NAME["height"]), 2)
        if spot is not None:
            self._surface.text(name, spot, size, FOREGROUND, style)
        return spot is not None

    def disc(self, name: str, at: complex, radius: float, colour: str, detail: str | None) -> None:
        """At the rim; or, with a `detail` for a second line, on the disc if there is room."""
        name = shortened(name, int(np.clip(radius / 2, 18, 40)))
        size = _DISC_NAME["sizes"][bisect([_DISC_NAME["smallRadius"], _DISC_NAME["largeRadius"]], radius)]
        second = detail if detail and radius > 30 else ""
        height = size + 1 + _DISC_NAME["detailHeight"] * bool(second)
        rim = [-radius - height / 2 - 1, radius + height / 2 + 2, height / 2 - radius]
        drops = rim if detail is None else [0, -0.6 * height, 0.6 * height, -1.1 * height, 1.1 * height, *rim]
        spot = self._place([at + 1j * drop for drop in drops], text_width(name, size, "bold") + 1j * height, 3)
        if spot is not None:
            fill = blend(colour, FOREGROUND, _DISC_NAME["darkening"]) if detail is None else FOREGROUND
            self._surface.text(name, spot - 6j * bool(second), size, fill, "bold halo")
            if second:
                self._surface.text(second, spot + 1j * (size / 2 + 1), _DISC_NAME["detailSize"], FOREGROUND, "halo")

    def count(self, number: int, spots: Iterable[complex]) -> None:
        radius = max(text_width(f"{number:,}", _COUNT["size"], "bold") / 2 + _COUNT["padding"], _COUNT["leastRadius"])
        if (spot := self._place(spots, (2 + 2j) * radius, 0)) is not None:
            self._surface.circle(spot, radius, FOREGROUND, BACKGROUND)
            self._surface.text(f"{number:,}", spot, _COUNT["size"], BACKGROUND, "bold")

    def _place(self, spots: Iterable[complex], size: complex, room: float) -> complex | None:
        centres, sizes = np.array(self._boxes, complex).reshape(-1, 2).T
        for spot in spots:
            low, high, reach = spot - size / 2, spot + size / 2, (sizes + size) / 2 + room + 0.5j * room
            hits = (np.abs((centres - spot).real) < reach.real) & (np.abs((centres - spot).imag) < reach.imag)
            if min(low.real, low.imag) >= 0 and high.real <= WIDTH and high.imag <= MAP_HEIGHT and not hits.any():
                self._boxes.append((spot, size))
                return spot
        return None
