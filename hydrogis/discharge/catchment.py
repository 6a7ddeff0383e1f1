"""What goes into a discharge method, and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Any

from ..doubts import Doubts
from ..rainfall.gauges import Gauge
from ..stats.records import Floats
from .chow import Trials

Figure = Any  # a number, or for the band a column of trials; the methods broadcast


@dataclass(frozen=True)
class Catchment:
    """What the methods know of a basin. NaN is a value that is missing."""

    area_km2: float
    length_m: float = nan
    slope_ts: float = nan
    runoff_number: Figure = nan
    runoff_coeff: Figure = nan
    tc_h: Figure = nan
    lag_h: Figure = nan
    lc_m: float = nan
    basin_slope: float = nan
    annual_rain_mm: float = nan
    rain10_mm: float = nan
    retardance: float = nan
    gauge_area_km2: float = nan
    gauge: Gauge | None = None  # of floods


@dataclass(frozen=True)
class Variants:
    """The user's choices within the methods."""

    z_curve: str = "chow"
    durations_h: Sequence[float] | None = None
    excess_duration: str = "auto"
    storm_h: float = 24.0
    area_exponent: float = 1.0


@dataclass(frozen=True)
class Peak:
    q_m3s: Figure = nan
    duration_h: Figure = nan
    rain_mm: Figure = nan
    excess_mm: Figure = nan
    time_to_peak_h: Figure = nan
    trials: Trials | None = None
    hydrograph: tuple[Floats, Floats] | None = None  # hours, and discharges
    doubts: Doubts = field(default_factory=Doubts)
    terms: dict[str, float] = field(default_factory=dict)  # of its formula, that no other result shows
