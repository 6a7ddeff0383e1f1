"""``export-tables``: copies of the built-in tables, to edit and pass back."""

import os
from pathlib import Path

from ..io.lookups import copy_built_in
from .options import in_language


def export_tables(output: str | os.PathLike[str]) -> list[Path]:
    """Write the built-in tables of runoff numbers and soil groups to the folder ``output``; return their paths."""
    with in_language("auto"):
        return copy_built_in(Path(output).expanduser())
