"""``delineate``: the basin above each crossing."""

from dataclasses import replace
from math import nan

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..declarations.tools import DELINEATE
from ..doubts import Doubts
from ..io.crossings import read_points
from ..terrain.basins import Basin
from ..terrain.profile import travel_terms_m
from ..terrain.questions import Point
from ..terrain.snapping import off_grid
from . import stages
from .carrying import adopt, with_status
from .map_annexes import map_annexes
from .places import Place, Surveyed
from .running import Layers, Options, public
from .surveying import Survey
from .terrain import Terrain, terrain_of


@public(DELINEATE)
def delineate(options: Options) -> Layers:
    with terrain_of(options) as terrain:
        crossings, doubts = read_crossings(terrain, options)
        found = snap_all(Survey(terrain, options, basins=True), crossings, doubts)
        layers = basin_layers(terrain, crossings, found, options)
        return Layers(**layers, **map_annexes(terrain, None, layers, options))


def read_crossings(
    terrain: Terrain, options: Options, keep_discharges: bool = False
) -> tuple[gpd.GeoDataFrame, list[Doubts]]:
    grid = terrain.grid
    rows = read_points(options.crossings, options.id_field, options.crs, grid.crs, grid.bounds)
    return adopt(rows, [stages.BASINS, stages.COVER, stages.BURIAL] + [stages.DISCHARGE] * (not keep_discharges))


def snap_all(survey: Survey, crossings: gpd.GeoDataFrame, doubts: list[Doubts]) -> list[Surveyed]:
    grid, hints_km2 = survey.terrain.grid, crossings.get("area_hint_km2", [nan] * len(crossings))
    found, questions = list[Surveyed](), list[Point]()
    for x, y, hint_km2, earlier in zip(crossings.geometry.x, crossings.geometry.y, hints_km2, doubts, strict=True):
        own = Surveyed(np.array([x, y]), earlier if earlier.status == "failed" else earlier + off_grid(grid, x, y))
        if own.doubts.status != "failed":
            questions.append(Point(grid, len(found), own.xy, survey.options.snap_m, hint_km2))
        found.append(own)
    asked = [(one.number, one.xy.tolist(), one.reach_m, float(one.hint_km2)) for one in questions]
    for one in survey.of(questions, (asked,))[0]:
        found[one.number] = replace(one, doubts=found[one.number].doubts + one.doubts)
    return found


def basin_layers(terrain: Terrain, crossings: gpd.GeoDataFrame, found: list[Surveyed], options: Options) -> Layers:
    crs, has_basin = terrain.grid.crs, np.array([one.place is not None for one in found], dtype=bool)
    places = [one.place for one in found if one.place]
    basins = [one.basin for one in places if one.basin]
    ids = crossings["crossing_id"][has_basin].tolist()
    first_id: dict[Place | None, str] = dict(zip(places[::-1], ids[::-1], strict=True))
    measures = pd.DataFrame([basin.measures for basin in basins], columns=stages.MEASURES, dtype=float)
    measures = measures.astype({"strahler_order": "Int64"})
    measures.insert(0, "downstream_id", pd.Series([first_id.get(one.below) for one in places], dtype=object))
    if options.cross_check:
        measures["area_check_km2"] = np.array([one.check_km2 for one in places], dtype=float)
    points = np.array(crossings.geometry.array, dtype=object)
    points[has_basin] = shapely.points(np.reshape([one.centre for one in places], (-1, 2)))
    points[~np.isfinite(shapely.bounds(points)).all(axis=1)] = None
    crossings = crossings.assign(snap_m=np.array([one.snap_m for one in found], dtype=float))
    crossings = crossings.join(measures.set_axis(crossings.index[has_basin])).set_geometry(points, crs=crs)
    if "chainage_m" not in crossings:
        crossings["chainage_m"] = nan
    shared = terrain.doubts
    doubts = [
        one.doubts + one.place.basin.doubts + shared if one.place and one.place.basin else one.doubts for one in found
    ]
    crossings = with_status(crossings, doubts)
    kept = crossings[has_basin].reset_index(drop=True)
    channels = kept[["crossing_id", "length_m", "drop_m", "slope_ts", "geometry"]]
    return Layers(
        crossings=crossings,
        basins=kept.set_geometry([basin.polygon for basin in basins], crs=crs),
        channels=channels.set_geometry([basin.channel for basin in basins], crs=crs),
        reaches=_reach_table(ids, basins),
    )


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
