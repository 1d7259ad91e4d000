"""Images for slides and papers: a snapshot as PNG or SVG, and a run as an animated GIF."""

import io
from collections.abc import Iterator

import numpy as np
from PIL import Image

from incrse.base.words import shortened
from incrse.layout.colours import BLUE
from incrse.runs.run import Run
from incrse.view import captions
from incrse.view.assets import LOOK
from incrse.view.stills.labels import MAP_HEIGHT
from incrse.view.stills.renderer import Renderer
from incrse.view.stills.surfaces import (
    FOREGROUND,
    MUTED,
    REMOVED,
    WIDTH,
    RasterSurface,
    Surface,
    SvgSurface,
    text_width,
)
from incrse.view.stills.viewport import Viewport

MOST_FRAMES = 200
"""A longer run's GIF has this many snapshots, evenly spread."""

_EXACT = 96  # colours of a GIF's frame
_MARGIN, _SPARKLINE = 28, 220  # widths
_CAPTION_WIDTH, _CAPTION_LINES = WIDTH - _SPARKLINE - 3 * _MARGIN, 3
_LEGEND_LINES = {
    "added edge": (FOREGROUND, 1.5, 1.0, ()),
    "removed edge": (REMOVED, 1.5, 1.0, LOOK["removedDash"]),
    "edges, summed": (MUTED, 6.0, 0.3, ()),
    "shift": (FOREGROUND, 2.0, 1.0, ()),
}
_LEGEND_SHAPES = {"shift": [21, 13 + 4j, 13 - 4j], "new node": [20, 14 + 6j, 8, 14 - 6j]}


def png(run: Run, snapshot: int = -1) -> bytes:
    surface, output, snapshot = RasterSurface(1.5), io.BytesIO(), run.graph.position(snapshot)
    _draw(surface, Viewport(run, [snapshot]), snapshot)
    surface.finish().save(output, "PNG")
    return output.getvalue()


def svg(run: Run, snapshot: int = -1) -> bytes:
    viewport = Viewport(run, [snapshot := run.graph.position(snapshot)])
    _draw(surface := SvgSurface(_title(run, snapshot, viewport.spans)), viewport, snapshot)
    return surface.finish()


def gif(run: Run) -> bytes:
    """A frame for each snapshot. It takes about twenty seconds, rests on the last and starts again."""
    snapshots = np.linspace(0, len(run) - 1, min(len(run), MOST_FRAMES)).round().astype(int).tolist()
    frames, output = _frames(Viewport(run, snapshots), snapshots), io.BytesIO()
    durations = [int(np.clip(round(20_000 / len(snapshots), -1), 150, 900))] * (len(snapshots) - 1) + [2500]
    next(frames).save(output, "GIF", save_all=True, append_images=frames, duration=durations, loop=0)
    return output.getvalue()


def _frames(viewport: Viewport, snapshots: list[int]) -> Iterator[Image.Image]:
    for snapshot in snapshots:
        _draw(surface := RasterSurface(1), viewport, snapshot)
        yield _indexed(surface.finish())


def _indexed(image: Image.Image) -> Image.Image:
    """With 256 colours. The commonest stay exactly as they are, or pale discs would run together and flicker."""
    rough, pixels = image.quantize(256 - _EXACT, Image.Quantize.FASTOCTREE), np.asarray(image.convert("RGBA"))
    colours, counts = np.unique(packed := pixels.view(np.uint32)[..., 0], return_counts=True)
    exact = np.sort(colours[np.argsort(-counts)[:_EXACT]])
    place = np.minimum(np.searchsorted(exact, packed), len(exact) - 1)
    indexed = Image.fromarray(np.where(exact[place] == packed, place, np.asarray(rough) + len(exact)).astype(np.uint8))
    exact_palette = exact.view(np.uint8).reshape(-1, 4)[:, :3].ravel().tolist()
    indexed.putpalette([*exact_palette, *(rough.getpalette() or [])[: 3 * (256 - _EXACT)]])
    return indexed


def _draw(surface: Surface, viewport: Viewport, snapshot: int) -> None:
    run, renderer = viewport.run, Renderer(surface, viewport, snapshot)
    renderer.render()
    step, previous = run.steps[snapshot], run.steps[snapshot - 1] if snapshot else None
    sentences = captions.of_snapshot(step, previous, viewport.group_names, viewport.names)
    sentences = [*viewport.switches.get(snapshot, ([], []))[1], *sentences]
    title = _title(run, snapshot, viewport.spans)
    detail = f"{run.title}, snapshot {snapshot} of {len(run) - 1}"
    size = min(18, (_CAPTION_WIDTH - text_width(detail, 13) - 14) / text_width(title, 1, "bold"))
    surface.text(title, complex(_MARGIN, MAP_HEIGHT + 14), size, FOREGROUND, "bold left")
    surface.text(detail, complex(_MARGIN + text_width(title, size, "bold") + 14, MAP_HEIGHT + 15.5), 13, MUTED, "left")
    for row, line in enumerate(_wrapped(sentences)):
        surface.text(line, complex(_MARGIN, MAP_HEIGHT + 37 + 16 * row), 13, MUTED, "left")
    _legend(surface, renderer.marks)
    if len(run) > 1:
        _sparkline(surface, np.array([step.entropy for step in run.steps]), snapshot)


def _wrapped(sentences: list[str]) -> list[str]:
    """The lines of a caption. Sentences that find no room are left out whole."""
    lines = [""]
    for sentence in sentences:
        longer = lines.copy()
        for word in sentence.replace("→", "to").split():
            if longer[-1] and text_width(longer[-1] + word, 13) > _CAPTION_WIDTH:
                longer.append("")
            longer[-1] += f"{word} "
        lines = longer if len(longer) <= _CAPTION_LINES else lines
    return lines


def _title(run: Run, snapshot: int, spans: list[str]) -> str:
    span = f" · {shortened(spans[snapshot], 36)}" * (spans[snapshot] != str(snapshot))
    return (shortened(run.graph.name, 40) or "Graph") + span


def _legend(surface: Surface, marks: set[str]) -> None:
    at = complex(_MARGIN, MAP_HEIGHT + 89)
    for mark in (mark for mark in (*_LEGEND_LINES, "new node") if mark in marks):
        if mark in _LEGEND_LINES:
            surface.lines([at + np.array([0, 17])], *_LEGEND_LINES[mark])
        if mark in _LEGEND_SHAPES:
            surface.polygon(at + np.array(_LEGEND_SHAPES[mark]), FOREGROUND)
        surface.text(mark, at + 26, 11, MUTED, "left")
        at += text_width(mark, 11) + 44


def _sparkline(surface: Surface, entropies: np.ndarray, snapshot: int) -> None:
    """The entropy over the run, with a dot where this snapshot is."""
    corner = complex(WIDTH - _MARGIN - _SPARKLINE, MAP_HEIGHT + 64)
    heights = (entropies - entropies.min()) / (np.ptp(entropies) or 1)
    points = corner + np.linspace(0, _SPARKLINE, len(entropies)) - 44j * heights
    surface.lines(np.column_stack([points[:-1], points[1:]]), BLUE, 1.5)
    surface.circle(points[snapshot], 4, BLUE)
    extent = f"entropy, {entropies.min():.2f} to {entropies.max():.2f} bits"
    surface.text(extent, corner + _SPARKLINE / 2 + 19j, 11, MUTED)
