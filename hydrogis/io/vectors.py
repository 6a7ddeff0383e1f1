"""Read vector layers."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS, Transformer

from ..declarations.tools import ANNEXES
from ..errors import InputError
from ..progress import log
from ..text import listed
from .history import TABLES
from .sources import Source, cause_of, locate

_DIMENSIONS = {"Point": 0, "LineString": 1, "Polygon": 2}
_PLURALS = {"Point": "points", "LineString": "lines", "Polygon": "polygons"}


def name_of(value: Any, role: str) -> str:
    """What a message calls an input."""
    return f"The {role.replace('_', ' ')} frame" if isinstance(value, pd.DataFrame | gpd.GeoSeries) else str(value)


def read_layer(
    value: Any,
    role: str,
    shape: str | None = None,
    around: tuple[tuple[float, float, float, float], CRS] | None = None,
    keep_z: bool = False,
) -> pd.DataFrame:
    """A frame, or a file's layer: the one named, or named like ``role``, or the only one of this ``shape``.

    ``around`` is a box with its CRS; features far from it may be left unread.
    """
    if isinstance(value, gpd.GeoSeries):
        value = gpd.GeoDataFrame(geometry=value)
    if isinstance(value, pd.DataFrame):
        frame = value.reset_index(drop=value.index.name is None or value.index.name in value.columns)
    else:
        source = locate(value)
        with _reading(source):
            path = _inside_zip(source)
            layer = _choose_layer(source, path, role, shape)
            crs = pyogrio.read_info(path, layer)["crs"] if around else None
            box = None
            if around and crs:
                box = Transformer.from_crs(around[1], crs, always_xy=True).transform_bounds(*around[0])
            frame = pyogrio.read_dataframe(path, layer, bbox=box, force_2d=not keep_z, on_invalid="fix")
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name not in ("geometry", None):
        frame = frame.drop(columns="geometry", errors="ignore").rename_geometry("geometry")
    return frame


def require_shape(frame: pd.DataFrame, name: str, shape: str) -> gpd.GeoDataFrame:
    """The frame, if it has a CRS and is made of ``shape``."""
    if not isinstance(frame, gpd.GeoDataFrame) or frame.active_geometry_name is None:
        raise InputError(f"{name} has no geometry: give a layer of {_PLURALS[shape]}.")
    present = frame.geometry[~(frame.geometry.isna() | frame.geometry.is_empty)]
    if len(present) and not (shapely.get_dimensions(present.array) == _DIMENSIONS[shape]).any():
        raise InputError(f"{name} holds {listed(present.geom_type.unique())}: give a layer of {_PLURALS[shape]}.")
    if frame.crs is None or frame.crs.geodetic_crs is None:
        raise InputError(f"{name} has no CRS: assign it one, as with Assign Projection in QGIS.")
    return frame


def read_lines(value: Any, role: str, crs: CRS) -> NDArray[np.object_]:
    """Single lines in ``crs``. Long segments are divided first, so that they bend as they should."""
    name = name_of(value, role)
    frame = require_shape(read_layer(value, role, "LineString"), name, "LineString")
    lines = shapely.force_2d(shapely.get_parts(shapely.get_parts(frame.geometry.array)))
    lines = lines[(shapely.get_dimensions(lines) == 1) & (shapely.length(lines) > 0)]
    if not len(lines):
        raise InputError(f"{name} has no lines: give a layer with at least one, or clear the selection.")
    if not frame.crs.equals(crs):
        lines = shapely.segmentize(
            lines, max(0.005 if frame.crs.is_geographic else 500, shapely.length(lines).max() / 1e4)
        )
        lines = np.asarray(gpd.GeoSeries(lines, crs=frame.crs).to_crs(crs).array)
    placed = np.isfinite(shapely.length(lines))
    if not placed.any():
        raise InputError(f"{name} has coordinates that do not fit its CRS, {frame.crs.name}: assign its true CRS.")
    if not placed.all():
        log.warning(f"{(~placed).sum()} lines of {name} cannot be placed in the DEM's CRS and are left out.")
    return lines[placed]


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Measured")
            yield
    except (DataSourceError, DataLayerError, zipfile.BadZipFile, UnicodeDecodeError, OSError) as error:
        raise InputError(
            f"{source} cannot be read as a vector layer ({cause_of(error)}): save it again as a GeoPackage."
        ) from error


def _inside_zip(source: Source) -> str:
    """GDAL looks for shapefiles only at the top of a zip."""
    if source.path.suffix.lower() != ".zip":
        return str(source.path)
    with zipfile.ZipFile(source.path) as archive:
        shapefiles = [name for name in archive.namelist() if name.lower().endswith(".shp") and "__MACOSX" not in name]
    folders = {name.rpartition("/")[0] for name in shapefiles}
    if len(folders) > 1:
        raise InputError(f"{source} holds shapefiles in several folders: unzip it and give the one you mean.")
    return f"/vsizip/{source.path.resolve()}/{''.join(folders)}"


def _choose_layer(source: Source, path: str, role: str, shape: str | None) -> str:
    shapes = {
        name: kind or ""
        for name, kind in pyogrio.list_layers(path)
        if name == source.layer or name not in (*TABLES, *ANNEXES)
    }
    wanted = source.layer or role
    if wanted in shapes:
        return wanted
    fitting = [name for name, kind in shapes.items() if shape and (shape in kind or kind == "Unknown")] or list(shapes)
    if source.layer is None and len(fitting) == 1:
        return fitting[0]
    if source.layer:
        raise InputError(
            f"{source.path} has no layer {source.layer}: name one of {listed(shapes)} as {source.path.name}:layer."
        )
    raise InputError(f"{source.path} has several layers: name one of {listed(shapes)} as {source.path.name}:layer.")
