"""The cost of large DEMs and long routes: ``make benchmark``. It needs Linux, 4 GB of disk, and about 15 minutes."""

import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from itertools import count, product
from pathlib import Path

import click
import pyogrio
from country import NORTH_M, TILE, WEST_M, Country, write_vrt
from speed import HYDROGIS, process

from hydrogis.cli import main as command_line

_RUNS = count()


def measured(
    label: str, tool: str, arguments: list[str | Path], folder: Path, cache_gb: float = 0
) -> tuple[float, float]:
    output = folder / f"run-{next(_RUNS)}.gpkg"
    command = [*HYDROGIS, tool, "--quiet", *map(str, arguments), "--cache-gb", str(cache_gb), "--output", str(output)]
    time_s, peak = process(command)
    crossings = pyogrio.read_dataframe(output, layer="crossings")
    coarse, hollow = (crossings["flags"].str.contains(one).sum() for one in ("coarse_dem", "hollow_beyond_window"))
    click.echo(
        f"{label}: {time_s:.1f} s, {peak / 1e9:.2f} GB; {len(crossings):,} crossings, up to "
        f"{crossings['area_km2'].max():,.0f} km², {coarse} on larger cells, {hollow} by a hollow, "
        f"{(crossings['status'] == 'failed').sum()} failed"
    )
    return time_s, peak


def compared(label: str, first: tuple[float, float], second: tuple[float, float]) -> None:
    click.echo(f"  {label}: {second[0] / first[0]:.2f} times the time, {second[1] / first[1]:.2f} times the memory")


def small_basin(folder: Path) -> None:
    """2,401 tiles, each a link to one."""
    Country(folder, TILE // 16).dem(16)
    tiles = {corner: folder / "{}-{}.tif".format(*corner) for corner in product(range(0, 100_000, TILE), repeat=2)}
    for path in tiles.values():
        path.hardlink_to(folder / "dem-16-0-0.tif")
    (point := folder / "point.csv").write_text(f"crossing_id,x,y\nA,{WEST_M + 745_000},{NORTH_M - 745_000}\n")
    arguments: list[str | Path] = ["--dem", write_vrt(folder / "wide.vrt", 100_000, 15, tiles), "--crossings", point]
    for label in ("Warming up", "One basin in 100,000 × 100,000 cells (under 10 s and 1 GB)"):
        measured(label, "delineate", [*arguments, "--snap-m", "1000"], folder)


def rain(folder: Path) -> None:
    country = Country(folder, 250)
    given: list[str | Path] = ["--dem", country.dem(16), "--route", country.route(1), *country.cover()]
    given += ["--report", "none", "--figure", "none"]
    measured("Warming up", "study", [*given, *country.rain(150)], folder)
    runs = [
        measured(f"16 million cells, {mm} mm", "study", [*given, *country.rain(mm)], folder, 4) for mm in (150, 180)
    ]
    compared("Changed rain (under a third of the time)", *runs)
    times_s = []
    logging.getLogger("hydrogis").disabled = True
    for mm in (120, 150, 180):  # the first loads the libraries
        if mm == 150:
            shutil.rmtree(folder / "cache")
        start, output = time.perf_counter(), folder / f"script-{mm}.gpkg"
        command_line(["study", "-q", *map(str, [*given, *country.rain(mm), "-o", output])], standalone_mode=False)
        times_s.append(time.perf_counter() - start)
    click.echo(
        f"  In one Python process: {times_s[1]:.1f} s, then {times_s[2]:.1f} s, {times_s[2] / times_s[1]:.2f} times"
    )


def cells(folder: Path) -> None:
    """One landscape and one route, on finer cells."""
    country = Country(folder, 640)
    given = ["--route", str(country.route(1)), "--min-area-km2", "1", *country.cover(), *country.rain(150)]
    runs = [
        measured(
            f"{(640 * finer) ** 2 / 1e6:.0f} million cells",
            "study",
            ["--dem", country.dem(finer), *given, "--summary-only"],
            folder,
        )
        for finer in (5, 16)
    ]
    compared("Ten times the cells (12 or less)", *runs)


def network(folder: Path) -> None:
    country = Country(folder, 2000)
    given: list[str | Path] = ["--dem", country.dem(16), *country.cover(), "--memory-gb", "4", "--summary-only"]

    def run(label: str, share: float, depth_mm: float) -> tuple[float, float]:
        arguments = [*given, "--route", country.route(6, share), *country.rain(depth_mm)]
        return measured(f"1,024 million cells, {label}", "study", arguments, folder, 4)

    tenth = run("a tenth of the route", 0.1, 150)
    shutil.rmtree(folder / "cache")
    whole, again = run("the route (within 4 GB)", 1, 150), run("changed rain", 1, 180)
    compared("Ten times the crossings (12 or less)", tenth, whole)
    compared("Changed rain", whole, again)


PARTS: dict[str, Callable[[Path], None]] = {one.__name__: one for one in (small_basin, rain, cells, network)}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory() as name:
            os.environ["HYDROGIS_CACHE"] = str(Path(name, "cache"))
            PARTS[part](Path(name))


if __name__ == "__main__":
    main()
