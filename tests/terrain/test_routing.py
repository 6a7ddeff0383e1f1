import heapq

import landscapes
import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from pyproj import CRS

from hydrogis.terrain.basins import measure_basins
from hydrogis.terrain.d8 import COLUMN_STEP, NODATA, OUTLET, ROW_STEP
from hydrogis.terrain.grid import Grid
from hydrogis.terrain.partition import partition
from hydrogis.terrain.routing import route
from hydrogis.terrain.surface import Dem, prepare

SIDES = ((0, 1), (1, 0), (0, -1), (-1, 0))


def framed(z):
    z = np.pad(z.astype(np.float32), 1, constant_values=np.nan)
    return Dem(Grid(*z.shape, landscapes.TRANSFORM, CRS(landscapes.CRS)), z)


@st.composite
def rough_dems(draw):
    """Noise with pits everywhere; few levels make flats, and holes make voids and a ragged edge."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.sampled_from([1, 2, 5, 12, 30, 140])), draw(st.integers(1, 25))
    z = random.integers(1, 1 + draw(st.sampled_from([1, 2, 4, 20, 10_000])), shape).astype(float)
    z[random.random(shape) < draw(st.sampled_from([0, 0.05, 0.3]))] = np.nan
    assume(np.isfinite(z).any())
    return framed(z)


def path_from(direction, cell):
    path = [cell]
    while (way := direction[path[-1]]) != OUTLET:
        assert way < OUTLET and len(path) <= direction.size, "the path ends inside the DEM, or is a cycle"
        path.append((path[-1][0] + ROW_STEP[way], path[-1][1] + COLUMN_STEP[way]))
    return path


def land(z):
    return list(map(tuple, np.argwhere(np.isfinite(z))))


def spill_levels(z):
    """Priority-flood: the level that water on each cell must reach to leave."""
    level = {(r, c): z[r, c] for r, c in land(z) if any(np.isnan(z[r + dr, c + dc]) for dr, dc in SIDES)}
    queue = sorted((height, cell) for cell, height in level.items())
    while queue:
        height, (row, column) = heapq.heappop(queue)
        for cell in ((row + dr, column + dc) for dr, dc in zip(ROW_STEP, COLUMN_STEP, strict=True)):
            if cell not in level and np.isfinite(z[cell]):
                level[cell] = max(height, z[cell])
                heapq.heappush(queue, (level[cell], cell))
    return level


@given(rough_dems())
def test_every_cell_drains_off_the_edge_over_its_lowest_pass(dem):
    z = prepare(dem, None, 0)[0]
    direction, spill = route(z, dem.grid).direction, spill_levels(z)
    assert ((direction == NODATA) == np.isnan(z)).all()
    for cell in land(z):
        *_, (row, column) = path = path_from(direction, cell)
        assert any(np.isnan(z[row + dr, column + dc]) for dr, dc in SIDES)
        assert max(z[step] for step in path) == spill[cell]


@given(rough_dems())
def test_a_cell_counts_the_paths_through_it(dem):
    z = prepare(dem, None, 0)[0]
    network, paths = route(z, dem.grid), np.zeros(z.shape, int)
    for cell in land(z):
        paths[tuple(np.transpose(path_from(network.direction, cell)))] += 1
    assert (network.upstream_cells == paths).all()
    assert network.upstream_cells[network.direction == OUTLET].sum() == len(land(z))


@given(rough_dems(), st.integers(0, 1000))
def test_basins_are_valid_conserve_area_and_nest(dem, seed):
    drainage = landscapes.drained(dem, 0)
    direction = drainage.network.direction.ravel()
    cells, mouths = np.flatnonzero(direction != NODATA), np.flatnonzero(direction == OUTLET)
    outlets = np.union1d(mouths, np.random.default_rng(seed).choice(cells, 12)).astype(np.int32)
    tree = partition(drainage, outlets)
    basins = measure_basins(drainage, tree)
    polygons = np.array([basin.polygon for basin in basins])
    areas_km2 = np.array([basin.measures["area_km2"] for basin in basins])
    assert shapely.is_valid(polygons).all()
    assert areas_km2[tree.parent < 0].sum() == pytest.approx(len(cells) * landscapes.CELL_KM2, rel=1e-5)
    assert shapely.area(polygons) / 0.9996**2 / 1e6 == pytest.approx(areas_km2, rel=0.03)
    whole = polygons[tree.parent < 0]
    assert shapely.union_all(whole).area == pytest.approx(shapely.area(whole).sum())
    for upper, lower in enumerate(tree.parent):
        if lower >= 0:
            assert polygons[upper].difference(polygons[lower]).area < 1e-6


def test_both_engines_descend_a_surface_without_pits_alike():
    dem = framed(landscapes.valleys())
    fast, other = (route(dem.elevation_m, dem.grid, engine) for engine in ("fast", "pysheds"))
    assert (fast.direction == other.direction).all()
    assert fast.upstream_cells[landscapes.ROWS, 32] == landscapes.WIDTH * (landscapes.ROWS - landscapes.CREST)
