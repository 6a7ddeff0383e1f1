"""``delineate``: the basin above each crossing."""

from math import nan

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..declarations.tools import DELINEATE
from ..doubts import Doubts
from ..io.crossings import read_points
from ..progress import progress
from ..terrain.basins import Basin, measure_basins
from ..terrain.partition import AREA_M2, partition
from ..terrain.profile import travel_terms_m
from ..terrain.snapping import Outlet, distinct_cells, snap, snap_by_default
from . import stages
from .carrying import adopt, with_status
from .map_annexes import map_annexes
from .running import Layers, Options, public
from .terrain import Terrain

ENGINES_APART = 0.05
CHECK_CELLS = 3  # how far the other engine's stream may lie from ours


@public(DELINEATE)
def delineate(options: Options) -> Layers:
    terrain = Terrain.read(options)
    crossings, doubts = read_crossings(terrain, options)
    layers = basin_layers(terrain, crossings, snap_all(terrain, crossings, doubts, options), options)
    return Layers(**layers, **map_annexes(terrain.dem, None, layers, options))


def read_crossings(
    terrain: Terrain, options: Options, keep_discharges: bool = False
) -> tuple[gpd.GeoDataFrame, list[Doubts]]:
    grid = terrain.dem.grid
    rows = read_points(options.crossings, options.id_field, options.crs, grid.crs, grid.bounds)
    return adopt(rows, [stages.BASINS, stages.COVER, stages.BURIAL] + [stages.DISCHARGE] * (not keep_discharges))


def snap_all(terrain: Terrain, crossings: gpd.GeoDataFrame, doubts: list[Doubts], options: Options) -> list[Outlet]:
    drainage = terrain.drainage
    hints_km2 = crossings.get("area_hint_km2", [nan] * len(crossings))
    outlets = []
    for x, y, hint_km2, earlier in zip(crossings.geometry.x, crossings.geometry.y, hints_km2, doubts, strict=True):
        if earlier.status == "failed":
            outlet = Outlet(None)
        elif options.snap_m is None:
            outlet = snap_by_default(drainage, x, y, hint_km2)
        else:
            outlet = snap(drainage, x, y, options.snap_m, hint_km2)
        outlets.append(Outlet(outlet.cell, outlet.snap_m, earlier + outlet.doubts))
    return outlets


def basin_layers(terrain: Terrain, crossings: gpd.GeoDataFrame, outlets: list[Outlet], options: Options) -> Layers:
    progress(40, "Measuring the basins")
    grid, (cells, basin_of) = terrain.dem.grid, distinct_cells(outlets)
    tree = partition(terrain.drainage, cells)
    measured, parent = measure_basins(terrain.drainage, tree, options.reaches == "equal-length"), tree.parent
    del tree  # its labels take as much memory as the DEM
    has_basin, ids = basin_of >= 0, crossings["crossing_id"].tolist()
    first_id = dict(zip(basin_of[::-1].tolist(), ids[::-1], strict=True)) | {-1: None}
    measures = pd.DataFrame([basin.measures for basin in measured], columns=stages.MEASURES, dtype=float)
    measures = measures.astype({"strahler_order": "Int64"})
    measures.insert(0, "downstream_id", pd.Series([first_id[below] for below in parent.tolist()], dtype=object))
    basin_doubts = [basin.doubts + terrain.doubts for basin in measured]
    if options.cross_check:
        measures["area_check_km2"], disagreements = _cross_check(terrain, cells, measures["area_km2"].to_numpy())
        basin_doubts = [one + other for one, other in zip(basin_doubts, disagreements, strict=True)]
    points = np.array(crossings.geometry.array, dtype=object)
    points[has_basin] = shapely.points(grid.centres(cells[basin_of[has_basin]]))
    points[~np.isfinite(shapely.bounds(points)).all(axis=1)] = None
    crossings = crossings.assign(snap_m=np.array([outlet.snap_m for outlet in outlets], dtype=float))
    crossings = crossings.join(measures.reindex(basin_of).set_axis(crossings.index)).set_geometry(points, crs=grid.crs)
    if "chainage_m" not in crossings:
        crossings["chainage_m"] = nan
    doubts = [
        one.doubts + basin_doubts[at] if at >= 0 else one.doubts for one, at in zip(outlets, basin_of, strict=True)
    ]
    crossings = with_status(crossings, doubts)
    kept, basins = crossings[has_basin].reset_index(drop=True), [measured[at] for at in basin_of[has_basin]]
    channels = kept[["crossing_id", "length_m", "drop_m", "slope_ts", "geometry"]]
    return Layers(
        crossings=crossings,
        basins=kept.set_geometry([basin.polygon for basin in basins], crs=grid.crs),
        channels=channels.set_geometry([basin.channel for basin in basins], crs=grid.crs),
        reaches=_reach_table(kept["crossing_id"].tolist(), basins),
    )


def _cross_check(terrain: Terrain, cells: np.ndarray, areas_km2: np.ndarray) -> tuple[np.ndarray, list[Doubts]]:
    engine = "pysheds" if terrain.options.engine == "fast" else "fast"
    progress(50, f"Routing again with the {engine} engine")
    other, grid = terrain.routed_by(engine), terrain.dem.grid
    places = zip(grid.centres(cells), areas_km2, strict=True)
    other_cells, basin_of = distinct_cells(
        [snap(other, x, y, CHECK_CELLS * grid.cell_m, km2) for (x, y), km2 in places]
    )
    checks_km2 = np.append(partition(other, other_cells).sums[:, AREA_M2] / 1e6, nan)[basin_of]
    doubts = [Doubts() for _ in cells]
    for index in np.flatnonzero(~(abs(checks_km2 / areas_km2 - 1) <= ENGINES_APART)):
        found = f"{checks_km2[index]:.3f} km²" if basin_of[index] >= 0 else "no stream"
        doubts[index]["engines_disagree"] = (
            f"The {engine} engine finds {found} here: look for a flat or a pit near the divide or the crossing."
        )
    return checks_km2, doubts


def _reach_table(ids: list[str], basins: list[Basin]) -> pd.DataFrame:
    """Reaches are numbered from the outlet up."""
    profiles = {name: basin.reaches for name, basin in zip(ids, basins, strict=True) if basin.reaches}
    ends = [np.column_stack([one.distance_m, one.elevation_m]) for one in profiles.values()]
    (from_m, low_m), (to_m, high_m) = (
        np.concatenate([np.empty((0, 2)), *(one[part] for one in ends)]).T for part in (slice(-1), slice(1, None))
    )
    table = pd.DataFrame(
        {
            "crossing_id": pd.Series(np.repeat(list(profiles), [len(one) - 1 for one in ends]), dtype=object),
            "reach": np.array([number for one in ends for number in range(1, len(one))], dtype=np.int64),
            "from_m": from_m,
            "to_m": to_m,
            "from_elevation_m": low_m,
            "to_elevation_m": high_m,
            "length_m": to_m - from_m,
            "drop_m": high_m - low_m,
            "slope": (high_m - low_m) / (to_m - from_m),
            "share": travel_terms_m(to_m - from_m, high_m - low_m),
        }
    )
    table["share"] /= table.groupby("crossing_id")["share"].transform("sum")
    return table
