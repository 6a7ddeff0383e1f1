"""Build the core's private environment. An earlier one is removed only when the new one works."""

from __future__ import annotations

import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager, QgsProcessingException, QgsProcessingFeedback
from qgis.core import QgsProcessingMultiStepFeedback as Steps
from qgis.PyQt.QtNetwork import QNetworkProxy

from . import child
from .resources import PLUGIN_FOLDER, tr, tr_answer
from .runtime import READY, python_in, requirements_digest, run_job

_CAN_BUILD = """
import sys, importlib.util
if sys.version_info < (3, 11): print("it is Python %d.%d" % sys.version_info[:2])
elif not importlib.util.find_spec("ensurepip"): print("it lacks venv (on Debian and Ubuntu, install python3-venv)")
else: print("ready")
"""


def proxy_variables() -> dict[str, str]:
    """QGIS's HTTP proxy, as pip reads it. Call this on the main thread."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    if proxy.type() not in (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy):
        return {}
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    return dict.fromkeys(("http_proxy", "https_proxy"), f"http://{login}{proxy.hostName()}:{proxy.port()}")


def base_python(named: str) -> Path:
    """``sys.executable`` is QGIS itself on Windows and macOS, so look beside its library, and then on the path."""
    beside = [Path(sys.prefix) / name for name in ("python.exe", "bin/python3")]
    on_path = [Path(found) for found in map(shutil.which, ("python3", "python")) if found]
    causes = []
    for python in [Path(named)] if named else dict.fromkeys([*filter(Path.exists, beside), *on_path]):
        if (answer := child.probe(python, ["-c", _CAN_BUILD])) == "ready":
            return python
        causes.append(f"{python}: {tr_answer(answer)}")
    raise QgsProcessingException(
        tr("No Python here can build the environment ({}): install Python 3.11 or later, and name it.").format(
            "; ".join(causes) or tr("none was found")
        )
    )


def install(base: Path, variables: Mapping[str, str], feedback: QgsProcessingFeedback) -> Path:
    """Return the new environment's interpreter."""
    try:
        child.home().mkdir(parents=True, exist_ok=True)
        # An environment cannot be moved once it is built, so each gets a folder of its own.
        folder = Path(tempfile.mkdtemp(prefix="env-", dir=child.home()))
    except OSError as error:
        raise QgsProcessingException(tr("{} cannot be written ({}).").format(child.home(), error.strerror)) from error
    try:
        _build(base, folder, variables, feedback)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    for older in set(child.home().glob("env-*")) - {folder}:
        (older / READY).unlink(missing_ok=True)
        shutil.rmtree(older, ignore_errors=True)
    return python_in(folder)


def _build(base: Path, folder: Path, variables: Mapping[str, str], feedback: QgsProcessingFeedback) -> None:
    python, log_path, steps = python_in(folder), child.home() / "setup.log", Steps(3, feedback)
    pip = ["-m", "pip", "install", "--prefer-binary", "--no-input", "--disable-pip-version-check", "--progress-bar=off"]
    commands = (
        (tr("Creating the environment"), base, ["-m", "venv", str(folder)]),
        (tr("Downloading and installing the libraries"), python, [*pip, str(PLUGIN_FOLDER)]),
    )
    with log_path.open("w", encoding="utf-8") as log:

        def on_line(line: str) -> None:
            print(line, file=log, flush=True)
            feedback.pushConsoleInfo(line)

        for step, (title, interpreter, arguments) in enumerate(commands):
            steps.setCurrentStep(step)
            feedback.setProgressText(title)
            if child.run(interpreter, arguments, on_line, feedback, variables=variables):
                raise QgsProcessingException(
                    tr("{} failed: read {}, and check the network, QGIS's proxy and the free space.").format(
                        title, log_path
                    )
                )
    steps.setCurrentStep(2)
    feedback.setProgressText(tr("Compiling, by running the sample study"))
    try:
        run_job(python, "compile", {}, steps)
    except QgsProcessingException as error:
        raise QgsProcessingException(
            tr(
                "The libraries are installed, but {} cannot run them; the Python inside QGIS for macOS is known to "
                "refuse compiled ones: name another Python."
            ).format(base)
        ) from error
    (folder / READY).write_text(requirements_digest(), "utf-8")
