"""Where a grid's cells lie, and their true size on the ellipsoid."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Transformer

from ..compiled import kernel
from ..geodesy import GEOD
from .d8 import Floats, Index, Offsets, inlined, offsets_for

BLOCK_SHIFT = 7  # sizes are kept for each row and each block of 2**7 columns
AREA = 4  # the place of the area in ``Grid.sizes``
SAMPLE_EVERY_ROWS = 32


@dataclass(frozen=True)
class Grid:
    """The geometry of a framed raster."""

    rows: int
    columns: int
    transform: Affine
    crs: CRS

    @cached_property
    def offsets(self) -> Offsets:
        return offsets_for(self.columns)

    @cached_property
    def sizes(self) -> Floats:
        """By row and block of columns: the steps E, S, SE and SW in metres, and the cell's area in m²."""
        known_rows = np.linspace(0, self.rows - 1, self.rows // SAMPLE_EVERY_ROWS + 2)
        starts = np.arange(0, self.columns, 1 << BLOCK_SHIFT)
        middles = (starts + np.minimum(starts + (1 << BLOCK_SHIFT), self.columns)) / 2
        column, row = np.meshgrid(middles, known_rows + 0.5)
        east, south, southeast, southwest = (
            self._length_m(self.xy(column - across / 2, row - down / 2), self.xy(column + across / 2, row + down / 2))
            for across, down in ((1, 0), (0, 1), (1, 1), (-1, 1))
        )
        skew = (southeast**2 - southwest**2) / 4
        area = np.sqrt((east * south) ** 2 - skew**2)
        known = np.stack([east, south, southeast, southwest, area], axis=-1).reshape(len(known_rows), -1)
        every_row = [np.interp(np.arange(self.rows), known_rows, values) for values in known.T]
        return np.stack(every_row, axis=-1).reshape(self.rows, len(starts), 5)

    @cached_property
    def cell_m(self) -> float:
        """The longer side of the middle cell."""
        return float(self.sizes_at(self.rows // 2, self.columns // 2)[:2].max())

    @cached_property
    def cell_km2(self) -> float:
        """The area of the middle cell."""
        return float(self.sizes_at(self.rows // 2, self.columns // 2)[AREA]) / 1e6

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        x, y = self.xy([0, 0, self.columns, self.columns], [0, self.rows, 0, self.rows])
        return x.min(), y.min(), x.max(), y.max()

    def sizes_at(self, row: Any, column: Any) -> Floats:
        return self.sizes[row, column >> BLOCK_SHIFT]

    def cell_area_km2(self, cells: Any) -> Floats:
        return self.sizes_at(*np.divmod(cells, self.columns))[..., AREA] / 1e6

    def xy(self, column: ArrayLike, row: ArrayLike) -> tuple[Floats, Floats]:
        """Map coordinates of grid positions; a cell's corner is at whole numbers."""
        return _apply(self.transform, column, row)

    def position(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The fractional column and row of map coordinates."""
        return _apply(~self.transform, x, y)

    def centres(self, cells: NDArray[np.integer]) -> Floats:
        """The x and y of each cell's centre, as an array of shape (n, 2)."""
        row, column = np.divmod(cells, self.columns)
        return np.column_stack(self.xy(column + 0.5, row + 0.5))

    def span_m(self, row: Any, column: Any, across: ArrayLike, down: ArrayLike) -> Floats:
        """The ground length of short moves, given in cells, made near ``row`` and ``column``."""
        places = np.asarray(row, np.int64).ravel(), np.asarray(column, np.int64).ravel()
        return _spans_m(self.sizes, *places, np.asarray(across, float).ravel(), np.asarray(down, float).ravel())

    def distance_along_m(self, vertices: Floats) -> Floats:
        """The ground distance from a line's first vertex to each of its vertices."""
        steps_m = self._length_m(vertices[:-1].T, vertices[1:].T)
        return np.concatenate([[0.0], np.cumsum(steps_m)])

    @cached_property
    def _to_degrees(self) -> Transformer:
        return Transformer.from_crs(self.crs, self.crs.geodetic_crs, always_xy=True)

    def _length_m(self, start: Any, end: Any) -> Floats:
        geod = self.crs.get_geod() or GEOD
        return np.asarray(geod.inv(*self._to_degrees.transform(*start), *self._to_degrees.transform(*end))[2])


def _apply(transform: Affine, first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return (
        transform.a * first + transform.b * second + transform.c,
        transform.d * first + transform.e * second + transform.f,
    )


@kernel
def _spans_m(sizes: Floats, rows: Offsets, columns: Offsets, across: Floats, down: Floats) -> Floats:
    spans_m = np.empty(len(across))
    for i in range(len(across)):
        row, block = (
            rows[min(i, len(rows) - 1)],
            columns[min(i, len(rows) - 1)] >> BLOCK_SHIFT,
        )  # one place, or one each
        east_m, south_m = sizes[row, block, 0] * across[i], sizes[row, block, 1] * down[i]
        skew = (sizes[row, block, 2] ** 2 - sizes[row, block, 3] ** 2) / 2
        spans_m[i] = np.sqrt(east_m**2 + south_m**2 + skew * across[i] * down[i])
    return spans_m


@inlined
def step_m(sizes: Floats, row: Index, column: Index, direction: int) -> float:
    """The ground length of one step from a cell."""
    return sizes[row, column >> BLOCK_SHIFT, (direction & 1) + 2 * (direction >> 2)]
