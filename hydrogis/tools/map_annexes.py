"""What the report's maps need besides the results: the route, and shaded relief."""

import base64
import io
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from PIL import Image

from ..terrain.relief import hillshade, window_of
from ..terrain.route import Route
from .running import Layers, Options, table_of
from .terrain import Terrain

WHOLE_PIXELS, BASIN_PIXELS = 1400, 320
ENOUGH_PIXELS = 80  # a basin that has this many in the whole picture needs none of its own


def map_annexes(terrain: Terrain, route: Route | None, layers: Layers, options: Options) -> Layers:
    if not options.is_stored:
        return Layers()
    annexes, basins = Layers(), layers.get("basins", layers.crossings[:0])
    shapes = [*layers.crossings.geometry[layers.crossings["status"] != "failed"], *basins.geometry]
    if route:
        shapes.append(line := shapely.line_merge(shapely.multilinestrings(route.segments), directed=True))
        annexes["hydrogis_route"] = gpd.GeoDataFrame(geometry=[line], crs=terrain.grid.crs)
    if not shapes:
        return annexes
    whole = window_of(terrain.grid, shapely.total_bounds(shapes), WHOLE_PIXELS)
    windows: dict[str | None, tuple[range, range]] = {None: whole}
    if (step := whole[0].step) > 1:
        for name, bounds in zip(basins["crossing_id"], shapely.bounds(np.array(basins.geometry.array)), strict=True):
            own = window_of(terrain.grid, bounds, BASIN_PIXELS)
            if max(map(len, own)) * own[0].step < ENOUGH_PIXELS * step:
                windows[name] = own
    rows = [(name, *_picture(terrain, window)) for name, window in windows.items() if min(map(len, window)) > 1]
    columns = {"crossing_id": object, "jpeg_base64": object, **dict.fromkeys("abcdef", float)}
    return Layers(**annexes, hydrogis_relief=table_of(rows, columns))


def _picture(terrain: Terrain, window: tuple[range, range]) -> tuple[Any, ...]:
    """A JPEG, and the affine transform from its pixels to the map."""
    elevation_m = terrain.reader.thinned(*window, terrain.routed)
    (grey, transform), content = hillshade(elevation_m, terrain.grid, *window), io.BytesIO()
    Image.fromarray(grey).save(content, "JPEG", quality=80)
    return base64.b64encode(content.getvalue()).decode(), *transform[:6]
