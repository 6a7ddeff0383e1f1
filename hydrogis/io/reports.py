"""Where a report may be written."""

import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from .output import check_target
from .sources import Source

SUFFIXES = (".html", ".htm", ".docx", ".xlsx", ".dxf")


def check_reports(value: Any, inputs: Iterable[Source]) -> list[Path]:
    """One path, several, or ``none``."""
    names = value if isinstance(value, list | tuple) else [value]
    paths, inputs = [Path(str(one)).expanduser() for one in names if str(one).lower() != "none"], list(inputs)
    for path in paths:
        if path.suffix.lower() not in SUFFIXES or path.is_dir():
            raise InputError(f"{path} cannot be the report: give a file name that ends in .html, .docx, .xlsx or .dxf.")
        check_target(path, inputs)
        if _is_users(path):
            raise InputError(f"{path} was last saved by another program, and may hold your edits: choose another name.")
    return paths


def _is_users(path: Path) -> bool:
    """Word and Excel files name whoever saved them last."""
    with (
        suppress(OSError, KeyError, zipfile.BadZipFile),
        zipfile.ZipFile(path) as archive,
        archive.open("docProps/core.xml") as properties,
    ):
        return b">HydroGIS</cp:lastModifiedBy>" not in properties.read(1 << 16)
    return False
