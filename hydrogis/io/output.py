"""Write results. A file appears whole or not at all, and a GeoPackage keeps its other layers."""

import os
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..declarations.tools import ANNEXES, SHAPES
from ..errors import InputError, OutputError
from ..progress import log
from ..runs import Run
from ..text import listed
from .cells import FORMULA_STARTS
from .history import record_run, record_styles
from .sources import Source, cause_of

FORMAT_VERSION = "1"
_MARK = "HYDROGIS_FORMAT"  # in the metadata of each layer that we wrote, and may therefore replace


def check_output(output: Any, layers: Iterable[str], inputs: Iterable[Source]) -> Path:
    """Refuse, before any work is done, an output that cannot be written or would destroy something."""
    path, layers = Path(output).expanduser(), set(layers)
    if path.suffix.lower() not in {".gpkg", ".csv"} or path.is_dir():
        raise InputError(f"{path} cannot be the output: give a file name that ends in .gpkg or .csv.")
    if not path.exists() or path.stat().st_size == 0:
        return path
    is_csv = path.suffix.lower() == ".csv"
    marks = {} if is_csv else _marks(path)
    for source in inputs:
        if source.path.samefile(path) and (is_csv or (source.layer or "").lower() in layers):
            raise InputError(f"{source} is an input, and the output would replace it: choose another output.")
    if foreign := [name for name, ours in marks.items() if name.lower() in layers and not ours]:
        raise InputError(f"{path} has a layer {listed(foreign)} that HydroGIS did not write: choose another output.")
    return path


def figure_path(figure: Any, output: Path | None, subject: str) -> Path | None:
    if figure is None:
        return output and output.with_name(f"{output.stem}-{subject}.png")
    if str(figure).lower() == "none":
        return None
    if (path := Path(figure).expanduser()).suffix.lower() not in {".png", ".svg", ".pdf"}:
        raise InputError(f"{path} cannot be the figure: give a file name that ends in .png, .svg or .pdf, or none.")
    return path


def write_output(
    path: Path, layers: Mapping[str, pd.DataFrame], run: Run | None = None, styles: Mapping[str, str] | None = None
) -> None:
    """Every layer to a GeoPackage, or the first to a CSV file."""
    with replacing(path) as draft:
        if path.suffix.lower() == ".csv":
            name, frame = next(iter(layers.items()))
            _write_csv(draft, frame, isinstance(frame, gpd.GeoDataFrame) and SHAPES[name] == "Point")
            return
        if path.exists() and path.stat().st_size:
            if older := [name for name, ours in _marks(path).items() if ours and name not in (*layers, *ANNEXES)]:
                log.warning(f"{path} keeps {listed(older)} from an earlier run.")
            _copy_database(path, draft)
        for name, frame in layers.items():
            _write_layer(draft, name, frame)
        with closing(sqlite3.connect(draft)) as database, database:
            if run:
                record_run(database, run)
            if styles:
                record_styles(database, styles.items())


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of ``path`` if all goes well."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path = path.resolve()
        with tempfile.TemporaryDirectory(prefix=".hydrogis-", dir=path.parent) as folder:
            draft = Path(folder) / path.name
            yield draft
            if path.suffix.lower() == ".gpkg" and path.exists() and path.stat().st_size:
                # Through SQLite, in one transaction: QGIS may hold the file open, with a write-ahead log.
                _copy_database(draft, path)
            else:
                with draft.open("rb+") as written:
                    os.fsync(written.fileno())
                draft.replace(path)
    except (OSError, sqlite3.Error, DataSourceError, DataLayerError) as error:
        raise OutputError(
            f"{path} cannot be written ({cause_of(error)}): close it in other programs, free some space, "
            "or choose another output."
        ) from error


def formats_of(database: sqlite3.Connection) -> dict[str, str | None]:
    """Each layer of a GeoPackage, and its format if it is ours."""
    formats = {name: None for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_metadata_reference'").fetchone():
        return dict(formats)
    rows = database.execute(
        "SELECT table_name, metadata FROM gpkg_metadata_reference JOIN gpkg_metadata ON md_file_id = id"
    )
    marks = ((name, re.search(rf'{_MARK}">([^<]*)', text)) for name, text in rows if name in formats)
    return {**formats, **{name: found[1] for name, found in marks if found}}


def _marks(path: Path) -> dict[str, str | None]:
    try:
        with closing(sqlite3.connect(path)) as database:
            return formats_of(database)
    except sqlite3.Error as error:
        raise InputError(
            f"{path} exists and cannot be opened as a GeoPackage ({cause_of(error)}): close it in other programs, "
            "or choose another output."
        ) from error


def _copy_database(source: Path, target: Path) -> None:
    def refuse_to_wait(status: int, _remaining: int, _total: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("database is locked")

    with closing(sqlite3.connect(source)) as reader, closing(sqlite3.connect(target)) as writer:
        reader.backup(writer, progress=refuse_to_wait)


def _write_layer(path: Path, name: str, frame: pd.DataFrame) -> None:
    shape = None
    if isinstance(frame, gpd.GeoDataFrame):
        shape = ("Multi" if frame.geom_type.astype(str).str.startswith("Multi").any() else "") + SHAPES[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's notes on column types
        pyogrio.write_dataframe(
            frame,
            path,
            layer=name,
            driver="GPKG",
            geometry_type=shape,
            promote_to_multi=bool(shape and shape.startswith("Multi")),
            layer_metadata={_MARK: FORMAT_VERSION},
            dataset_options={"VERSION": "1.2"},  # the GDAL of older QGIS warns about later ones
        )


def _write_csv(path: Path, frame: pd.DataFrame, has_points: bool) -> None:
    table = pd.DataFrame(frame).drop(columns="geometry", errors="ignore")
    if has_points:
        degrees = frame.geometry.to_crs(4326)
        table = table.rename(columns={name: f"input_{name}" for name in ("x", "y", "lon", "lat")})
        table = table.assign(x=frame.geometry.x, y=frame.geometry.y, lon=degrees.x, lat=degrees.y)
    for column in table.select_dtypes(exclude=["number", "bool"]).columns:
        table[column] = table[column].map(_as_inert_text)
    text = table.rename(columns=_as_inert_text).to_csv(index=False, lineterminator="\n")
    # Excel reads UTF-8 only after a byte-order mark, which other programs are better without.
    path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def _as_inert_text(cell: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    return "'" + cell if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
