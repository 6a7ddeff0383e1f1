"""The time and size of the report: ``make benchmark``. Its peer is matplotlib, drawing as many plain charts."""

import io
import tempfile
import time
from pathlib import Path

import click
import geopandas as gpd
import pandas as pd
import rasterio
import shapely
from matplotlib.figure import Figure
from speed import HYDROGIS, process, write_crossings
from terrains import write_terrains

import hydrogis

CROSSINGS, SIDE = 100, 2000
STATIONS = Path(__file__).parents[1] / "sample_data" / "jacksboro" / "stations"


def write_study(folder: Path) -> Path:
    """Every stage, with six land uses in stripes."""
    dem = write_terrains(folder, SIDE)["fractal"]
    with rasterio.open(dem) as source:
        (left, bottom, right, top), crs = source.bounds, source.crs
    stripes = [shapely.box(x, bottom, x + 1000, top) for x in range(int(left), int(right), 1000)]
    cover = gpd.GeoDataFrame(
        {"CLAVE": ["TA", "BQ", "PI", "AH", "BP", "SBC"] * 10, "hsg": list("BCDC") * 15}, geometry=stripes, crs=crs
    )
    hydrogis.study(
        dem,
        crossings=write_crossings(dem, (CROSSINGS,))[CROSSINGS],
        land_use=cover,
        soil=cover,
        stations=STATIONS,
        areal_rain="mean",
        convectivity=0.45,
        bed=pd.DataFrame({"thickness_m": [1, 20], "dm_mm": [2, 25]}),
        report="none",
        output=folder / "study.gpkg",
    )
    return folder / "study.gpkg"


def plain_chart_s(count: int = 40) -> float:
    """Of the report's size: two lines, labels and a legend, laid out and saved in the usual way."""
    start = time.perf_counter()
    for _ in range(count):
        axes = (figure := Figure((3.4, 2.8), 190, layout="constrained")).add_subplot(xlabel="x", ylabel="y")
        axes.plot(range(20), range(20), range(20), range(20, 0, -1), label="line")
        axes.legend()
        figure.savefig(io.BytesIO())
    return (time.perf_counter() - start) / count


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        study = write_study(Path(name))
        for kind, *more in (["html"], ["docx"], ["xlsx"], ["dxf"], ["html", "--summary-only"]):
            path = Path(name, f"report{len(more)}.{kind}")
            time_s, peak = process([*HYDROGIS, "report", "-q", "--study", str(study), "-o", str(path), *more])
            size_mb = path.stat().st_size / 1e6
            cost = f"{time_s:.1f} s, {size_mb:.1f} MB, {peak / 1e6:.0f} MB of memory"
            click.echo(f"{CROSSINGS} crossings, {' '.join([kind, *more])}: {cost}")
            if kind == "html" and not more:
                count = path.read_text("utf-8").count("<img")
                ratio = time_s / count / plain_chart_s()
                click.echo(f"  (under 60 s and 30 MB); over the time of {count} plain charts: {ratio:.2f}")


if __name__ == "__main__":
    main()
