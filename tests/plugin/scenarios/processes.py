"""The worker and the set-up: their environment, Cancel, and their failures."""

import os
import sys
from pathlib import Path

from harness import PROFILE, Feedback, children, column, processing, refused, run
from qgis.PyQt.QtCore import QSettings


def check_the_variables_of_qgis_do_not_reach_the_worker():
    os.environ.update(PYTHONHOME="/usr", PYTHONPATH="/usr/lib/python3/dist-packages", PROJ_LIB="/usr/share/proj")
    try:
        assert column(run("delineate", DEM="dem.tif", CROSSINGS="points.gpkg")["OUTPUT_BASINS"], "area_km2")[0] > 1
    finally:
        for name in ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB"):
            del os.environ[name]


def check_cancel_ends_the_worker_and_writes_nothing():
    feedback = Feedback()
    feedback.progressChanged.connect(feedback.cancel)
    assert run("study", feedback, DEM="dem.tif", ROUTE="routes.gpkg", ENGINE="pysheds", OUTPUT="out.gpkg") == {}
    assert feedback.percents and not children() and not list(Path().glob("out*")) + list(Path().glob(".hydrogis*"))


def check_a_killed_worker_is_an_error():
    feedback = Feedback()
    feedback.progressChanged.connect(lambda _: [os.kill(int(pid), 9) for pid in children()])
    with refused("HydroGIS stopped with status -9"):
        run("delineate", feedback, DEM="dem.tif", CROSSINGS="points.gpkg")


def check_an_interpreter_that_does_not_work_is_passed_over():
    feedback = Feedback()
    QSettings().setValue("Processing/Configuration/HYDROGIS_PYTHON", sys.executable)
    try:
        assert Path(run("export_tables", feedback)["OUTPUT"]).exists()
    finally:
        QSettings().remove("Processing/Configuration/HYDROGIS_PYTHON")
        QSettings().sync()
    assert "it lacks" in feedback.warnings[0] and "pysheds" in feedback.warnings[0]


def check_a_set_up_that_fails_or_is_cancelled_leaves_no_environment():
    with refused("it cannot be started"):
        processing.run("hydrogis:setup", {"PYTHON": "idf.csv"})
    os.environ["PIP_NO_INDEX"] = "1"
    with refused("setup.log"):
        processing.run("hydrogis:setup", {})
    assert "hatchling" in (PROFILE / "hydrogis" / "setup.log").read_text()
    feedback = Feedback()
    feedback.progressChanged.connect(lambda percent: percent and feedback.cancel())
    assert processing.run("hydrogis:setup", {}, feedback=feedback) == {}
    assert not list(PROFILE.glob("hydrogis/env-*")) and not children()
