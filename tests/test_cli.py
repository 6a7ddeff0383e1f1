import subprocess
import sys

import geopandas as gpd
import landscapes as land
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from hydrogis.cli import main


def test_the_demo_prints_its_crossings_and_writes_every_layer(command, tmp_path):
    done = command("demo", "--output", "año 1")
    crossings = gpd.read_file(tmp_path / "año 1" / "study.gpkg", layer="crossings")
    assert done.returncode == 0 and "Warning" not in done.stderr
    assert len(crossings) >= 5 and crossings["chainage_m"].is_monotonic_increasing
    assert all(f"{flow:,.2f}" in done.stdout for flow in crossings["design_q_m3s"])


def test_a_failed_crossing_is_no_failed_run(command, valleys, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    (tmp_path / "points.csv").write_text("crossing_id,x,y\n[bold]A,499445,2157585\nB,0,0\n")
    done = command("delineate", "--dem", valleys, "--crossings", "points.csv", "-o", "out.csv")
    assert done.returncode == 0 and "[bold]A" in done.stdout and "B (failed): The point is outside" in done.stdout
    assert pd.read_csv(tmp_path / "out.csv")["status"].tolist() == ["ok", "failed"]


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--dem", "missing.tif", "missing.tif does not exist: check the path"),
        ("--dem", "points.csv", "points.csv cannot be read as a raster"),
        ("--dem", "cut.tif", "cut.tif cannot be read as a raster"),
        ("--dem", "no-crs.tif", "no-crs.tif has no CRS: give"),
        ("--dem", "level.tif", "level.tif has no relief"),
        ("--crossings", "level.tif", "level.tif cannot be read as a vector layer"),
        ("--crossings", "lines.gpkg", "lines.gpkg holds LineString: give a layer of points"),
        ("--crossings", "lines.gpkg:nope", "lines.gpkg has no layer nope: name one of lines"),
        ("--id-field", "nope", "points.csv has no column nope"),
        ("--crs", "UTM14", "no known CRS"),
        ("--snap-m", "-5", "give a number from 0, in m"),
        ("--engine", "grass", "choose from fast, pysheds"),
        ("--output", "out.shp", "ends in .gpkg or .csv"),
        ("--output", "points.csv/out.csv", "cannot be written"),
    ],
)
def test_bad_input_gets_one_sentence_and_harms_nothing(valleys, tmp_path, monkeypatch, option, value, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text("x,y\n499445,2157585\n")
    (tmp_path / "out.csv").write_text("earlier")
    (tmp_path / "cut.tif").write_bytes(valleys.read_bytes()[:20_000])
    land.write_raster("no-crs.tif", land.valleys(), crs=None)
    land.write_raster("level.tif", np.ones((9, 9)))
    land.lines([(0, 0), (9, 9)]).to_file("lines.gpkg")
    options = {"--dem": str(valleys), "--crossings": "points.csv", "--output": "out.csv", option: value}
    result = CliRunner().invoke(main, ["delineate", *(word for pair in options.items() for word in pair)])
    assert result.exit_code == 2
    assert words in result.output and len(result.output.splitlines()) == 1
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_help_loads_no_heavy_library():
    script = "import sys; from hydrogis.cli import main; main(['study', '--help'], standalone_mode=False); "
    done = subprocess.run([sys.executable, "-c", script + "sys.exit('numpy' in sys.modules)"], capture_output=True)
    assert done.returncode == 0 and b"--land-use" in done.stdout
