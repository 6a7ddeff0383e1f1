"""``hydrogis:sediment_transport``."""

from ..hydrogis.declarations.tools import SEDIMENT_TRANSPORT
from ..qgis_plugin.algorithm import ToolAlgorithm


class SedimentTransport(ToolAlgorithm):
    tool = SEDIMENT_TRANSPORT
    keywords = "bed load, gravel, arrastre, materiales pétreos"
