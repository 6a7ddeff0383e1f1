"""``hydrogis:grain_size``."""

from ..hydrogis.declarations.tools import GRAIN_SIZE
from ..qgis_plugin.algorithm import ToolAlgorithm


class GrainSize(ToolAlgorithm):
    tool = GRAIN_SIZE
    keywords = "sieve, D50, granulometría, curva granulométrica"
