"""Speed and memory beside the peers, in one run: ``make benchmark``. It needs Linux, and about ten minutes."""

import os
import subprocess
import sys
import tempfile
import time
from math import inf
from pathlib import Path

import click
import numpy as np
import pandas as pd
from contenders import PEERS, hydrogis
from terrains import write_terrains

GIVE_UP_S = 150
HYDROGIS = [sys.executable, "-m", "hydrogis"]


def routing_s(name: str, dem: Path) -> float:
    command = [sys.executable, str(Path(__file__).with_name("contenders.py")), name, str(dem)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=GIVE_UP_S)
    except subprocess.TimeoutExpired:
        return inf
    return float(done.stdout.split()[-1])


def process(arguments: list[str], **environment: str) -> tuple[float, float]:
    """The wall time of a whole process, and its peak resident bytes."""
    # Started by a small process of its own, since a child inherits its parent's peak memory.
    launcher = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
    launcher += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    start = time.perf_counter()
    kilobytes = subprocess.check_output([sys.executable, "-c", launcher, *arguments], env=os.environ | environment)
    return time.perf_counter() - start, 1024 * int(kilobytes)


def write_crossings(dem: Path, counts: tuple[int, ...]) -> dict[int, Path]:
    """Points drawn at random from the cells that drain 1 km² or more, so that many are nested."""
    network = hydrogis(str(dem))
    streams = np.flatnonzero(network.upstream_cells * network.grid.cell_km2 >= 1)
    points = pd.DataFrame(
        network.grid.centres(np.random.default_rng(1).choice(streams, max(counts))), columns=["x", "y"]
    )
    paths = {count: dem.with_name(f"{dem.stem}-{count}.csv") for count in counts}
    for count, path in paths.items():
        points[:count].to_csv(path, index_label="crossing_id")
    return paths


def delineate(dem: Path, crossings: Path) -> tuple[float, float]:
    """The shortest of three runs, each to a new GeoPackage, and the largest peak."""
    command = [*HYDROGIS, "delineate", "--quiet", "--cache-gb", "0", "--dem", str(dem), "--crossings", str(crossings)]
    command.append("--output")
    times_s, peaks = zip(*(process([*command, f"{crossings}.{run}.gpkg"]) for run in range(3)), strict=True)
    return min(times_s), max(peaks)


def compare(dem: Path, cells: int) -> dict[str, str]:
    times_s = {name: routing_s(name, dem) for name in ("hydrogis", *PEERS, "pysheds")}
    crossings = write_crossings(dem, (10, 1000))
    (few_s, _), (many_s, peak) = delineate(dem, crossings[10]), delineate(dem, crossings[1000])
    figures = {f"Routing, {name}": f"{s:.2f} s" if s < inf else f"over {GIVE_UP_S} s" for name, s in times_s.items()}
    return figures | {
        "Fastest peer / hydrogis (3 or more)": f"{min(times_s[name] for name in PEERS) / times_s['hydrogis']:.1f}",
        "delineate, 10 crossings": f"{few_s:.2f} s",
        "delineate, 1,000 crossings": f"{many_s:.2f} s",
        "pysheds' routing / delineate with 1,000 (4 or more)": f"{times_s['pysheds'] / many_s:.1f}",
        "1,000 crossings / 10 (2 or less)": f"{many_s / few_s:.2f}",
        "Peak bytes a cell, whole process (40 or less)": f"{peak / cells:.1f}",
    }


@click.command()
@click.option("--side", default=4000, show_default=True, help="Cells along each side of the DEMs.")
def main(side: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "small").mkdir()
        write_terrains(folder / "small", 200)
        subprocess.run([sys.executable, "-c", "import pysheds.grid"], check=True)  # it compiles at its first import
        columns = {kind: compare(dem, side * side) for kind, dem in write_terrains(folder, side).items()}
        click.echo(pd.DataFrame(columns).to_string())
        demo = [*HYDROGIS, "demo", "--quiet", "--output", name]
        cold_s, warm_s = (
            process(demo, NUMBA_CACHE_DIR=str(folder / "compiled"), HYDROGIS_CACHE=str(folder / run))[0] for run in "ab"
        )
        click.echo(f"First-use compilation (under 25 s): {cold_s - warm_s:.1f} s")
        click.echo(f"--help (under 0.5 s): {process([*HYDROGIS, '--help'])[0]:.2f} s")


if __name__ == "__main__":
    main()
