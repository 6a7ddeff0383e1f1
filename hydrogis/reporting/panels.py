"""What the figures are made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

Tables = Mapping[str, pd.DataFrame]
BLUE, RED, GREY, GROUND = "#0b6fd1", "#b3411b", "#8a8a8a", "#5b4327"
STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a station's name stays text
    "font.size": 9,
    "axes.grid": True,
    "grid.alpha": 0.3,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "legend.fontsize": 8,
    "svg.hashsalt": "hydrogis",
}


@dataclass(frozen=True)
class Panel:
    title: str
    draw: Callable[[Axes], None]
    size_in: tuple[float, float] = (2.8, 1.9)  # of its axes, in the report
    names_in: float = 0  # more room on their left


def legend_below(axes: Axes) -> None:
    axes.legend(
        ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False, columnspacing=1, handlelength=1.5
    )
