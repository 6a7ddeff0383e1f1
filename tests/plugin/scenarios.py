"""Run by QGIS's own Python, in the folder of inputs that ``test_in_qgis`` wrote: ``scenarios.py NAME FOLDER``."""

import os
import runpy
import sys
from contextlib import contextmanager
from math import isclose
from pathlib import Path

import qgis.utils
from osgeo import gdal
from qgis import core
from qgis.PyQt.QtCore import QEventLoop, QSettings, QTimer
from qgis.PyQt.QtWidgets import QTableWidget

PROFILE = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"]) / "profiles" / "default"
core.QgsApplication.setOrganizationName("QGIS")
core.QgsApplication.setApplicationName("QGIS3")
QSettings.setDefaultFormat(QSettings.IniFormat)
QSettings.setPath(QSettings.IniFormat, QSettings.UserScope, str(PROFILE))
application = core.QgsApplication([], True, str(PROFILE))
application.initQgis()
sys.path += [f"{application.pkgDataPath()}/python", f"{application.pkgDataPath()}/python/plugins"]

import processing  # noqa: E402 - QGIS has to start first
from processing.core.Processing import Processing  # noqa: E402

PROJECT, TEMPORARY = core.QgsProject.instance(), "TEMPORARY_OUTPUT"
CELL_KM2 = (30 / 0.9996) ** 2 / 1e6
COVER = {"LAND_USE": "cover.gpkg", "SOIL": "cover.gpkg", "IDF": "idf.csv"}


class Feedback(core.QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.percents = [], []
        self.progressChanged.connect(self.percents.append)

    def pushWarning(self, text):
        self.warnings.append(text)


def algorithm(name):
    return application.processingRegistry().createAlgorithmById(f"hydrogis:{name}")


def run(name, feedback=None, **parameters):
    undrawn = {"REPORT": "none", "FIGURE": "none"} if name == "study" else {}  # drawing takes most of a study's time
    return processing.run(f"hydrogis:{name}", {"OUTPUT": TEMPORARY, **undrawn, **parameters}, feedback=feedback)


def column(uri, field):
    layer = core.QgsVectorLayer(uri)
    assert layer.isValid(), uri
    return [feature[field] for feature in layer.getFeatures()]


def rows_drained(crossings, dem="dem.tif", **parameters):
    """By id, how many of the valley's rows each basin holds."""
    uri = run("delineate", DEM=dem, CROSSINGS=crossings, **parameters)["OUTPUT_BASINS"]
    return dict(
        zip(column(uri, "crossing_id"), (round(km2 / CELL_KM2 / 21) for km2 in column(uri, "area_km2")), strict=True)
    )


def loaded(path):
    return PROJECT.addMapLayer(core.QgsVectorLayer(str(Path(path).resolve()), "mine"))


def children():
    return [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]


@contextmanager
def refused(words):
    try:
        yield
    except core.QgsProcessingException as error:
        assert words in str(error) and "Traceback" not in str(error), error
    else:
        raise AssertionError(f"not refused: {words}")


def install_from_zip(path):
    from pyplugin_installer.unzip import unzip

    (PROFILE / "python" / "plugins").mkdir(parents=True)
    unzip(path, str(PROFILE / "python" / "plugins"))
    start_plugin()
    QSettings().setValue("PythonPlugins/hydrogis", True)
    QSettings().sync()


def start_plugin():
    folder = str(PROFILE / "python" / "plugins")
    sys.path.insert(0, folder)
    qgis.utils.plugin_paths = [folder]
    qgis.utils.updateAvailablePlugins()
    Processing.initialize()
    assert qgis.utils.loadPlugin("hydrogis") and qgis.utils.startProcessingPlugin("hydrogis")


def check_the_provider_has_groups_help_and_icons_and_unloads():
    registry = application.processingRegistry()
    found = registry.providerById("hydrogis").algorithms()
    assert {one.name() for one in found} == {
        "study",
        "report",
        "find_crossings",
        "delineate",
        "runoff_number",
        "design_discharge",
        "annual_maxima",
        "test_records",
        "frequency",
        "regionalize",
        "fit_idf",
        "cut_sections",
        "water_profile",
        "scour",
        "local_scour",
        "protection",
        "export_tables",
        "setup",
    }
    assert all(one.group() and one.shortHelpString() and not one.icon().pixmap(16).isNull() for one in found)
    assert not {"numba", "rasterio", "pyproj", "geopandas"} & set(sys.modules)
    assert Path(run("export_tables")["OUTPUT"], "inegi.csv").exists()
    assert qgis.utils.unloadPlugin("hydrogis") and not registry.providerById("hydrogis")


def check_a_study_reports_progress_and_loads_styled_and_labelled():
    feedback, parameters = Feedback(), {"DEM": "dem.tif", "ROUTE": "routes.gpkg", **COVER, "OUTPUT": TEMPORARY}
    root, bridge = PROJECT.layerTreeRoot(), PROJECT.layerTreeRegistryBridge()
    # The layer panel moves the point where layers are added into a group, once that holds the selection.
    follow = root.removedChildren.connect(lambda *_: bridge.setLayerInsertionPoint(root.findGroups()[0], 0))
    processing.runAndLoadResults("hydrogis:study", parameters, feedback=feedback)
    root.removedChildren.disconnect(follow)
    bridge.setLayerInsertionPoint(root, 0)
    [group] = root.children()
    names = [group.name(), *(node.layer().name() for node in group.children())]
    assert names == ["Whole study", "Crossings", "Route", "Flood outline", "Main channels", "Basins", "Discharges"], (
        names
    )
    assert len(set(feedback.percents)) > 4 and "The route is in 2 parts" in feedback.warnings[0]
    crossings, basins = (PROJECT.mapLayersByName(name)[0] for name in ("Crossings", "Basins"))
    assert [category.value() for category in crossings.renderer().categories()] == ["ok", "check", "failed"]
    for layer, start, end in ((crossings, "C-001\n", " m³/s"), (basins, "1.34 km²", "\nN 83")):
        context = layer.createExpressionContext()
        context.setFeature(next(layer.getFeatures()))
        label = core.QgsExpression(layer.labeling().settings().fieldName).evaluate(context)
        assert layer.labelsEnabled() and label.startswith(start) and label.endswith(end), label


def check_the_geopackage_holds_styles_and_aliases_and_spares_the_users():
    files = {
        "DEM": "dem.tif",
        "ROUTE": "routes.gpkg",
        **COVER,
        "OUTPUT": str(Path("s.gpkg").resolve()),
        "REPORT": "none",
    }
    result = run("study", **files)
    basins, table = (core.QgsVectorLayer(result[f"OUTPUT_{name}"]) for name in ("BASINS", "DISCHARGES"))
    colours = [one.symbol().color().name() for one in basins.renderer().categories()]
    assert colours == ["#1a9850", "#fdae32", "#d7191c"] and basins.renderer().orderByEnabled()
    assert (
        basins.fields().field("area_km2").alias() == "Area (km²)"
        and table.fields().field("q_m3s").alias() == "Discharge (m³/s)"
    )
    basins.setRenderer(core.QgsSingleSymbolRenderer(core.QgsFillSymbol.createSimple({})))
    basins.saveStyleToDatabase("mine", "", True, "")
    assert "REPORT" not in run("study", **files)
    again = core.QgsVectorLayer(result["OUTPUT_BASINS"])  # which owns its renderer
    assert again.isValid() and again.renderer().type() == "singleSymbol", again.listStylesInDatabase()


def check_a_study_of_unsaved_layers_can_be_reported_and_repeated():
    layer = loaded("points.gpkg")
    layer.setSubsetString("name = 'b'")
    first = run("study", DEM="dem.tif", CROSSINGS=layer, **COVER, REPORT=None, OUTPUT=str(Path("out/s.gpkg").resolve()))
    assert "Crossing P2" in Path(first["REPORT"]).read_text("utf-8")
    again = run("study", PROJECT="out/s.toml", REPORT="none")
    assert column(again["OUTPUT_DISCHARGES"], "q_m3s") == column(first["OUTPUT_DISCHARGES"], "q_m3s")
    word = run("report", STUDY=first["OUTPUT"], OUTPUT="memoria.docx", CLIENT="Ñ")
    assert Path(word["OUTPUT"]).read_bytes().startswith(b"PK")
    assert run("report", STUDY=first["OUTPUT"], SUMMARY_ONLY=True)["OUTPUT"].endswith(".html")


def check_a_spanish_qgis_gets_spanish():
    QSettings().setValue("locale/overrideFlag", True)
    QSettings().setValue("locale/userLocale", "es_MX")
    try:
        application.processingRegistry().providerById("hydrogis").refreshAlgorithms()
        study, feedback = algorithm("study"), Feedback()
        assert (study.displayName(), study.group(), study.groupId()) == ("Estudio completo", "Estudio", "study")
        assert (
            study.parameterDefinition("COVER_M").description() == "Colchón (m)" and "trazo" in study.shortHelpString()
        )
        assert study.parameterDefinition("CONDITION").options() == ["mala", "regular", "buena"]
        parameters = {"DEM": "dem.tif", "ROUTE": "routes.gpkg", **COVER, "CONDITION": "poor", "OUTPUT": TEMPORARY}
        result = processing.runAndLoadResults(study, parameters | {"DISCHARGES_ONLY": True}, feedback=feedback)
        crossings = PROJECT.mapLayersByName("Cruces")[0]
        assert crossings.fields().field("design_q_m3s").alias() == "Gasto de diseño (m³/s)"
        assert (
            next(crossings.getFeatures())["runoff_number"] == 88 and "El trazo tiene 2 partes" in feedback.warnings[0]
        )
        assert "Memoria de cálculo" in Path(result["REPORT"]).read_text("utf-8")
        with refused("no tiene la columna"):
            run("design_discharge", BASINS="idf.csv", IDF="idf.csv")
    finally:
        QSettings().remove("locale")
        QSettings().sync()


def check_a_second_run_replaces_results_that_are_open():
    output = str(Path("out.gpkg").resolve())
    layer = PROJECT.addMapLayer(
        core.QgsVectorLayer(run("delineate", DEM="dem.tif", CROSSINGS="points.gpkg", OUTPUT=output)["OUTPUT_BASINS"])
    )
    assert len(list(layer.getFeatures())) == 3
    Path("one.csv").write_text("x,y\n499445,2157585\n")
    assert rows_drained("one.csv", OUTPUT=output) == {"1": 71}
    layer.reload()
    assert len(list(layer.getFeatures())) == 1


def check_selections_filters_and_unsaved_edits_count():
    layer = loaded("points.gpkg")
    layer.selectByExpression("name != 'a'")
    assert rows_drained(core.QgsProcessingFeatureSourceDefinition(layer.id(), True)) == {"P2": 51, "P3": 71}
    layer.setSubsetString("name = 'a'")
    assert rows_drained(layer, ID_FIELD="name") == {"a": 101}
    layer.setSubsetString("")
    layer.startEditing()
    layer.translateFeature(2, 0, 300)
    assert rows_drained(layer.source()) == {"P1": 101, "P2": 41, "P3": 71}


def check_files_by_layer_and_the_fid_as_id():
    assert (
        rows_drained("points.gpkg:points")
        == rows_drained("points.gpkg|layername=points")
        == {"P1": 101, "P2": 51, "P3": 71}
    )
    assert rows_drained(loaded("points.gpkg"), ID_FIELD="fid") == {"1": 101, "2": 51, "3": 71}


def check_memory_layers_with_nulls_and_their_names_in_errors():
    layer = core.QgsVectorLayer(
        "Point?crs=EPSG:32614&field=crossing_id:string&field=runoff_number:double", "Cruces ñ", "memory"
    )
    for attributes in (["Peñón", core.NULL], ["=1+1", 70.0]):
        feature = core.QgsFeature(layer.fields())
        feature.setAttributes(attributes)
        feature.setGeometry(core.QgsGeometry.fromWkt("POINT (499445 2157585)"))
        layer.dataProvider().addFeature(feature)
    cover = core.QgsVectorLayer("cover.gpkg").materialize(core.QgsFeatureRequest())
    uri = run("study", DEM="dem.tif", CROSSINGS=layer, LAND_USE=cover, SOIL=cover, SOIL_FIELD="hsg")["OUTPUT_CROSSINGS"]
    assert (column(uri, "crossing_id"), column(uri, "runoff_number")) == (["Peñón", "=1+1"], [83, 70])
    with refused("Layer “Cruces ñ” holds Point"):
        run("find_crossings", DEM="dem.tif", ROUTE=layer)


def check_a_crs_or_nodata_set_in_qgis_counts():
    dem, points = core.QgsRasterLayer(str(Path("dem.tif").resolve())), loaded("points.gpkg")
    for layer in (dem, points):
        layer.setCrs(core.QgsCoordinateReferenceSystem("EPSG:32615"))
    assert rows_drained(points, dem) == {"P1": 101, "P2": 51, "P3": 71}
    assert rows_drained(points) == {}
    dem.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(0, 452)])
    assert (found := rows_drained(points, dem)) == {"P2": 51, "P3": 71}, found


def check_tiles_and_a_crs_to_assume_are_passed_on():
    Path("bare.csv").write_text("Cruce;Área (km²);tc (h);N\nA;1.250;3;80", "utf-8")
    result = run("design_discharge", BASINS="bare.csv", IDF="idf.csv", DECIMAL_MARK="comma")
    assert set(column(result["OUTPUT_DISCHARGES"], "area_km2")) == {1250}
    whole = run("find_crossings", DEM="dem.tif", ROUTE="routes.gpkg")
    for name, row in (("north.tif", 0), ("south.tif", 60)):
        tile = gdal.Translate(name, "dem.tif", srcWin=[0, row, 105, 60])
        tile.SetProjection("")
        del tile
    tiled = run("find_crossings", DEM=["north.tif", "south.tif"], ROUTE="routes.gpkg", ASSUME_CRS="EPSG:32614")
    assert column(tiled["OUTPUT_CROSSINGS"], "area_km2") == column(whole["OUTPUT_CROSSINGS"], "area_km2")


def check_the_variables_of_qgis_do_not_reach_the_worker():
    os.environ.update(PYTHONHOME="/usr", PYTHONPATH="/usr/lib/python3/dist-packages", PROJ_LIB="/usr/share/proj")
    try:
        assert column(run("delineate", DEM="dem.tif", CROSSINGS="points.gpkg")["OUTPUT_BASINS"], "area_km2")[0] > 1
    finally:
        for name in ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB"):
            del os.environ[name]


def check_a_tables_crs_is_passed_on():
    Path("degrees.csv").write_text("x,y\n-99.00529,19.51285\n")
    assert list(rows_drained("degrees.csv", CRS=core.QgsCoordinateReferenceSystem("EPSG:4326"))) == ["1"]


def check_bad_values_are_refused_not_taken_for_the_default():
    files = {"DEM": "dem.tif", "CROSSINGS": "points.gpkg"}
    for change, words in (
        ({"ENGINE": 7}, "choose from fast, pysheds"),
        ({"SNAP_M": "far"}, "give a number"),
        ({"CRS": "nowhere"}, "no known CRS"),
        ({"DEM": None}, "(DEM) is missing"),
        ({"DEM": "lost.tif"}, "lost.tif cannot be used"),
    ):
        with refused(words):
            run("delineate", **files | change)


def check_cancel_ends_the_worker_and_writes_nothing():
    feedback = Feedback()
    feedback.progressChanged.connect(feedback.cancel)
    assert run("study", feedback, DEM="dem.tif", ROUTE="routes.gpkg", ENGINE="pysheds", OUTPUT="out.gpkg") == {}
    assert feedback.percents and not children() and not list(Path().glob("out*")) + list(Path().glob(".hydrogis*"))


def check_a_killed_worker_is_an_error():
    feedback = Feedback()
    feedback.progressChanged.connect(lambda _: [os.kill(int(pid), 9) for pid in children()])
    with refused("HydroGIS stopped with status -9"):
        run("delineate", feedback, DEM="dem.tif", CROSSINGS="points.gpkg")


def check_an_interpreter_that_does_not_work_is_passed_over():
    feedback = Feedback()
    QSettings().setValue("Processing/Configuration/HYDROGIS_PYTHON", sys.executable)
    try:
        assert Path(run("export_tables", feedback)["OUTPUT"]).exists()
    finally:
        QSettings().remove("Processing/Configuration/HYDROGIS_PYTHON")
        QSettings().sync()
    assert "it lacks" in feedback.warnings[0] and "pysheds" in feedback.warnings[0]


def check_a_set_up_that_fails_or_is_cancelled_leaves_no_environment():
    with refused("it cannot be started"):
        processing.run("hydrogis:setup", {"PYTHON": "idf.csv"})
    os.environ["PIP_NO_INDEX"] = "1"
    with refused("setup.log"):
        processing.run("hydrogis:setup", {})
    assert "hatchling" in (PROFILE / "hydrogis" / "setup.log").read_text()
    feedback = Feedback()
    feedback.progressChanged.connect(lambda percent: percent and feedback.cancel())
    assert processing.run("hydrogis:setup", {}, feedback=feedback) == {}
    assert not list(PROFILE.glob("hydrogis/env-*")) and not children()


def check_a_model_chains_the_tools():
    model, source = core.QgsProcessingModelAlgorithm("chain"), core.QgsProcessingModelChildParameterSource
    steps = {
        "find_crossings": {"DEM": "dem.tif", "ROUTE": "routes.gpkg"},
        "delineate": {"DEM": "dem.tif", "CROSSINGS": ("find_crossings", "OUTPUT_CROSSINGS")},
        "runoff_number": {"BASINS": ("delineate", "OUTPUT_BASINS"), "LAND_USE": "cover.gpkg", "SOIL": "cover.gpkg"},
        "design_discharge": {"BASINS": ("runoff_number", "OUTPUT_BASINS"), "IDF": "idf.csv", "OUTPUT": "q.gpkg"},
    }
    for name, values in steps.items():
        step = core.QgsProcessingModelChildAlgorithm(f"hydrogis:{name}")
        step.setChildId(name)
        for key, value in values.items():
            step.addParameterSources(
                key, [source.fromChildOutput(*value) if isinstance(value, tuple) else source.fromStaticValue(value)]
            )
        model.addChildAlgorithm(step)
    last, output = model.childAlgorithm("design_discharge"), core.QgsProcessingModelOutput("result")
    output.setChildOutputName("OUTPUT")
    last.setModelOutputs({"result": output})
    model.updateDestinationParameters()
    processing.run(model, {"design_discharge:result": "q.gpkg"})
    study = run("study", DEM="dem.tif", ROUTE="routes.gpkg", **COVER)["OUTPUT_DISCHARGES"]
    pairs = list(zip(column("q.gpkg|layername=discharges", "q_m3s"), column(study, "q_m3s"), strict=True))
    assert len(pairs) == 60 and all(isclose(*pair) for pair in pairs)


def check_station_files_go_through_every_tool_of_rain():
    files = sorted(map(str, (PROFILE / "python/plugins/hydrogis/sample_data/jacksboro/stations").iterdir()))
    maxima = run("annual_maxima", STATIONS=files, FIXED_INTERVAL=True)["OUTPUT_MAXIMA"]
    assert set(column(maxima, "factor")) == {1.13}
    for name, options in (("test_records", {}), ("regionalize", {}), ("fit_idf", {"CONVECTIVITY": 0.4})):
        result = run(name, RECORDS=maxima, FIGURE=TEMPORARY, **options)
        assert Path(result["OUTPUT_FIGURE"]).read_bytes().startswith(b"\x89PNG")
    parameters = {"RECORDS": maxima, "DISTRIBUTION": [5], "FIT": "moments", "OUTPUT": TEMPORARY}
    rain = processing.runAndLoadResults("hydrogis:frequency", parameters)["OUTPUT_QUANTILES"]
    assert PROJECT.mapLayersByName("Stations")[0].labelsEnabled() and set(column(rain, "distribution")) == {"gumbel"}
    study = {"DEM": "dem.tif", "ROUTE": "routes.gpkg", **COVER, "IDF": None, "AREAL_RAIN": "mean"}
    by_table = run("study", **study, RAIN=rain)["OUTPUT_CROSSINGS"]
    by_records = run("study", **study, STATIONS=[maxima], DISTRIBUTION="gumbel", FIT="moments")["OUTPUT_CROSSINGS"]
    assert isclose(column(by_table, "design_q_m3s")[0], column(by_records, "design_q_m3s")[0])


def check_a_discharge_goes_on_to_a_burial_depth():
    Path("bed.csv").write_text("dm_mm\n5\n")
    cut = run("cut_sections", DEM="dem.tif", CROSSINGS="points.gpkg", DISCHARGE=40, HEC_RAS="reach.g01")
    sections = PROJECT.addMapLayer(core.QgsVectorLayer(cut["OUTPUT_SECTIONS"]))
    levels = [
        column(run("water_profile", SECTIONS=source, **flow)["OUTPUT_PROFILE"], "water_level_m")
        for source, flow in ((sections, {"Q_M3S": 40}), (cut["HEC_RAS"], {"DISCHARGE": "40"}))
    ]
    assert len(levels[0]) == 27 and all(abs(one - other) < 0.01 for one, other in zip(*levels, strict=True))
    parameters = {"SECTIONS": sections, "DISCHARGE": 40, "BED": "bed.csv", "COVER_M": 1.5, "FIGURE": TEMPORARY}
    result = processing.runAndLoadResults("hydrogis:scour", {**parameters, "OUTPUT": TEMPORARY})
    burial = PROJECT.mapLayersByName("Burial depth")[0]
    row, context = next(burial.getFeatures()), core.QgsExpressionContext()
    context.setFeature(row)
    label = core.QgsExpression(burial.labeling().settings().fieldName).evaluate(context)
    assert label == f"P1\n{row['scour_m'] + 1.5:.2f} m deep (screening)"
    assert PROJECT.mapLayersByName("Flood outline") and Path(result["OUTPUT_FIGURE"]).is_file()
    Path("piers.csv").write_text(
        "kind,shape,width_m,depth_m,velocity_m_s,rock_density_kg_m3\npier,round,1,2.18,4.294,2122\n"
    )
    assert column(run("local_scour", STRUCTURES="piers.csv")["OUTPUT_LOCAL_SCOUR"], "method")[0] == "csu"
    assert isclose(
        column(run("protection", STRUCTURES="piers.csv")["OUTPUT_PROTECTION"], "stone_m")[0], 0.466, rel_tol=1e-3
    )


def check_the_example_runs_many_routes():
    study_routes = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "examples" / "many_routes.py"))[
        "study_routes"
    ]
    written = study_routes(loaded("routes.gpkg"), "name", "results", DEM="dem.tif", **COVER)
    assert {name: len(column(f"{path}|layername=basins", "design_q_m3s")) for name, path in written.items()} == {
        "A/1": 2,
        "B": 3,
    }


def check_the_dialog_runs_a_project_file_off_the_main_thread():
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    Path("study.toml").write_text(
        "dem='dem.tif'\nroute='routes.gpkg'\nland_use='cover.gpkg'\nsoil='cover.gpkg'\nidf='idf.csv'\ncondition='poor'\nreturn_periods=[5]\n"
    )
    dialog, loop = AlgorithmDialog(algorithm("study")), QEventLoop()
    dialog.setParameters({"PROJECT": str(Path("study.toml").resolve())})
    dialog.algorithmFinished.connect(loop.quit)
    QTimer.singleShot(120_000, loop.quit)
    dialog.runAlgorithm()
    loop.exec()
    crossing = next(PROJECT.mapLayersByName("Crossings")[0].getFeatures())
    assert (crossing["runoff_number"], crossing["return_period"]) == (88, 5)
    from processing.core.ProcessingResults import resultsList

    assert sorted(Path(one.filename).suffix for one in resultsList.getResults()) == [".html", ".png"]


def check_batch_mode():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    dialog = BatchAlgorithmDialog(algorithm("find_crossings"))
    panel, table = dialog.mainWidget(), dialog.findChild(QTableWidget)
    panel.addRow()
    for row, least_km2 in enumerate((0.25, 1.5)):
        values = {
            "DEM": str(Path("dem.tif").resolve()),
            "ROUTE": str(Path("routes.gpkg").resolve()),
            "MIN_AREA_KM2": least_km2,
        }
        for wrapper in filter(None, panel.wrappers[row]):
            if (name := wrapper.parameterDefinition().name()) in values:
                wrapper.setParameterValue(values[name], core.QgsProcessingContext())
        table.cellWidget(row + 1, table.columnCount() - 1).setValue(str(Path(f"{row}.gpkg").resolve()))
    dialog.runAlgorithm()
    assert [len(column(f"{row}.gpkg", "crossing_id")) for row in (0, 1)] == [5, 3]


if __name__ == "__main__":
    scenario, argument = sys.argv[1:]
    if scenario == "install_from_zip":
        install_from_zip(argument)
    else:
        os.chdir(argument)
        start_plugin()
        globals()[scenario]()
    print("passed", flush=True)
    os._exit(0)  # QGIS 3.22 can crash while Python tears its objects down
