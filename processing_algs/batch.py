"""``hydrogis:batch``."""

from ..hydrogis.declarations.tools import BATCH
from ..qgis_plugin.algorithm import ToolAlgorithm


class Batch(ToolAlgorithm):
    tool = BATCH
    keywords = "network, routes, cluster, Dask, lote, red de ductos"
