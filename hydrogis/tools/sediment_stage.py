"""The stage of a study that adds the sediment, and widens the stretch of each burial."""

import numpy as np
import shapely

from ..io.reaches import read_grains
from .carrying import doubts_of, with_status
from .rivers import Sources
from .running import Layers, Options
from .sediment_transport import transport_layers
from .stable_channel import stability_layers
from .studied_rivers import read_study

_HELD = ["from_station_m", "to_station_m", "held_length_m"]
_OF_BURIAL = {"channel_may_widen", "bed_may_degrade", "formative_assumed"}


def sediment_layers(study: Layers, options: Options) -> Layers:
    sources = Sources(read_study(study), read_grains(options.bed), {}, options.grain_density_kg_m3)
    layers = Layers(
        **transport_layers(sources, {}, options.porosity), **stability_layers(sources, options.stable_width)
    )
    burial, stable = study["burial"].copy(), layers.channel_stability.set_axis(study["burial"].index)
    wider = (stable["widening_m"] > 0) & burial["from_station_m"].notna()
    for at in burial.index[wider & burial.geometry.notna()]:
        (start, end), (from_m, to_m) = shapely.get_coordinates(burial.geometry[at]), burial.loc[at, _HELD[:2]]
        shares = (stable.loc[at, _HELD[:2]].to_numpy(float) - from_m) / (to_m - from_m)
        burial.loc[at, "geometry"] = shapely.linestrings(start + np.outer(shares, end - start))
    burial.loc[wider, _HELD] = stable.loc[wider, _HELD]
    pairs = zip(doubts_of(burial), doubts_of(stable), strict=True)
    layers["burial"] = with_status(burial, [own + more.only(_OF_BURIAL) for own, more in pairs])
    return layers
