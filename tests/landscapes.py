"""Terrain whose basins are known in closed form, and maps to lay over it.

Positions are (row, column) in cells, with a cell's centre at whole numbers.
"""

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from affine import Affine

from hydrogis.terrain.routing import route
from hydrogis.terrain.streams import drainage_of
from hydrogis.terrain.surface import prepare

CRS, CELL = "EPSG:32614", 30
TRANSFORM = Affine(CELL, 0, 498_500, 0, -CELL, 2_160_000)
GROUND_M = CELL / 0.9996  # UTM's scale on its central meridian, which the grid straddles
CELL_KM2 = GROUND_M**2 / 1e6
ROWS, WIDTH, CREST = 120, 21, 10
CHANNELS = (10, 31, 52, 73, 94)
ALONG, ACROSS = 0.02, 0.1  # slopes on the grid
IDF = pd.DataFrame({"station": ["S"], "k": [200.0], "h": [0.3], "g": [0.5]})


def valleys():
    """Five straight valleys, WIDTH cells wide, that drain south from row CREST on. Their sides drain square to them."""
    row, column = np.mgrid[:ROWS, : WIDTH * len(CHANNELS)]
    return 500 + CELL * (ACROSS * abs(column % WIDTH - WIDTH // 2) - ALONG * abs(row - CREST + 0.5))


def area_km2(row):
    """Of a valley, down to a row."""
    return WIDTH * (row - CREST + 1) * CELL_KM2


def confluence():
    """A river down column 31, and a ravine that drains the next valley's rows 60 to 70 into it along row 70."""
    z = valleys()
    z[59, 42:63] += 200
    z[:60, 42:63] += np.arange(60)[:, None] * CELL * 2 * ALONG  # the land above drains north
    z[70, 31:53] = z[70, 31] + 0.01 * np.arange(22)
    z[60:70, 52] = np.minimum(z[60:70, 52], z[70, 52] + np.arange(10, 0, -1))
    z[71, 42:63] += 0.9
    return z


def drained(dem, min_area_km2, engine="fast"):
    surface_m, marks = prepare(dem, None, 0)
    network = route(surface_m, dem.grid, engine)
    return drainage_of(dem, marks, network, np.zeros_like(network.direction), min_area_km2)


def write_raster(path, values, transform=TRANSFORM, crs=CRS, nodata=None, dtype="float32"):
    with rasterio.open(path, "w", "GTiff", *values.shape[::-1], 1, crs, transform, dtype, nodata) as target:
        target.write(values.astype(dtype), 1)
    return path


def xy(row, column):
    return TRANSFORM @ (column + 0.5, row + 0.5)


def points(*positions, **fields):
    ids = [f"P{number}" for number in range(1, len(positions) + 1)]
    return gpd.GeoDataFrame(
        {"crossing_id": ids, **fields}, geometry=[shapely.Point(xy(*at)) for at in positions], crs=CRS
    )


def lines(*paths):
    return gpd.GeoDataFrame(geometry=[shapely.LineString([xy(*at) for at in path]) for path in paths], crs=CRS)


def block(rows, columns):
    """The rectangle of the cells from the first to before the last of each."""
    return shapely.box(*xy(rows[1] - 0.5, columns[0] - 0.5), *xy(rows[0] - 0.5, columns[1] - 0.5))


def zones(blocks, **fields):
    return gpd.GeoDataFrame(fields, geometry=[block(*one) for one in blocks], crs=CRS)


def flags(row):
    return set(filter(None, row["flags"].split(",")))
