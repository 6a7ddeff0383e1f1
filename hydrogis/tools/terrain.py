"""The DEM as the tools that route it see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..doubts import Doubts
from ..errors import InputError
from ..io.dems import read_dem
from ..io.limits import ROUTE_LINES
from ..io.vectors import name_of, read_lines
from ..progress import log, progress
from ..terrain.grid import Grid
from ..terrain.route import Route
from ..terrain.streams import Drainage, drain
from ..terrain.surface import Dem
from .running import Options

STREAM_KM2, STREAM_CELLS, STREAM_SHARE = 0.25, 100, 1 / 20


@dataclass
class Terrain:
    """Routing waits until it is needed, so that the other inputs can be checked first."""

    dem: Dem
    streams: NDArray[np.object_] | None
    options: Options
    doubts: Doubts  # which every basin on this DEM shares

    @classmethod
    def read(cls, options: Options) -> "Terrain":
        progress(5, "Reading the DEM")
        raster, unit_doubt = read_dem(options.dem, options.z_unit)
        rows, columns = raster.values.shape
        dem, doubts = Dem(Grid(rows, columns, raster.transform, raster.crs), raster.values), Doubts()
        if unit_doubt:
            doubts["z_unit_assumed"] = unit_doubt
        streams = None if options.streams is None else read_lines(options.streams, "streams", raster.crs)
        return cls(dem, streams, options, doubts)

    def read_route(self, value: Any) -> Route:
        grid = self.dem.grid
        if len(lines := read_lines(value, "route", grid.crs)) > ROUTE_LINES:
            raise InputError(
                f"{name_of(value, 'route')} is over the limit of {ROUTE_LINES:,} lines for a route: join them."
            )
        route = Route.along(lines, grid, getattr(self.options, "start_chainage_m", 0))
        if route.n_parts > 1:
            log.warning(f"The route is in {route.n_parts} parts that do not touch: chainage skips the gaps.")
        return route

    @property
    def min_area_km2(self) -> float:
        if self.options.min_area_km2 is not None:
            return self.options.min_area_km2
        cell_km2 = self.dem.grid.cell_km2
        return min(max(STREAM_KM2, STREAM_CELLS * cell_km2), STREAM_SHARE * self.dem.elevation_m.size * cell_km2)

    @cached_property
    def drainage(self) -> Drainage:
        progress(10, "Routing the DEM")
        drainage = self.routed_by(self.options.engine)
        if self.streams is not None and not len(drainage.marks.burnt):
            log.warning("None of the mapped streams lies on the DEM, so nothing was burnt in.")
        return drainage

    def routed_by(self, engine: str) -> Drainage:
        return drain(self.dem, self.min_area_km2, self.streams, self.options.burn_m, engine)
