"""Read the traits of gauged and ungauged basins."""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..progress import log
from ..text import listed
from .tables import read_table


def read_traits(value: Any) -> pd.DataFrame:
    """By station; every other column is a trait."""
    table = read_table(value, "traits", {"station": ("estacion", "crossing id")}, all_figures=True)
    table.require("station")
    names = [column for column in table.frame.columns if column not in ("station", "geometry")]
    if words := [name for name in names if np.isnan(table.read(name)[0]).all()]:
        log.warning(f"{table.name} has no numbers in {listed(words)}, which is left out.")
        names = [name for name in names if name not in words]
    traits = pd.DataFrame({name: table.numbers(name) for name in names}, index=table.texts("station"))
    if not names or traits.index.has_duplicates:
        raise InputError(
            f"{table.name} is no table of traits: give one row for each station, and a column for each trait."
        )
    for index in np.flatnonzero(~(traits > 0).all(axis=1)):
        raise InputError(f"{table.at(index)} has a trait that is empty or not above 0: a power law needs them all.")
    return traits
