"""``find-crossings``: where a route crosses streams."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..declarations.tools import FIND_CROSSINGS
from ..errors import InputError
from ..io.vectors import name_of
from ..progress import log, progress
from ..terrain import crossings as finding
from ..terrain.crossings import Crossing
from ..terrain.partition import AREA_M2, partition
from ..terrain.route import Route
from ..terrain.snapping import distinct_cells
from ..text import listed
from .carrying import RECORD, with_status
from .map_annexes import map_annexes
from .running import Layers, Options, public
from .terrain import Terrain

MERGE_M, MERGE_CELLS = 100, 2


@public(FIND_CROSSINGS, main_table_only=True)
def find_crossings(options: Options) -> Layers:
    terrain = Terrain.read(options)
    found = cross(terrain, route := terrain.read_route(options.route), options)
    cells, basin_of = distinct_cells([crossing.outlet for crossing in found])
    area_km2 = np.append(partition(terrain.drainage, cells).sums[:, AREA_M2] / 1e6, np.nan)[basin_of]
    # The hint leads delineate back to the same stream.
    frame = as_frame(found, terrain).assign(area_km2=area_km2, area_hint_km2=area_km2)
    layers = Layers(crossings=with_status(frame, [crossing.outlet.doubts for crossing in found]))
    return Layers(**layers, **map_annexes(terrain.dem, route, layers, options))


def cross(terrain: Terrain, route: Route, options: Options) -> list[Crossing]:
    drainage = terrain.drainage
    progress(35, "Finding the crossings")
    off_dem_m, length_m = finding.length_off_dem_m(drainage, route), np.ptp(route.chainage_m)
    if off_dem_m > 0.999 * length_m:
        raise InputError(f"{name_of(options.route, 'route')} lies outside the DEM: check the CRS of both.")
    if off_dem_m > drainage.dem.grid.cell_m:
        log.warning(f"{off_dem_m:,.0f} m of the route have no elevations: crossings there cannot be measured.")
    merge_m = max(MERGE_M, MERGE_CELLS * drainage.dem.grid.cell_m) if options.merge_m is None else options.merge_m
    found = finding.on_dem_streams(drainage, route, merge_m)
    if terrain.streams is not None and not options.dem_streams:
        on_dem, found = found, finding.on_mapped_streams(drainage, route, terrain.streams, merge_m)
        mapped_m = np.array([np.inf, *(crossing.chainage_m for crossing in found)])
        if missed := [f"{one.chainage_m:.0f}" for one in on_dem if abs(mapped_m - one.chainage_m).min() > merge_m]:
            log.warning(f"The DEM has streams that are not mapped, at chainage {listed(missed)} m: see --dem-streams.")
    if not found:
        log.warning(f"The route crosses no stream. Those on the DEM start at {terrain.min_area_km2:.3g} km².")
    return found


def as_frame(found: list[Crossing], terrain: Terrain) -> gpd.GeoDataFrame:
    digits = max(3, len(str(len(found))))
    fields = {
        "crossing_id": pd.Series([f"C-{number:0{digits}}" for number in range(1, len(found) + 1)], dtype=object),
        "chainage_m": np.array([crossing.chainage_m for crossing in found], dtype=float),
        RECORD: pd.Series(["{}"] * len(found), dtype=object),
    }
    points = shapely.points(np.reshape([crossing.xy for crossing in found], (-1, 2)))
    return gpd.GeoDataFrame(fields, geometry=points, crs=terrain.dem.grid.crs)
