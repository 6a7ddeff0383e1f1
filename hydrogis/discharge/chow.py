"""Chow's (1962) method: Q = 0.278 Pe A Z / d, at the storm duration d that makes it largest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..rainfall.basin_rain import Rain
from .excess import excess_rain_mm

Floats = NDArray[np.float64]

PUBLISHED_FIT = (0.08334881, -0.2785835, 0.09239033, 0.7623037, 9.046411e-4)
XALAPA_RATIO = (0, 0.257, 0.386, 0.515, 0.772, 1.029, 1.287, 1.544, 1.801, 2)
XALAPA_Z = (0, 0.155, 0.23, 0.31, 0.45, 0.58, 0.70, 0.82, 0.92, 1)
_SHOWN_RATIOS = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 3, 4])
_LONGEST_STORM_H = 24.0
_ZOOM = np.linspace(0, 1, 81)


def peak_reduction(ratio: ArrayLike, curve: str) -> Floats:
    """Z for a ratio of storm duration to lag. It is 1 from a ratio of 2 on.

    >>> peak_reduction([1.029, 3], "xalapa").tolist()
    [0.58, 1.0]
    """
    ratio = np.asarray(ratio, dtype=float)
    if curve == "xalapa":
        return np.interp(ratio, XALAPA_RATIO, XALAPA_Z)
    return np.where(ratio >= 2, 1.0, np.minimum(np.polyval(PUBLISHED_FIT, ratio), 1.0))


@dataclass(frozen=True)
class Trials:
    """Chow's table: a row for each storm duration."""

    duration_h: Floats
    rain_mm: Floats
    excess_mm: Floats
    z: Floats
    q_m3s: Floats


def chow_table(
    area_km2: float,
    lag_h: float,
    runoff_number: float,
    rain: Rain,
    return_period: float,
    curve: str,
    duration_h: Floats,
) -> Trials:
    rain_mm = rain.rain_mm(return_period, duration_h)
    excess_mm, z = excess_rain_mm(rain_mm, runoff_number), peak_reduction(duration_h / lag_h, curve)
    return Trials(duration_h, rain_mm, excess_mm, z, 0.278 * excess_mm * area_km2 * z / duration_h)


def chow_trials(
    area_km2: float,
    lag_h: float,
    runoff_number: float,
    rain: Rain,
    return_period: float,
    curve: str,
    durations_h: Sequence[float] | None = None,
) -> Trials:
    """The table for ``durations_h``, or else for the critical duration and some others to compare it with."""
    trials = partial(chow_table, area_km2, lag_h, runoff_number, rain, return_period, curve)
    if durations_h:
        return trials(np.unique(durations_h))
    # Q has corners and jumps, at which its maximum often lies, so those are tried as well as a fine grid.
    shortest_h, longest_h = 0.05 * lag_h, max(_LONGEST_STORM_H, 4 * lag_h)
    corners_h = [lag_h * ratio for ratio in XALAPA_RATIO[1:]] + [h for h in rain.limits_h if h <= longest_h]
    coarse = trials(np.union1d(shortest_h * (longest_h / shortest_h) ** _ZOOM, corners_h))
    best = int(coarse.q_m3s.argmax())
    before_h, best_h, after_h = coarse.duration_h.take([best - 1, best, best + 1], mode="clip")
    fine = trials(np.append(best_h, before_h + (after_h - before_h) * _ZOOM))
    critical_h = fine.duration_h[fine.q_m3s.argmax()] if fine.q_m3s.any() else 2 * lag_h
    return trials(np.union1d(lag_h * _SHOWN_RATIOS, [critical_h]))
