"""Read DEMs, and windows of the rasters that describe the cover."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import ceil, floor
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from affine import Affine
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from ..errors import InputError
from ..progress import log
from ..text import fold
from .sources import Source, cause_of, locate

FOOT_M = 0.3048
BYTES_PER_CELL = 40
MOST_CELLS = 2**31 - 1  # cells are counted in 32 bits
_UNITS_M = dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0) | dict.fromkeys(
    ("ft", "foot", "feet", "us survey foot", "ftus", "us ft", "foot us"), FOOT_M
)


@dataclass(frozen=True)
class Raster:
    values: NDArray[Any]
    transform: Affine
    crs: CRS


@contextmanager
def _opened(value: Any) -> Iterator[tuple[Source, DatasetReader, CRS]]:
    source = locate(value.name if isinstance(value, DatasetReader) else value)
    try:
        # A small block cache: each block is read once, and GDAL would otherwise keep a second copy of the DEM.
        with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=32 << 20):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(source.path, **({"TABLE": source.layer} if source.layer else {})) as dataset:
                if dataset.count == 0 or (dataset.count >= 3 and dataset.dtypes[0] == "uint8"):
                    raise InputError(f"{source} is a picture or a container: give a raster with one band of values.")
                crs = CRS(dataset.crs.to_wkt()) if dataset.crs else None
                if crs is None or crs.geodetic_crs is None:
                    raise InputError(f"{source} has no CRS: assign it one, as with Assign Projection in QGIS.")
                _check_degrees(source, dataset, crs)
                yield source, dataset, crs
    except RasterioError as error:
        raise InputError(
            f"{source} cannot be read as a raster ({cause_of(error)}): give a whole GeoTIFF or another GDAL raster."
        ) from error


def _check_degrees(source: Source, dataset: DatasetReader, crs: CRS) -> None:
    if crs.is_geographic and max(abs(dataset.bounds.top), abs(dataset.bounds.bottom)) > 91:
        raise InputError(f"{source} says that it is in degrees, but its coordinates are not: assign its true CRS.")


def is_raster(value: Any) -> bool:
    if not isinstance(value, str | os.PathLike):
        return isinstance(value, DatasetReader)
    source = locate(value)
    if source.path.suffix.lower() in {".tif", ".tiff", ".img", ".asc", ".bil"}:
        return True
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(source.path, **({"TABLE": source.layer} if source.layer else {})):
                return True
    except RasterioError:
        return False


def sources_of(mosaic: Path) -> list[Path]:
    """The files that a VRT names. If it cannot be opened, reading it will say so."""
    with suppress(RasterioError), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        with rasterio.open(mosaic) as dataset:
            return [Path(name) for name in dataset.files if not name.endswith((".xml", ".ovr"))]
    return []


def read_dem(value: Any, z_unit: str) -> tuple[Raster, bool]:
    """Metres, north up, in a frame of NaN one cell wide; and whether the unit of elevation is in doubt."""
    with _opened(value) as (source, dataset, crs):
        _check_size(source, dataset.height + 2, dataset.width + 2)
        framed = np.full((dataset.height + 2, dataset.width + 2), np.nan, dtype=np.float32)
        inner, transform = framed[1:-1, 1:-1], dataset.transform
        _read_into(inner, dataset, None)
        untagged = (inner <= -9999) | (inner >= 32767)
        if untagged.any():
            log.warning(
                f"{source} holds {inner[untagged][0]:g}, which is no elevation: such cells are taken as nodata."
            )
            inner[untagged] = np.nan
        if dataset.dtypes[0] == "uint8":
            log.warning(f"{source} holds bytes, as a hillshade does: make sure that they are elevations.")
        unit_m = _stated_unit_m(dataset, crs) if z_unit == "auto" else _UNITS_M[z_unit]
    if not np.fmin.reduce(inner, axis=None) < np.fmax.reduce(inner, axis=None):
        raise InputError(f"{source} has no relief, since its cells are all nodata or all alike: give a DEM.")
    if unit_m not in (None, 1):
        inner *= np.float32(unit_m)
    if transform.e > 0:
        framed, transform = framed[::-1].copy(), transform @ Affine(1, 0, 0, 0, -1, len(inner))
    in_doubt = unit_m is None and crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1
    return Raster(framed, transform @ Affine.translation(-1, -1), crs.to_2d()), in_doubt


def read_window(value: Any, bounds: tuple[float, float, float, float], bounds_crs: CRS) -> Raster:
    """The cells over ``bounds``, as floats with NaN for nodata and for what lies beyond the file."""
    with _opened(value) as (source, dataset, crs):
        left, bottom, right, top = Transformer.from_crs(bounds_crs, crs, always_xy=True).transform_bounds(*bounds)
        if not np.isfinite([left, bottom, right, top]).all():
            raise InputError(f"The basins lie beyond the CRS of {source}: give a raster of their region.")
        columns, rows = ~dataset.transform @ (np.array([left, left, right, right]), np.array([bottom, top] * 2))
        row, column = floor(rows.min()) - 1, floor(columns.min()) - 1
        height, width = ceil(rows.max()) + 1 - row, ceil(columns.max()) + 1 - column
        _check_size(source, height, width)
        values = np.full((height, width), np.nan, dtype=np.float32)
        inner = values[max(-row, 0) : max(dataset.height - row, 0), max(-column, 0) : max(dataset.width - column, 0)]
        if inner.size:
            _read_into(inner, dataset, Window(max(column, 0), max(row, 0), *inner.shape[::-1]))
        return Raster(values, dataset.transform @ Affine.translation(column, row), crs)


def _read_into(out: NDArray[np.float32], dataset: DatasetReader, window: Window | None) -> None:
    dataset.read(1, out=out, window=window)
    if dataset.nodata is not None:
        with np.errstate(over="ignore"):
            out[out == np.float32(dataset.nodata)] = np.nan
    if MaskFlags.per_dataset in dataset.mask_flag_enums[0]:
        out[dataset.read_masks(1, window=window) == 0] = np.nan
    if (dataset.scales[0], dataset.offsets[0]) != (1, 0):
        out *= np.float32(dataset.scales[0])
        out += np.float32(dataset.offsets[0])


def _stated_unit_m(dataset: DatasetReader, crs: CRS) -> float | None:
    vertical = [axis.unit_conversion_factor for axis in crs.axis_info if axis.direction == "up"]
    return _UNITS_M.get(fold(dataset.units[0] or ""), vertical[0] if vertical else None)


def _check_size(source: Source, rows: int, columns: int) -> None:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else np.inf
    most = min(MOST_CELLS, memory / BYTES_PER_CELL)
    if rows * columns > most:
        raise InputError(
            f"{source} would take {rows * columns / 1e6:,.0f} million cells, and this machine holds "
            f"{most / 1e6:,.0f} million: clip it to the basins, or resample it to larger cells."
        )
