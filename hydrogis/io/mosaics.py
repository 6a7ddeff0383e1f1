"""Several tiles as one virtual raster."""

from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405 # it only writes

import numpy as np
from affine import Affine
from pyproj import CRS

from ..errors import InputError
from ..progress import log
from .sources import expanded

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
    return expanded(value, _rasters_in)


def _rasters_in(folder: Path) -> list[Path]:
    """An ESRI grid is a folder too, and stays whole."""
    inside = [path for path in sorted(folder.iterdir()) if not path.name.startswith(".")]
    kinds = ([path for path in inside if path.suffix.lower() == suffix] for suffix in SUFFIXES)
    return next(filter(None, kinds), [folder])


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
