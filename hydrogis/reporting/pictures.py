"""A panel as a picture for the report."""

import io
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .panels import STYLE, Panel

DPI = 190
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


def picture_of(panel: Panel) -> Picture:
    """matplotlib's own layouts draw everything several times, so the canvas is made too large, and cropped."""
    (width_in, height_in), (left, bottom, right, top) = panel.size_in, MARGINS_IN
    size_in = np.array([left + width_in + right, bottom + height_in + top])
    with matplotlib.rc_context(_SMALL), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # of a name in a script that the font lacks
        figure = Figure(tuple(size_in), DPI)
        axes = figure.add_axes(tuple(np.array([left, bottom, width_in, height_in]) / np.tile(size_in, 2)))
        axes.set_title(panel.title[:52])
        panel.draw(axes)
        (canvas := FigureCanvasAgg(figure)).draw()
    pixels = np.asarray(canvas.buffer_rgba())
    inked = pixels.view(np.uint32)[..., 0] != 0xFFFFFFFF
    (first, last), (start, end) = (np.flatnonzero(inked.any(axis=axis))[[0, -1]] for axis in (1, 0))
    image = Image.fromarray(pixels[max(first - 3, 0) : last + 4, max(start - 3, 0) : end + 4]).convert("RGB")
    content, kind = io.BytesIO(), "jpeg" if axes.images else "png"
    if axes.images:
        image.save(content, kind, quality=72, subsampling=0)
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
