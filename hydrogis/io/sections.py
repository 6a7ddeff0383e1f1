"""Read cross-sections: a table of stations, points with x, y and z, or HEC-RAS geometry."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isfinite, nan
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from ..doubts import Doubts
from ..errors import InputError
from ..geodesy import GEOD
from ..hydraulics.sections import CHANNEL, PARTS, Floats, Reach, Section, fault_of, radius_m
from ..text import fold
from .cells import is_yes
from .floods import EVERY
from .hec_ras import is_hec_ras, read_hec_ras
from .positions import has_shapes
from .settings import as_crs
from .sources import locate
from .tables import Table, places_of, read_table
from .vectors import name_of

_OF_SECTION = ("chainage_m", "section_skew_deg", "left_length_m", "right_length_m", "contraction", "expansion")
_OF_REACH = ("slope", "radius_m", "skew_deg")
_COLUMNS = {
    "crossing_id": ("cruce", "crossing"),
    "section_id": ("seccion", "section"),
    **dict.fromkeys((*_OF_SECTION, *_OF_REACH, "part", "at_crossing", "flags", "message"), ()),
    "chainage_m": ("cadenamiento", "chainage"),
    "station_m": ("station", "estacion", "distancia"),
    "elevation_m": ("elevation", "elevacion", "cota", "z"),
    "manning_n": ("n", "manning"),
    "x": ("easting", "este"),
    "y": ("northing", "norte"),
    "lon": ("longitude", "longitud"),
    "lat": ("latitude", "latitud"),
}
_FIGURES = ("station_m", "elevation_m", "manning_n", *_OF_SECTION, *_OF_REACH)
_PARTS = {"": -1} | {
    name: place
    for names in (PARTS, ("izquierda", "cauce", "derecha"), ("margen izquierda", "cauce principal", "margen derecha"))
    for place, name in enumerate(names)
}
OFF_LINE_SHARE = 0.15  # points with no stations must lie this near a straight line, against its length


class _Unusable(Exception):
    """Of one crossing."""


@dataclass
class _Points:
    """The table's columns as arrays."""

    table: Table
    figures: dict[str, Floats]
    parts: np.ndarray
    marked: np.ndarray
    xy: Floats
    ground_m: Floats  # true metres about the crossing's first point
    problems: dict[int, str]


def read_sections(
    value: Any, manning_n: float | None, unit: str, crs: Any, map_crs: CRS | None
) -> tuple[list[Reach], CRS | None]:
    """Each crossing's sections, and the CRS of their positions, which is ``map_crs`` if that is given."""
    name = name_of(value, "sections")
    if not isinstance(value, pd.DataFrame) and is_hec_ras(path := locate(value).path):
        value = read_hec_ras(path, unit)
    table = replace(read_table(value, "sections", _COLUMNS, "Point", exact=_OF_REACH, keep_z=True), name=name)
    if "elevation_m" not in table and isinstance(table.frame, gpd.GeoDataFrame) and table.frame.has_z.any():
        table.frame["elevation_m"] = shapely.get_z(table.frame.geometry.array)
    table.require("elevation_m")
    problems = dict[int, str]()
    xy, own_crs = _positions(table, as_crs(crs, "--sections-crs"), map_crs, problems)
    if np.isnan(xy).all():
        table.require("station_m")
    crossing, ids = pd.factorize(np.array(_carried_down(table, "crossing_id", EVERY), dtype=object))
    ground_m = _ground_m(xy, own_crs, crossing)
    if own_crs and map_crs and not own_crs.equals(map_crs):
        xy = np.column_stack(Transformer.from_crs(own_crs, map_crs, always_xy=True).transform(*xy.T))
    figures = {column: table.numbers(column, problems) for column in _FIGURES}
    parts, marked = (
        _each(table, *pair) for pair in (("part", lambda text: _PARTS.get(fold(text), -2)), ("at_crossing", is_yes))
    )
    points = _Points(table, figures, parts, marked, xy, ground_m, problems)
    names = np.array(_carried_down(table, "section_id" if "section_id" in table else "chainage_m", "1"), dtype=object)
    flags, messages = np.array(table.texts("flags"), dtype=object), np.array(table.texts("message"), dtype=object)
    reaches = []
    for crossing_id, rows in zip(ids, _groups(crossing), strict=True):
        told = rows[((flags[rows] != "") * (1 + (messages[rows] != ""))).argmax()]
        doubts = Doubts.from_fields(flags[told], messages[told])
        try:
            sections = [
                _section(points, names[rows[own[0]]], rows[own], manning_n)
                for own in _groups(pd.factorize(names[rows])[0])
            ]
            reaches.append(_reach(points, crossing_id, sections, rows, doubts))
        except _Unusable as error:
            reaches.append(Reach(crossing_id, doubts=Doubts(bad_section=str(error))))
    return reaches, (map_crs or own_crs) if own_crs and np.isfinite(xy).any() else None


def _carried_down(table: Table, column: str, first: str) -> list[str]:
    """A name is often written only on its first row."""
    names = table.texts(column)
    for index, name in enumerate(names):
        names[index] = name or (names[index - 1] if index else first)
    return names


def _each(table: Table, column: str, meaning: Any) -> np.ndarray:
    if column not in table:
        return np.full(len(table), meaning(""))
    code, texts = pd.factorize(np.array(table.words(column), dtype=object))
    return np.array([meaning(text) for text in texts])[code]


def _groups(codes: np.ndarray) -> list[np.ndarray]:
    return np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum()[:-1])


def _positions(
    table: Table, stated: CRS | None, map_crs: CRS | None, problems: dict[int, str]
) -> tuple[Floats, CRS | None]:
    if has_shapes(table):
        if not (table.frame.geom_type.dropna() == "Point").all():
            raise InputError(f"{table.name} is no layer of points: give the layer sections, or cut along lines first.")
        return shapely.bounds(table.frame.geometry.array)[:, :2], table.frame.crs or stated or map_crs
    if "lon" in table and "lat" in table and not (stated and "x" in table):
        return places_of(table), CRS(4326)
    return np.column_stack([table.numbers("x", problems), table.numbers("y", problems)]), stated or map_crs


def _ground_m(xy: Floats, crs: CRS | None, crossing: np.ndarray) -> Floats:
    if crs is None or crs.geodetic_crs is None or np.isnan(xy).all():
        return xy
    degrees = np.column_stack(Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(*xy.T))
    origins = pd.DataFrame(degrees).groupby(crossing).transform("first").to_numpy()
    bearing_deg, _, distance_m = GEOD.inv(*origins.T, *degrees.T)
    return distance_m[:, None] * np.column_stack([np.sin(np.radians(bearing_deg)), np.cos(np.radians(bearing_deg))])


def _first(values: Floats) -> float:
    return float(values[np.isfinite(values).argmax()])


def _section(points: _Points, name: str, rows: np.ndarray, manning_n: float | None) -> tuple[Section, np.ndarray]:
    """The section, and its rows in order."""
    figures, at = points.figures, points.table.at
    if points.problems and (problem := next(filter(None, map(points.problems.get, rows.tolist())), None)):
        raise _Unusable(problem)
    station_m, placed = figures["station_m"][rows], np.isfinite(points.xy[rows]).all()
    if placed and np.isnan(station_m).all():
        station_m = _along_line(points.ground_m[rows], name)
        rows, station_m = rows[station_m.argsort(kind="stable")], np.sort(station_m)
    elevation_m, n, parts = figures["elevation_m"][rows], figures["manning_n"][rows], points.parts[rows]
    for row in rows[np.isnan(station_m + elevation_m)]:
        raise _Unusable(f"{at(row)} lacks a station or an elevation: give both, or remove the row.")
    places = np.arange(len(rows))
    n = np.nan_to_num(n[np.maximum.accumulate(places * np.isfinite(n))], nan=manning_n or nan)
    parts = parts[np.maximum.accumulate(places * (parts != -1))]
    if parts.min() < 0 and not (parts == -1).all():
        raise _Unusable(f"{at(rows[parts.argmin()])}: part is empty or unknown: give left, channel or right.")
    chainage_m, skew_deg, *links = (_first(figures[column][rows]) for column in _OF_SECTION)
    if (abs(figures["chainage_m"][rows] - chainage_m) > 0.01).any() or min(np.nan_to_num(links)) < 0:
        raise _Unusable(f"Section {name} has more than one chainage, or a negative length or loss: correct it.")
    shape = station_m, elevation_m, n, None if parts[0] < 0 else parts, points.xy[rows] if placed else None
    section = Section(
        name, chainage_m, *shape, skew_deg if isfinite(skew_deg) else 0, (links[0], links[1]), (links[2], links[3])
    )
    if fault := fault_of(section):
        raise _Unusable(fault)
    return section, rows


def _along_line(points_m: Floats, name: str) -> Floats:
    if len(points_m) < 3:
        return np.arange(len(points_m), dtype=float)
    centred_m = points_m - points_m.mean(axis=0)
    along_m, aside_m = np.linalg.svd(centred_m, full_matrices=False)[2] @ centred_m.T
    if np.ptp(aside_m) > OFF_LINE_SHARE * np.ptp(along_m):
        raise _Unusable(f"The points of section {name} are not in a line: give each section its own section_id.")
    along_m *= 1 if along_m[-1] >= along_m[0] else -1
    return along_m - along_m.min()


def _reach(
    points: _Points, name: str, found: list[tuple[Section, np.ndarray]], rows: np.ndarray, doubts: Doubts
) -> Reach:
    if np.isnan([one.chainage_m for one, _ in found]).any():
        found = list(_chained(points, found))
        if len(found) > 1:
            doubts["chainage_inferred"] = "The sections were taken in the order given, with the lower end downstream."
    found.sort(key=lambda pair: pair[0].chainage_m)
    sections = [one for one, _ in found]
    for lower, upper in pairwise(sections):
        if not upper.chainage_m - lower.chainage_m > 0.001:
            raise _Unusable(f"Sections {lower.name} and {upper.name} have one chainage: give each its own.")
    marked = [place for place, (_, own) in enumerate(found) if points.marked[own].any()]
    at = marked[0] if len(marked) == 1 else len(sections) // 2
    if len(marked) != 1 and len(sections) > 1:
        doubts["crossing_section_assumed"] = (
            f"The middle section, {sections[at].name}, was taken for the crossing: mark one in a column at_crossing."
        )
    slope, bend_m, skew_deg = (_first(points.figures[column][rows]) for column in _OF_REACH)
    if slope <= 0 or slope > 1 or bend_m <= 0 or abs(skew_deg) > 90:
        raise _Unusable(
            "The slope, radius_m or skew_deg of its sections is out of range: give m/m, metres and degrees."
        )
    if "radius_m" not in points.table and all(one.xy is not None for one in sections):
        bend_m = radius_m(np.array([_centre_m(points, *pair) for pair in found[max(at - 2, 0) : at + 3]]))
    return Reach(name, sections, at, slope, bend_m, skew_deg, "section_from_dem" in doubts, doubts)


def _chained(points: _Points, found: list[tuple[Section, np.ndarray]]) -> Iterator[tuple[Section, np.ndarray]]:
    centres_m = np.array([_centre_m(points, *pair) for pair in found])
    if len(found) > 1 and np.isnan(centres_m).any():
        raise _Unusable("A section has no chainage: give chainage_m, rising upstream, or x and y.")
    along_m = np.append(0, np.hypot(*np.diff(centres_m, axis=0).T).cumsum())
    if found[0][0].bed_m > found[-1][0].bed_m:
        along_m = along_m[-1] - along_m
    return ((replace(one, chainage_m=float(at_m)), rows) for (one, rows), at_m in zip(found, along_m, strict=True))


def _centre_m(points: _Points, section: Section, rows: np.ndarray) -> Floats:
    """Midway between the banks, or else amid the lowest points."""
    inside = np.flatnonzero(section.elevation_m == section.bed_m)[[0, -1]]
    if section.part is not None and len(channel := np.flatnonzero(section.part[:-1] == CHANNEL)):
        inside = np.array([channel[0], channel[-1] + 1])
    return points.ground_m[rows[inside]].mean(axis=0)
