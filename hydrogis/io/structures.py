"""Read a table of piers, abutments, exposed pipes and other structures."""

from collections.abc import Collection
from dataclasses import dataclass
from math import isfinite
from typing import Any

from ..doubts import Doubts
from ..scouring import abutments, piers
from ..text import listed
from .cells import is_yes
from .tables import read_table

_METRES, _FACTOR = (0.001, 1e5, "metres"), (0.01, 20, "as a plain factor")
# The least and the greatest value of each column, and its unit.
LIMITS = {
    **dict.fromkeys(("depth_m", "scoured_depth_m", "drop_m", "opening_m"), (0.001, 200, "metres")),
    **dict.fromkeys(("width_m", "length_m", "radius_m", "contracted_width_m", "offset_m", "first_length_m"), _METRES),
    **dict.fromkeys(("scour_m", "chart_scour_m"), (0, 200, "metres")),
    "pipe_diameter_m": (0.01, 5, "metres"),
    "gap_m": (-50, 50, "metres"),
    "velocity_m_s": (0.001, 30, "m/s"),
    **dict.fromkeys(("q_m3s", "intercepted_q_m3s", "bed_load_m3_s"), (1e-9, 1e6, "m³/s")),
    "skew_deg": (-90, 90, "degrees"),
    "angle_deg": (1, 179, "degrees"),
    "repose_deg": (10, 60, "degrees"),
    "side_slope": (0, 20, "horizontal to one vertical"),
    **dict.fromkeys(("slope", "critical_slope"), (1e-7, 1, "m/m")),
    **dict.fromkeys(("dm_mm", "d85_mm", "d90_mm", "armour_d50_mm", "armour_d95_mm"), (0.05, 3000, "mm")),
    "rock_density_kg_m3": (1100, 4000, "kg/m³"),
    "relative_density": (1.1, 4, "times water's"),
    **dict.fromkeys(("porosity", "cd", "cc"), (0.01, 0.99, "as a fraction")),
    **dict.fromkeys(("csu_k1", "csu_k3", "csu_k4", "laursen_k1", "laursen_k2", "laursen_k3", "abutment_k1"), _FACTOR),
    **dict.fromkeys(("yaroslavtziev_kf", "yaroslavtziev_c", "hec23_k", "void_ratio"), _FACTOR),
    **dict.fromkeys(("chart_st_over_b1", "chart_s_over_d", "chart_lambda"), _FACTOR),
}
_COLUMNS = {
    "structure_id": ("id", "name", "nombre", "estructura"),
    "crossing_id": ("cruce",),
    "kind": ("type", "tipo"),
    "shape": ("forma",),
    **dict.fromkeys(("facing", *LIMITS), ()),
}


@dataclass(frozen=True)
class Structure:
    name: str
    crossing_id: str | None
    kind: str
    given: dict[str, Any]  # the cells that are not empty
    doubts: Doubts


def read_structures(value: Any, kinds: Collection[str]) -> list[Structure]:
    table, problems = read_table(value, "structures", _COLUMNS), dict[int, str]()
    table.require("kind")
    figures = table.within({column: own for column, own in LIMITS.items() if column in table}, problems)
    found = []
    texts = zip(
        *map(table.texts, ("structure_id", "crossing_id", "facing")),
        table.codes("kind", kinds),
        table.codes("shape", piers.SHAPES | abutments.SHAPES),
        strict=True,
    )
    for index, (name, crossing_id, facing, kind, shape) in enumerate(texts):
        if kind not in kinds:
            problems[index] = f"{table.at(index)}: kind is “{kind}”: give one of {listed(kinds, 12)}."
        given = {column: float(numbers[index]) for column, numbers in figures.items() if isfinite(numbers[index])}
        words = {"kind": kind, "facing": is_yes(facing), "shape": shape or None}
        doubts = Doubts(invalid_input=problems[index]) if index in problems else Doubts()
        found.append(Structure(name or str(index + 1), crossing_id or None, kind, given | words, doubts))
    return found
