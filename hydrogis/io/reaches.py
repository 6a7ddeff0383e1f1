"""Read what is known of each reach's flow and grains, and its hydrograph."""

from dataclasses import dataclass
from itertools import pairwise
from math import isfinite
from typing import Any

import numpy as np

from ..doubts import Doubts
from ..errors import InputError
from ..hydraulics.sections import Floats
from ..sediment.grading import DIAMETERS
from .beds import BED_COLUMNS, bed_source, sieved
from .floods import EVERY
from .tables import Limits, Table, read_table

_METRES, _FLOW, _FACTOR = (0.001, 1e5, "metres"), (1e-6, 1e6, "m³/s"), (0.01, 30, "as a plain factor")
_GRAINS = {**dict.fromkeys((*DIAMETERS, "dm_mm"), (0.001, 4000, "mm")), "sigma_g": (1, 30, _FACTOR[2])}
LIMITS = {
    **dict.fromkeys(("depth_m", "max_depth_m", "hydraulic_radius_m", "canal_depth_m"), (0.001, 200, "metres")),
    **dict.fromkeys(("width_m", "bottom_width_m", "bend_radius_m", "sample_height_m"), _METRES),
    "velocity_m_s": (0.001, 30, "m/s"),
    "slope": (1e-7, 0.5, "m/m"),
    "manning_n": (0.008, 1, _FACTOR[2]),
    **dict.fromkeys(("q_m3s", "mean_q_m3s", "q2_m3s"), _FLOW),
    **dict.fromkeys(("bed_load_m3_s", "total_load_m3_s"), (1e-9, 1e3, "m³/s")),
    **_GRAINS,
    **dict.fromkeys(("suspended_mm", "roughness_mm"), (0.001, 4000, "mm")),
    "grain_density_kg_m3": (1100, 5000, "kg/m³"),
    "viscosity_m2_s": (3e-7, 1e-4, "m²/s"),
    "concentration_kg_m3": (0, 1600, "kg/m³"),
    **dict.fromkeys(("bagnold_eb", "bagnold_tan_alpha", "bank_k", "blench_fs", "altunin_a", "keulegan_c"), _FACTOR),
    **dict.fromkeys(("bed_shear_factor", "side_shear_factor"), _FACTOR),
    "sinuosity": (1, 10, _FACTOR[2]),
    "armour_percent": (50, 99.9, "%"),
    "fines_percent": (1, 100, "%"),
    "side_slope": (0, 20, "horizontal to one vertical"),
    "repose_deg": (10, 60, "degrees"),
}
_LAWS = ("lognormal", "logarithmic")
_ID_COLUMNS = {"reach_id": ("crossing id", "tramo", "cruce", "reach", "id", "name", "nombre")}
_ALIASES = {"slope": ("pendiente",), "width_m": ("ancho",), "velocity_m_s": ("velocidad",), "q_m3s": ("gasto",)}
_ALIASES |= {"distribution": ("distribucion",)}
_BED_COLUMNS = {
    "crossing_id": ("cruce", "crossing", "reach id", "tramo"),
    **dict.fromkeys(_GRAINS, ()),
    **{name: BED_COLUMNS[name] for name in ("dm_mm", "dry_density_t_m3", "rock", "thickness_m")},
    "distribution": _ALIASES["distribution"],
}


@dataclass(frozen=True)
class Given:
    where: str  # the row, for a message
    figures: dict[str, float]  # those that are not empty
    doubts: Doubts


def read_reaches(value: Any, may_serve_all: bool) -> dict[str, Given]:
    """With ``may_serve_all``, the row of *, or a lone one with no id, is that of every crossing."""
    table = read_table(value, "reaches", {**_ID_COLUMNS, **dict.fromkeys(LIMITS, ()), **_ALIASES})
    found: dict[str, Given] = {}
    for row, (name, given) in enumerate(zip(table.texts("reach_id"), _rows(table, LIMITS), strict=True)):
        name = EVERY if may_serve_all and (name == "*" or (not name and len(table) == 1)) else name or str(row + 1)
        if found.setdefault(name, given) is not given:
            raise InputError(f"{given.where} repeats the reach {name}: give each its own reach_id.")
    return found


def read_grains(value: Any) -> dict[str, Given]:
    """The top layer of each crossing's bed, from sieve analyses or from a table of diameters."""
    table = read_table(value := bed_source(value), "bed", _BED_COLUMNS)
    if samples := sieved(value, table):
        pairs = [(one.crossing_id or EVERY, Given(table.name, one.diameters, one.doubts)) for one in samples]
    else:
        pairs = list(zip(table.texts("crossing_id"), _rows(table, _GRAINS), strict=True))
        thicknesses_m, above = table.numbers("thickness_m", {}), dict[str, int]()
        for row, (name, _) in enumerate(pairs):
            if not isfinite(thicknesses_m[top := above.setdefault(name, row)]) and top < row:
                raise InputError(f"{table.at(row)} lies under a layer with no thickness_m: give that one.")
    return {EVERY if name == "*" else name: given for name, given in reversed(pairs)}


def _rows(table: Table, limits: Limits) -> list[Given]:
    problems = dict[int, str]()
    figures = table.within({column: own for column, own in limits.items() if column in table}, problems)
    rows = []
    for row, law in enumerate(table.codes("distribution", _LAWS)):
        own = {column: float(numbers[row]) for column, numbers in figures.items() if isfinite(numbers[row])}
        own |= {"is_logarithmic": 1.0} if law == "logarithmic" else {}
        if law not in ("", *_LAWS):
            problems[row] = f"{table.at(row)}: distribution is “{law}”: give lognormal or logarithmic."
        if problem := problems.get(row) or _fault(own, table.at(row)):
            rows.append(Given(table.at(row), {}, Doubts(invalid_input=problem)))
        else:
            rows.append(Given(table.at(row), own, Doubts()))
    return rows


def _fault(own: dict[str, float], where: str) -> str | None:
    for fine, coarse in pairwise([name for name in DIAMETERS if name in own]):
        if not own[fine] <= own[coarse] <= 500 * own[fine]:
            return (
                f"{where}: {fine} is {own[fine]:g} and {coarse} is {own[coarse]:g}: give both in mm, the first the "
                "finer."
            )
    if "dm_mm" in own and not 0.2 <= own["dm_mm"] / own.get("d50_mm", own["dm_mm"]) <= 500:
        return f"{where}: dm_mm is {own['dm_mm']:g} and d50_mm is {own['d50_mm']:g}: give both in mm."
    for name in own.keys() & {"d50_mm", "dm_mm"}:
        if own[name] > 1000 * own.get("depth_m", np.inf):
            return f"{where}: {name} is {own[name]:g}, which is more than the depth: give it in mm."
    return None


def read_hydrographs(value: Any) -> dict[str, tuple[Floats, Floats]]:
    """Hours and discharges. Rows that name no reach serve every one."""
    table = read_table(value, "hydrographs", {**_ID_COLUMNS, "time_h": ("hours", "horas"), "q_m3s": ("gasto", "q")})
    table.require("time_h", "q_m3s")
    times_h, flows_m3s, rows_of = table.numbers("time_h"), table.numbers("q_m3s"), dict[str, list[int]]()
    is_named = any(names := table.texts("reach_id"))
    for row, name in enumerate(names):
        if is_named and not name:
            raise InputError(f"{table.at(row)} has no reach_id: name its reach on every row.")
        rows = rows_of.setdefault(EVERY if name == "*" else name, [])
        if not (isfinite(times_h[row]) and 0 <= flows_m3s[row] <= _FLOW[1]):
            raise InputError(f"{table.at(row)} is out of range: give time_h in hours, and q_m3s in m³/s.")
        if rows and times_h[row] <= times_h[rows[-1]]:
            raise InputError(f"{table.at(row)} goes back in time: give one hydrograph for each reach, in order.")
        rows.append(row)
    for rows in rows_of.values():
        if len(rows) < 2:
            raise InputError(f"{table.at(rows[0])} is a hydrograph of one point: give at least two.")
    return {name: (times_h[rows], flows_m3s[rows]) for name, rows in rows_of.items()}
