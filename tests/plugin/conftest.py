import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
QGIS_PYTHON = os.getenv("HYDROGIS_TEST_QGIS_PYTHON", "/usr/bin/python3")
# Debian's qgis_process is a wrapper that passes an option which the program rejects.
QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")


class Profile:
    """A new QGIS profile, into which QGIS's own installer puts the zip."""

    def __init__(self, folder, plugin_zip, **variables):
        if not QGIS_PROCESS:
            pytest.skip("QGIS is not installed")
        self.folder = folder
        self.variables = {name: value for name, value in os.environ.items() if name != "HYDROGIS_PYTHON"} | variables
        self.variables |= {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder / "perfil ñ")}
        # QGIS's embedded Python looks for its library beside the first python3 on the path.
        self.variables["PATH"] = f"{Path(QGIS_PYTHON).parent}{os.pathsep}{os.environ['PATH']}"
        self.scenario("install_from_zip", plugin_zip)

    def scenario(self, name, argument):
        done = self._run(QGIS_PYTHON, HERE / "scenarios", name, argument)
        assert done.stdout.endswith("passed\n"), done.stdout + done.stderr

    def process(self, *arguments):
        return self._run(QGIS_PROCESS, *arguments)

    def results(self, algorithm, **parameters):
        done = self.process("run", algorithm, "--json", "--", *(f"{key}={value}" for key, value in parameters.items()))
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)["results"]

    def _run(self, *words):
        return subprocess.run(
            words, env=self.variables, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=600
        )


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    script = HERE.parents[1] / "qgis_plugin" / "make_zip.py"
    return Path(
        subprocess.check_output(
            [sys.executable, script, "--output", tmp_path_factory.mktemp("dist")], text=True
        ).strip()
    )


@pytest.fixture
def new_profile(tmp_path, plugin_zip):
    return Profile(tmp_path, plugin_zip)


@pytest.fixture(scope="session")
def profile(tmp_path_factory, plugin_zip):
    """It borrows the tests' interpreter, and so needs no set-up."""
    return Profile(tmp_path_factory.mktemp("qgis"), plugin_zip, HYDROGIS_PYTHON=sys.executable)
