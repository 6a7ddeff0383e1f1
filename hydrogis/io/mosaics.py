"""Several tiles as one virtual raster."""

import os
from glob import glob
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405 # it only writes

import numpy as np
from affine import Affine
from pyproj import CRS

from ..errors import InputError
from ..progress import log

SUFFIXES = (".tif", ".tiff", ".bil", ".img", ".asc", ".hgt", ".flt", ".dem")
OFF_GRID_CELLS = 0.05


class Tile(NamedTuple):
    path: str
    crs: CRS
    transform: Affine
    width: int
    height: int
    dtype: str
    nodata: float | None
    scale: float
    offset: float
    unit: str | None


def tiles_in(value: Any) -> list[Any]:
    """Each of a list, of a pattern's files, or of a folder's rasters. An ESRI grid is a folder too, and stays whole."""
    found: list[Any] = []
    for one in value if isinstance(value, list | tuple) else [value]:
        if isinstance(one, str | os.PathLike) and Path(one).is_dir():
            inside = [path for path in sorted(Path(one).iterdir()) if not path.name.startswith(".")]
            kinds = ([path for path in inside if path.suffix.lower() == suffix] for suffix in SUFFIXES)
            found += next(filter(None, kinds), [one])
        elif isinstance(one, str) and not Path(one).exists():
            found += sorted(glob(one)) or [one]  # noqa: PTH207 - Path.glob takes no absolute pattern
        else:
            found.append(one)
    return found


def mosaic_of(tiles: list[Tile]) -> str:
    """A VRT. Nothing is resampled, and where tiles overlap the last that has a value counts."""
    first = tiles[0]
    corners = np.array([~first.transform @ (one.transform @ (0, 0)) for one in tiles])
    ends = np.array([~first.transform @ (one.transform @ (one.width, one.height)) for one in tiles])
    sizes = np.array([(one.width, one.height) for one in tiles])
    for one, drift in zip(tiles, abs(ends - corners - sizes).max(axis=1), strict=True):
        if drift > OFF_GRID_CELLS or not one.crs.equals(first.crs, ignore_axis_order=True) or one.unit != first.unit:
            raise InputError(
                f"The tiles {first.path} and {one.path} differ in CRS, cell size or unit: warp them to one grid first."
            )
    if abs(corners - corners.round()).max() > OFF_GRID_CELLS:
        log.warning("The tiles are not on one grid, and each is moved to it by up to half a cell.")
    places = (corners.round() - (origin := corners.round().min(axis=0))).astype(int)
    root = Element(
        "VRTDataset", dict(zip(("rasterXSize", "rasterYSize"), map(str, (places + sizes).max(axis=0)), strict=True))
    )
    transform = first.transform @ Affine.translation(*origin)
    _add(root, SRS=first.crs.to_wkt(), GeoTransform=",".join(map(str, transform.to_gdal())))
    band = _add(SubElement(root, "VRTRasterBand", dataType="Float32", band="1"), NoDataValue="nan", UnitType=first.unit)
    for one, (column, row) in zip(tiles, places, strict=True):
        nodata = one.nodata if one.nodata is not None or one.dtype != "int16" else -32768
        source = SubElement(band, "ComplexSource")
        _add(source, SourceFilename=one.path, SourceBand=1, NODATA=nodata, ScaleOffset=one.offset, ScaleRatio=one.scale)
        size = {"xSize": str(one.width), "ySize": str(one.height)}
        SubElement(source, "SrcRect", size, xOff="0", yOff="0")
        SubElement(source, "DstRect", size, xOff=str(column), yOff=str(row))
    return tostring(root, "unicode")


def _add(parent: Element, **children: object) -> Element:
    for name, value in children.items():
        if value is not None:
            SubElement(parent, name).text = str(value)
    return parent
