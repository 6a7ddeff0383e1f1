"""``hydrogis:report``."""

from qgis.core import QgsProcessingContext, QgsProcessingFeedback, QgsProcessingParameterFileDestination

from ..hydrogis.declarations.tools import REPORT
from ..qgis_plugin.algorithm import ToolAlgorithm, Values
from ..qgis_plugin.parameters import REPORT_KINDS
from ..qgis_plugin.resources import tr


class Report(ToolAlgorithm):
    tool = REPORT
    keywords = "HTML, Word, Excel, DXF, memoria de cálculo, informe"

    def add_outputs(self) -> None:
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", tr("Report"), REPORT_KINDS))

    def perform(self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        [path] = self.run_core(parameters, context, feedback)["files"]["report"]
        return {"OUTPUT": path}
