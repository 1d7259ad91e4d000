"""Names on a still. The most important come first, and one that finds no free place is left out."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from incrse.base.words import shortened
from incrse.view.assets import LOOK
from incrse.view.stills.pens import INK, PAPER, WIDTH, Pen, blend, width_of

FLOOR = 620
"""The map ends here, and the caption begins."""

_NAME = LOOK["name"]


class Labeller:
    def __init__(self, pen: Pen) -> None:
        self._pen, self._taken = pen, list[tuple[complex, complex]]()

    def on_dots(self, names: list[str], points: Any, radii: Any, colours: list[str]) -> bool:
        """Write all names on their dots, if they are short and most can be read there."""
        if not names or max(map(len, names)) > _NAME["onDot"]:
            return False
        sizes = np.minimum(1.6 * radii / [max(width_of(name, 1, "bold"), 1.25) for name in names], 20)
        if np.median(sizes) < 5.5:
            return False
        for name, at, size, colour in zip(names, points, sizes, colours, strict=True):
            pale = np.dot(list(bytes.fromhex(colour[1:])), [0.3, 0.59, 0.11]) > 150
            self._pen.text(name, at, size, INK if pale else PAPER, "bold")
            self._taken.append((at, complex(width_of(name, size, "bold"), size)))
        return True

    def node(self, name: str, at: complex, radius: float, avoid: tuple[Any, Any], needed: bool) -> bool:
        """Beside a dot. Unless it is `needed`, it touches none of the circles to `avoid`: centres and radii."""
        size, style = _NAME["size"], "bold halo" if needed else "halo"
        width = width_of(name := shortened(name, _NAME["letters"]), size, style)
        sides = np.array(_NAME["sides"]).T
        spots = at + sides[0] * (radius + 3 + width / 2) + 1j * sides[1] * (radius + 7)
        ways = spots[:, None] - avoid[0]
        gaps = np.hypot(np.maximum(np.abs(ways.real) - width / 2 - 4, 0), np.maximum(np.abs(ways.imag) - 5, 0))
        hides = (gaps < avoid[1]).any(axis=1)
        spot = self._claim([*spots[~hides], *spots[hides & needed]], width + 12j, 2)
        if spot is not None:
            self._pen.text(name, spot, size, INK, style)
        return spot is not None

    def region(self, name: str, at: complex, radius: float, colour: str, detail: str | None) -> None:
        """At the rim; or, with a `detail` for a second line, on the region if there is room."""
        name, size = (
            shortened(name, int(np.clip(radius / 2, 18, 40))),
            12 if radius < 40 else 13 if radius < 110 else 15,
        )
        second = detail if detail and radius > 30 else ""
        height = size + 1 + 13 * bool(second)
        rim = [-radius - height / 2 - 1, radius + height / 2 + 2, height / 2 - radius]
        drops = rim if detail is None else [0, -0.6 * height, 0.6 * height, -1.1 * height, 1.1 * height, *rim]
        spot = self._claim([at + 1j * drop for drop in drops], width_of(name, size, "bold") + 1j * height, 3)
        if spot is not None:
            ink = blend(colour, INK, _NAME["regionInk"]) if detail is None else INK
            self._pen.text(name, spot - 6j * bool(second), size, ink, "bold halo")
            if second:
                self._pen.text(second, spot + 1j * (size / 2 + 1), 11, INK, "halo")

    def count(self, number: int, spots: Iterable[complex]) -> None:
        radius = max(width_of(f"{number:,}", 11, "bold") / 2 + 3, 8)
        if (spot := self._claim(spots, (2 + 2j) * radius, 0)) is not None:
            self._pen.circle(spot, radius, INK, PAPER)
            self._pen.text(f"{number:,}", spot, 11, PAPER, "bold")

    def _claim(self, spots: Iterable[complex], size: complex, room: float) -> complex | None:
        centres, sizes = np.array(self._taken, complex).reshape(-1, 2).T
        for spot in spots:
            low, high, reach = spot - size / 2, spot + size / 2, (sizes + size) / 2 + room + 0.5j * room
            hits = (np.abs((centres - spot).real) < reach.real) & (np.abs((centres - spot).imag) < reach.imag)
            if min(low.real, low.imag) >= 0 and high.real <= WIDTH and high.imag <= FLOOR and not hits.any():
                self._taken.append((spot, size))
                return spot
        return None
