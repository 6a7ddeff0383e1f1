"""``hydrogis:stable_channel``."""

from ..hydrogis.declarations.tools import STABLE_CHANNEL
from ..qgis_plugin.algorithm import ToolAlgorithm


class StableChannel(ToolAlgorithm):
    tool = STABLE_CHANNEL
    keywords = "regime, armouring, meander, estabilidad de cauces, acorazamiento"
