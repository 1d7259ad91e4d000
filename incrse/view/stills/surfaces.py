"""A vector and a raster surface with the same drawing calls, so that the SVG, the PNG and the GIF look alike."""

import html
import re
from collections.abc import Sequence
from functools import cache
from typing import Any, Protocol

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from incrse.view.assets import LOOK, css_colour

WIDTH, HEIGHT = 1280, 720
FOREGROUND, MUTED, BACKGROUND, REMOVED = map(css_colour, ("foreground", "muted", "background", "removed"))

_SUPERSAMPLING = 2  # pixels are drawn this many times finer and scaled down, for smooth lines
_HALO = LOOK["name"]["halo"]
_FONTS = {
    False: ("LiberationSans-Regular.ttf", "Arial.ttf", "arial.ttf", "DejaVuSans.ttf"),
    True: ("LiberationSans-Bold.ttf", "Arial Bold.ttf", "arialbd.ttf", "DejaVuSans-Bold.ttf"),
}


class Surface(Protocol):
    """A point is a complex number. The canvas is `WIDTH` by `HEIGHT`."""

    def circle(
        self, centre: complex, radius: float, fill: str | None, stroke: str | None = None, width: float = 1
    ) -> None: ...

    def polygon(self, points: Any, fill: str) -> None: ...

    def lines(self, routes: Any, colour: str, width: float, opacity: float = 1, dash: Sequence[float] = ()) -> None:
        """Each row of `routes` is one line through its points."""

    def text(self, text: str, at: complex, size: float, colour: str, style: str = "") -> None:
        """Centred on a point. `style` may hold "bold", "halo" and "left"."""


class SvgSurface:
    def __init__(self, title: str) -> None:
        self._parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" '
            'font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round">',
            f"<title>{html.escape(xml_safe(title))}</title>",
            f'<rect width="{WIDTH}" height="{HEIGHT}" fill="{BACKGROUND}"/>',
        ]

    def circle(
        self, centre: complex, radius: float, fill: str | None, stroke: str | None = None, width: float = 1
    ) -> None:
        stroke = f' stroke="{stroke}" stroke-width="{width:.2g}"' if stroke else ""
        place = f'cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius:.1f}"'
        self._parts.append(f'<circle {place} fill="{fill or "none"}"{stroke}/>')

    def polygon(self, points: Any, fill: str) -> None:
        self._parts.append(f'<polygon points="{_svg_points(points)}" fill="{fill}"/>')

    def lines(self, routes: Any, colour: str, width: float, opacity: float = 1, dash: Sequence[float] = ()) -> None:
        look = f'stroke="{colour}" stroke-width="{width:.2f}" stroke-opacity="{opacity:.2f}"'
        look += f' stroke-dasharray="{dash[0]} {dash[1]}"' if dash else ""
        self._parts += [f'<g fill="none" {look}>', *(f'<path d="M{_svg_points(route)}"/>' for route in routes), "</g>"]

    def text(self, text: str, at: complex, size: float, colour: str, style: str = "") -> None:
        start = f'<text x="{at.real:.1f}" y="{at.imag + 0.35 * size:.1f}" font-size="{size:.3g}"'
        start += ' text-anchor="middle"' * ("left" not in style) + ' font-weight="bold"' * ("bold" in style)
        # The halo is a text of its own, since slide programs do not know paint-order.
        looks = [f'fill="none" stroke="{BACKGROUND}" stroke-width="{_HALO}"'] * ("halo" in style) + [f'fill="{colour}"']
        self._parts += [f"{start} {look}>{html.escape(xml_safe(text))}</text>" for look in looks]

    def finish(self) -> bytes:
        return "\n".join([*self._parts, "</svg>\n"]).encode()


class RasterSurface:
    def __init__(self, zoom: float) -> None:
        self._zoom = zoom * _SUPERSAMPLING
        self._image = Image.new("RGB", (round(WIDTH * self._zoom), round(HEIGHT * self._zoom)), BACKGROUND)
        self._draw = ImageDraw.Draw(self._image, "RGBA")

    def circle(
        self, centre: complex, radius: float, fill: str | None, stroke: str | None = None, width: float = 1
    ) -> None:
        reach = (radius + width / 2 * bool(stroke)) * self._zoom
        self._draw.circle(self._pixels([centre]), reach, fill, stroke, self._whole(width))

    def polygon(self, points: Any, fill: str) -> None:
        self._draw.polygon(self._pixels(points), fill)

    def lines(self, routes: Any, colour: str, width: float, opacity: float = 1, dash: Sequence[float] = ()) -> None:
        rgba = f"{colour}{round(255 * opacity):02X}"
        for route in (piece for whole in routes for piece in _dashes(whole, *dash)) if dash else routes:
            if len(route) == 2:
                self._draw.line(self._pixels(route), rgba, self._whole(width))
            else:  # as one shape, or the joints would be painted twice
                aside = 0.5j * width * np.exp(1j * np.angle(np.gradient(route)))
                self._draw.polygon(self._pixels(np.r_[route + aside, (route - aside)[::-1]]), rgba)

    def text(self, text: str, at: complex, size: float, colour: str, style: str = "") -> None:
        x, y = self._pixels([at + 0.35j * size])
        font, halo = _font(self._whole(size), "bold" in style), self._whole(_HALO / 2) * ("halo" in style)
        anchor = "ls" if "left" in style else "ms"
        self._draw.text((x, y), xml_safe(text), colour, font, anchor, stroke_width=halo, stroke_fill=BACKGROUND)

    def finish(self) -> Image.Image:
        return self._image.reduce(_SUPERSAMPLING)

    def _pixels(self, points: Any) -> list[float]:
        return list((np.array(points, complex) * self._zoom).view(float))

    def _whole(self, length: float) -> int:
        return max(round(length * self._zoom), 1)


def text_width(text: str, size: float, style: str = "") -> float:
    return float(_font(100, "bold" in style).getlength(xml_safe(text))) * size / 100


def xml_safe(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def blend(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(one + share * (two - one)) for one, two in pairs).hex()


def _svg_points(points: Any) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def _dashes(route: Any, length: float, gap: float) -> Any:
    along = np.r_[0, np.cumsum(np.abs(np.diff(route)))]
    return np.interp(np.arange(0, along[-1], length + gap)[:, None] + [0, length], along, route)


@cache
def _font(size: int, bold: bool) -> Any:
    for name in _FONTS[bold]:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)
