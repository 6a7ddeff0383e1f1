"""A panel as a picture for the report."""

import io
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from .lettering import Canvas
from .panels import STYLE, Panel

DPI, MOST_TICKS = 190, 5
MARGINS_IN = (0.8, 1.5, 0.45, 0.35)  # left, bottom, right, top: more than any label takes, and cropped afterwards
_SMALL: dict[Any, Any] = {
    **STYLE,
    **dict.fromkeys(("font.size", "axes.titlesize"), 7.5),
    **dict.fromkeys(("legend.fontsize", "xtick.labelsize", "ytick.labelsize"), 6.8),
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "axes.linewidth": 0.6,
    "axes.titley": 1.0,  # spares the search for a place
}


@dataclass(frozen=True)
class Picture:
    content: bytes
    kind: str
    width_in: float
    height_in: float
    is_clipped: bool


class Painter:
    """Making axes costs as much as drawing on them, so each kind of panel keeps its own."""

    def __init__(self) -> None:
        self._axes: dict[tuple[Any, ...], Axes] = {}

    def picture_of(self, panel: Panel) -> Picture:
        with matplotlib.rc_context(_SMALL), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # of a name in a script that the font lacks
            if (kind := (getattr(panel.draw, "func", panel.draw), panel.size_in)) not in self._axes:
                self._axes[kind] = _new_axes(*panel.size_in, panel.names_in)
            _wipe(axes := self._axes[kind])
            axes.set_title(panel.title[:52])
            panel.draw(axes)
            axes.figure.canvas.draw()
        return _cropped(axes.figure.canvas, is_map=bool(axes.images))


def _new_axes(width_in: float, height_in: float, names_in: float) -> Axes:
    """matplotlib's own layouts draw everything several times, so the canvas is made too large, and cropped."""
    left, bottom, right, top = MARGINS_IN
    left += names_in
    size_in = np.array([left + width_in + right, bottom + height_in + top])
    figure = Canvas(Figure(tuple(size_in), DPI)).figure
    axes = figure.add_axes(tuple(np.array([left, bottom, width_in, height_in]) / np.tile(size_in, 2)))
    axes.locator_params(nbins=MOST_TICKS)
    axes.xaxis.set_label_coords(0.5, -0.21 / height_in)  # which spares measuring the ticks' labels
    return axes


def _wipe(axes: Axes) -> None:
    for artist in (*axes.lines, *axes.collections, *axes.patches, *axes.texts, *axes.images, axes.get_legend()):
        if artist:
            artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_xlim(1, 2, auto=True)
    axes.set_ylim(1, 2, auto=True)


def _cropped(canvas: Any, is_map: bool) -> Picture:
    pixels = np.asarray(canvas.buffer_rgba())
    inked = pixels.view(np.uint32)[..., 0] != 0xFFFFFFFF
    (first, last), (start, end) = (np.flatnonzero(inked.any(axis=axis))[[0, -1]].tolist() for axis in (1, 0))
    image = Image.fromarray(pixels).crop((start - 3, first - 3, end + 4, last + 4)).convert("RGB")
    content, kind = io.BytesIO(), "jpeg" if is_map else "png"
    if is_map:
        image.save(content, kind, quality=75, subsampling=0)
    else:
        _few_colours(image).save(content, kind)
    is_clipped = bool(inked[[0, -1]].any() or inked[:, [0, -1]].any())
    return Picture(content.getvalue(), kind, image.width / DPI, image.height / DPI, is_clipped)


def _few_colours(image: Image.Image) -> Image.Image:
    """A third of the bytes. The paper is kept pure white."""
    reduced = image.quantize(96, Image.Quantize.FASTOCTREE)
    palette = np.reshape(reduced.getpalette() or [], (-1, 3))
    palette[np.asarray(reduced)[0, 0]] = 255
    reduced.putpalette(palette.ravel().tolist())
    return reduced
