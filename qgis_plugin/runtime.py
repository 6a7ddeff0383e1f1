"""Find the interpreter that has the core's libraries, and run a job in it."""

from __future__ import annotations

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

from ..hydrogis.language.catalogue import VARIABLE
from . import child
from .resources import PLUGIN_FOLDER, language, tr, tr_answer

PYTHON_SETTING = "HYDROGIS_PYTHON"  # of the provider, and in the environment
LAUNCH = str(PLUGIN_FOLDER / "qgis_plugin" / "launch.py")
READY = "hydrogis-ready.txt"  # written last, so a half-built environment has none


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def requirements_digest() -> str:
    """An environment made for a release with other requirements has to be made again."""
    return hashlib.sha256((PLUGIN_FOLDER / "pyproject.toml").read_bytes()).hexdigest()


def _candidates() -> Iterator[Path]:
    for named in (QgsSettings().value(f"Processing/Configuration/{PYTHON_SETTING}", ""), os.getenv(PYTHON_SETTING)):
        if named:
            yield Path(named).expanduser()
    for marker in child.home().glob(f"env-*/{READY}"):
        if marker.read_text("utf-8") == requirements_digest():
            yield python_in(marker.parent)
    if (PLUGIN_FOLDER / ".venv").is_dir():
        yield python_in(PLUGIN_FOLDER / ".venv")


def find_python(feedback: QgsProcessingFeedback) -> Path:
    for python in _candidates():
        if (answer := child.probe(python, [LAUNCH, "check"])) == "ready":
            return python
        feedback.pushWarning(tr("{} is passed over, since {}.").format(python, tr_answer(answer)))
    raise QgsProcessingException(
        tr("HydroGIS is not set up for this release: run “Set up HydroGIS” (hydrogis:setup) once, and try again.")
    )


def run_job(
    python: Path,
    tool: str,
    options: Mapping[str, Any],
    feedback: QgsProcessingFeedback,
    aliases: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Relay the worker's events, and return its result. Messages call a file in ``aliases`` by its layer's name."""
    outcome: dict[str, Any] = {}

    def on_line(line: str) -> None:
        for path, name in (aliases or {}).items():
            line = line.replace(json.dumps(path)[1:-1], json.dumps(name)[1:-1])
        try:
            event = dict(json.loads(line))
        except (TypeError, ValueError):
            feedback.pushConsoleInfo(line)
            return
        if "text" not in event:
            outcome.update(event)
        elif event["percent"] is not None:
            feedback.setProgress(event["percent"])
            feedback.setProgressText(event["text"])
        else:
            (feedback.pushWarning if event["warning"] else feedback.pushInfo)(event["text"])

    # The worker's drafts go to a folder that is removed here, however it ends.
    with tempfile.TemporaryFile() as errors, tempfile.TemporaryDirectory() as drafts:
        job = json.dumps({"tool": tool, "options": options}, default=str) + "\n"
        status = child.run(python, [LAUNCH], on_line, feedback, job, errors, {VARIABLE: language(), "TMPDIR": drafts})
        errors.seek(0)
        if printed := errors.read().decode("utf-8", "replace").strip():
            feedback.pushConsoleInfo(printed)
    if "result" in outcome:
        return outcome["result"]
    stopped = tr("HydroGIS stopped with status {}: if memory ran out, clip the DEM; if not, see the log above.")
    raise QgsProcessingException(outcome.get("error") or stopped.format(status))
