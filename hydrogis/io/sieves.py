"""Read sieve analyses."""

from dataclasses import dataclass
from itertools import pairwise
from math import isfinite
from typing import Any

import numpy as np

from ..doubts import Doubts
from ..errors import InputError
from ..hydraulics.sections import Floats
from ..sediment.grading import DIAMETERS, Curve
from ..sediment.grains import CLASSES_MM
from ..text import fold
from .tables import Table, read_table

OPENINGS_MM = (0.001, 2000)
_PAN_ALIASES = ("pan", "charola", "fondo", "bandeja")
_COLUMNS = {
    "sample_id": ("muestra", "sample", "id"),
    "crossing_id": ("cruce", "crossing", "reach id", "tramo"),
    "opening_mm": (
        "sieve mm", "size mm", "d mm", "diameter mm", "abertura", "diametro", "diametro mm", "opening", "sieve size",
    ),
    "passing_percent": (
        "percent passing", "percent finer", "finer percent", "passing", "finer", "% passing", "que pasa", "% que pasa",
        "% pasa", "pasa", "porcentaje que pasa",
    ),
    "retained": (
        "retained g", "retained kg", "retained percent", "mass g", "retenido", "peso retenido", "masa retenida",
        "retenido g", "retenido kg",
    ),
    "thickness_m": ("espesor", "espesor m"),
}  # fmt: skip


@dataclass(frozen=True)
class Sample:
    name: str
    first_row: int
    crossing_id: str | None
    thickness_m: float
    curve: Curve | None
    doubts: Doubts

    @property
    def diameters(self) -> dict[str, float]:
        if not (curve := self.curve):
            return {}
        found = {name: curve.diameter_mm(percent) for name, percent in (DIAMETERS | {"dmax_mm": 100}).items()}
        found |= {"dm_mm": curve.dm_mm, "sigma_g": curve.sigma_g}
        return {name: value for name, value in found.items() if isfinite(value)}


def sieve_table(value: Any, role: str) -> Table:
    return read_table(value, role, _COLUMNS)


def samples_in(table: Table) -> list[Sample]:
    """Several samples that name no crossing are each that of the crossing of their own name."""
    table.require("opening_mm", *["passing_percent"] * ("retained" not in table))
    problems, crossings, rows_of = dict[int, str](), table.texts("crossing_id"), dict[tuple[str, str], list[int]]()
    openings_mm = table.numbers("opening_mm", problems)
    for row, text in enumerate(table.texts("opening_mm")):
        if fold(text) in _PAN_ALIASES:
            openings_mm[row] = 0
            problems.pop(row, None)
        elif not isfinite(openings_mm[row]):
            problems.setdefault(row, f"{table.at(row)} has no opening_mm: give it, or 0 for the pan.")
    amounts = table.numbers("passing_percent" if "passing_percent" in table else "retained", problems)
    thicknesses_m, is_named = (
        table.numbers("thickness_m", problems),
        any(names := table.texts("sample_id")) or any(crossings),
    )
    for row, key in enumerate(zip(names, crossings, strict=True)):
        if (is_named and not any(key)) or (any(names) and not key[0]):
            raise InputError(f"{table.at(row)} names no sample: name it on every row.")
        rows_of.setdefault(key, []).append(row)
    samples = []
    for (name, crossing_id), rows in rows_of.items():
        curve, doubts = None, Doubts()
        try:
            for problem in filter(None, map(problems.get, rows)):
                raise InputError(problem)
            curve, doubts = _curve(table, sorted(rows, key=lambda row: openings_mm[row]), openings_mm, amounts)
        except InputError as error:
            doubts["invalid_input"] = str(error)
        own = crossing_id or (name if len(rows_of) > 1 else None)
        samples.append(
            Sample(
                name or crossing_id or "1",
                table.row_numbers[rows[0]],
                own,
                np.fmax.reduce(thicknesses_m[rows]),
                curve,
                doubts,
            )
        )
    return samples


def _curve(table: Table, rows: list[int], openings_mm: Floats, amounts: Floats) -> tuple[Curve, Doubts]:
    """``rows`` go from the pan up."""
    is_passing = "passing_percent" in table
    rows = [row for row in rows if openings_mm[row] or (isfinite(amounts[row]) and not is_passing)]
    for row in rows:
        if openings_mm[row] and not OPENINGS_MM[0] <= openings_mm[row] <= OPENINGS_MM[1]:
            raise InputError(f"{table.at(row)}: opening_mm is {openings_mm[row]:g}: give 0.001 to 2000, in mm.")
        if is_passing and not 0 <= amounts[row] <= 100:
            raise InputError(f"{table.at(row)}: passing_percent is {amounts[row]:g}: give 0 to 100.")
        if not amounts[row] >= 0:
            raise InputError(f"{table.at(row)}: the weight retained is empty or negative: give it, or 0.")
    for fine, coarse in pairwise(rows):
        if openings_mm[fine] == openings_mm[coarse]:
            raise InputError(
                f"{table.at(coarse)} repeats the sieve of row {table.row_numbers[fine]}: remove one, or name the "
                "samples."
            )
        if is_passing and amounts[fine] > amounts[coarse]:
            raise InputError(
                f"{table.at(fine)}: {amounts[fine]:g} % passes {openings_mm[fine]:g} mm, but only "
                f"{amounts[coarse]:g} % passes {openings_mm[coarse]:g} mm, in row {table.row_numbers[coarse]}: "
                "correct one."
            )
    own, is_sieve = amounts[rows], openings_mm[rows] > 0
    if is_sieve.sum() < 2 or not own.any():
        raise InputError(f"{table.name} has a sample with under two sieves, or no soil: complete it.")
    if is_passing and own[-1] <= 1:
        raise InputError(f"{table.at(rows[-1])}: only {own[-1]:g} passes the largest sieve: give percentages.")
    passing = own if is_passing else 100 * np.append(0, own.cumsum()[:-1]) / own.cumsum()[-1]
    curve, doubts = Curve(openings_mm[rows][is_sieve], passing[is_sieve].round(10)), Doubts()
    if not isfinite(curve.sigma_g) or curve.passing_percent[-1] < 90:
        doubts["curve_incomplete"] = (
            f"The curve runs only from {curve.passing_percent[0]:.0f} to {curve.passing_percent[-1]:.0f} %: the "
            "diameters beyond it are empty, and the mean is uncertain."
        )
    if not is_passing and is_sieve.all():
        doubts["pan_missing"] = (
            "No row is the pan, so nothing was taken to pass the finest sieve: add it, with an opening of 0."
        )
    if curve.openings_mm[-1] < 0.3 and curve.dm_mm < CLASSES_MM["silt"]:
        doubts["unit_in_doubt"] = (
            f"{table.at(rows[-1])}: the largest opening is {curve.openings_mm[-1]:g} mm: check that it is not in "
            "metres."
        )
    return curve, doubts
