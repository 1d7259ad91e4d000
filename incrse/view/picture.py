"""Pictures for slides and papers: a snapshot as PNG or SVG, and a run as an animated GIF."""

import io
from collections.abc import Iterator

import numpy as np
from PIL import Image

from incrse.base.words import shortened
from incrse.evolution.group_names import names_of_groups
from incrse.layout.colours import BLUE
from incrse.runs.run import Run
from incrse.view import captions
from incrse.view.stills.labels import FLOOR
from incrse.view.stills.painter import Map, Painter
from incrse.view.stills.pens import FAINT, INK, REMOVED, WIDTH, ImagePen, Pen, SvgPen, width_of

MOST_FRAMES = 200
"""A longer run's GIF has this many snapshots, evenly spread."""

_EXACT = 96  # colours of a GIF's frame
_MARGIN, _CURVE = 28, 220  # the width of the entropy's curve
_ROOM, _LINES = WIDTH - _CURVE - 3 * _MARGIN, 3  # of the caption
_KEY_LINES = {
    "added edge": (INK, 1.5, 1.0, False),
    "removed edge": (REMOVED, 1.5, 1.0, True),
    "edges, summed": (FAINT, 6.0, 0.3, False),
    "shift": (INK, 2.0, 1.0, False),
}
_KEY_SHAPES = {"shift": [21, 13 + 4j, 13 - 4j], "new node": [20, 14 + 6j, 8, 14 - 6j]}


def png(run: Run, snapshot: int = -1) -> bytes:
    pen, output, snapshot = ImagePen(1.5), io.BytesIO(), run.graph.position(snapshot)
    _draw(pen, Map(run, [snapshot]), snapshot)
    pen.finish().save(output, "PNG")
    return output.getvalue()


def svg(run: Run, snapshot: int = -1) -> bytes:
    map_ = Map(run, [snapshot := run.graph.position(snapshot)])
    _draw(pen := SvgPen(_title(run, snapshot, map_.spans)), map_, snapshot)
    return pen.finish()


def gif(run: Run) -> bytes:
    """A frame for each snapshot. It takes about twenty seconds, rests on the last and starts again."""
    snapshots = np.linspace(0, len(run) - 1, min(len(run), MOST_FRAMES)).round().astype(int).tolist()
    frames, output = _frames(Map(run, snapshots), snapshots), io.BytesIO()
    durations = [int(np.clip(round(20_000 / len(snapshots), -1), 150, 900))] * (len(snapshots) - 1) + [2500]
    next(frames).save(output, "GIF", save_all=True, append_images=frames, duration=durations, loop=0)
    return output.getvalue()


def _frames(map_: Map, snapshots: list[int]) -> Iterator[Image.Image]:
    for snapshot in snapshots:
        _draw(pen := ImagePen(1), map_, snapshot)
        yield _indexed(pen.finish())


def _indexed(image: Image.Image) -> Image.Image:
    """With 256 colours. The commonest stay exactly as they are, or pale regions would run together and flicker."""
    rough, pixels = image.quantize(256 - _EXACT, Image.Quantize.FASTOCTREE), np.asarray(image.convert("RGBA"))
    colours, counts = np.unique(packed := pixels.view(np.uint32)[..., 0], return_counts=True)
    exact = np.sort(colours[np.argsort(-counts)[:_EXACT]])
    place = np.minimum(np.searchsorted(exact, packed), len(exact) - 1)
    indexed = Image.fromarray(np.where(exact[place] == packed, place, np.asarray(rough) + len(exact)).astype(np.uint8))
    indexed.putpalette(
        [
            *exact.view(np.uint8).reshape(-1, 4)[:, :3].ravel().tolist(),
            *(rough.getpalette() or [])[: 3 * (256 - _EXACT)],
        ]
    )
    return indexed


def _draw(pen: Pen, map_: Map, snapshot: int) -> None:
    run, painter = map_.run, Painter(pen, map_, snapshot)
    painter.paint()
    step, previous = run.steps[snapshot], run.steps[snapshot - 1] if snapshot else None
    sentences = captions.of_snapshot(step, previous, names_of_groups(run), map_.names)
    sentences = [*map_.switches.get(snapshot, ([], []))[1], *sentences]
    title = _title(run, snapshot, map_.spans)
    detail = f"{run.title}, snapshot {snapshot} of {len(run) - 1}"
    size = min(18, (_ROOM - width_of(detail, 13) - 14) / width_of(title, 1, "bold"))
    pen.text(title, complex(_MARGIN, FLOOR + 14), size, INK, "bold left")
    pen.text(detail, complex(_MARGIN + width_of(title, size, "bold") + 14, FLOOR + 15.5), 13, FAINT, "left")
    for row, line in enumerate(_wrapped(sentences)):
        pen.text(line, complex(_MARGIN, FLOOR + 37 + 16 * row), 13, FAINT, "left")
    _key(pen, painter.marks)
    if len(run) > 1:
        _curve(pen, np.array([step.entropy for step in run.steps]), snapshot)


def _wrapped(sentences: list[str]) -> list[str]:
    """The lines of a caption. Sentences that find no room are left out whole."""
    lines = [""]
    for sentence in sentences:
        longer = lines.copy()
        for word in sentence.replace("→", "to").split():
            if longer[-1] and width_of(longer[-1] + word, 13) > _ROOM:
                longer.append("")
            longer[-1] += f"{word} "
        lines = longer if len(longer) <= _LINES else lines
    return lines


def _title(run: Run, snapshot: int, spans: list[str]) -> str:
    span = f" · {shortened(spans[snapshot], 36)}" * (spans[snapshot] != str(snapshot))
    return (shortened(run.graph.name, 40) or "Graph") + span


def _key(pen: Pen, marks: set[str]) -> None:
    at = complex(_MARGIN, FLOOR + 89)
    for mark in (mark for mark in (*_KEY_LINES, "new node") if mark in marks):
        if mark in _KEY_LINES:
            pen.lines([at + np.array([0, 17])], *_KEY_LINES[mark])
        if mark in _KEY_SHAPES:
            pen.polygon(at + np.array(_KEY_SHAPES[mark]), INK)
        pen.text(mark, at + 26, 11, FAINT, "left")
        at += width_of(mark, 11) + 44


def _curve(pen: Pen, entropies: np.ndarray, snapshot: int) -> None:
    """The entropy over the run, with a dot where this snapshot is."""
    corner, heights = (
        complex(WIDTH - _MARGIN - _CURVE, FLOOR + 64),
        (entropies - entropies.min()) / (np.ptp(entropies) or 1),
    )
    points = corner + np.linspace(0, _CURVE, len(entropies)) - 44j * heights
    pen.lines(np.column_stack([points[:-1], points[1:]]), BLUE, 1.5)
    pen.circle(points[snapshot], 4, BLUE)
    pen.text(f"entropy, {entropies.min():.2f} to {entropies.max():.2f} bits", corner + _CURVE / 2 + 19j, 11, FAINT)
