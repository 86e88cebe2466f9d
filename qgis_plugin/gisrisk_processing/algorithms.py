"""The tools: check, run and import cadastre."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from .calling import call
from .loading import Loader
from .wording import is_russian, say

Values = dict[str, Any]
_LANGUAGES = ("en", "ru")


class _Tool(QgsProcessingAlgorithm):
    """A Processing tool that calls gisrisk, and may load its results into the project."""

    _loader: Loader | None = None

    def createInstance(self) -> _Tool:
        return type(self)()

    def _add_project(self) -> None:
        title = say("Project file", "Файл проекта")
        self.addParameter(QgsProcessingParameterFile("PROJECT", title, fileFilter="project.toml (*.toml)"))

    def _add_load(self) -> None:
        self.addParameter(QgsProcessingParameterBoolean("LOAD", say("Load the results", "Загрузить результаты"), True))

    def _prepare_loading(self, title: str, files: list[Path], values: Values, context: QgsProcessingContext) -> None:
        # Within a model, a tool is prepared in a background thread, which must leave the project alone.
        project = context.project()
        if project is not None and project.thread() == QThread.currentThread():
            self._loader = Loader(project, title, files, self.parameterAsBoolean(values, "LOAD", context))

    def _call(self, arguments: list[str], feedback: QgsProcessingFeedback) -> Values:
        is_done = False
        try:
            warnings = call(arguments, feedback)
            is_done = True
        finally:
            if self._loader is not None:
                self._loader.finished.emit(is_done)
        return {"WARNINGS": len(warnings)}

    def _add_warnings(self) -> None:
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", say("Warnings", "Предупреждения")))


class Check(_Tool):
    def name(self) -> str:
        return "check"

    def displayName(self) -> str:
        return say("Check a project", "Проверить проект")

    def shortHelpString(self) -> str:
        return say("Lists every problem in the input at once.", "Перечисляет все ошибки в исходных данных.")

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self._add_project()
        self._add_warnings()

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        _warn_of_unsaved_edits(context, feedback)
        return True

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        return self._call(["check", self.parameterAsFile(values, "PROJECT", context)], feedback)


class Run(_Tool):
    def name(self) -> str:
        return "run"

    def displayName(self) -> str:
        return say("Map the fire risk", "Рассчитать пожарный риск")

    def shortHelpString(self) -> str:
        return say(
            "Maps the risk, assesses the zones and gives a verdict. Save your edits first: gisrisk reads the files.",
            "Строит поле риска, оценивает зоны и даёт заключение. Сначала сохраните правки: gisrisk читает файлы.",
        )

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self._add_project()
        cell, double = say("Cell size, m", "Размер ячейки, м"), QgsProcessingParameterNumber.Type.Double
        self.addParameter(QgsProcessingParameterNumber("CELL", cell, double, optional=True, minValue=0.01))
        language = say("Language of the legends", "Язык легенд")
        self.addParameter(
            QgsProcessingParameterEnum("LANG", language, ["English", "Русский"], False, int(is_russian()))
        )
        self._add_load()
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", say("Results", "Папка результатов")))
        self.addOutput(QgsProcessingOutputString("VERDICT", say("Verdict", "Заключение")))
        self.addOutput(QgsProcessingOutputRasterLayer("RISK", say("Potential risk", "Потенциальный риск")))
        self.addOutput(QgsProcessingOutputFile("LAYERS", say("Layers", "Слои")))
        self._add_warnings()

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        _warn_of_unsaved_edits(context, feedback)
        # Asked once: a temporary folder gets a new name each time.
        self._out = Path(self.parameterAsFileOutput(values, "OUTPUT", context))
        self._layers, self._risk = self._out / "results.gpkg", self._out / "potential_risk.tif"
        title = f"{say('Fire risk', 'Пожарный риск')}: {self._out.name}"
        self._prepare_loading(title, [self._layers, self._risk], values, context)
        return True

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        arguments = ["run", self.parameterAsFile(values, "PROJECT", context), "--out", str(self._out)]
        arguments += ["--lang", _LANGUAGES[self.parameterAsEnum(values, "LANG", context)]]
        if cell_m := self.parameterAsDouble(values, "CELL", context):
            arguments += ["--cell", str(cell_m)]
        results = self._call(arguments, feedback)
        verdict = json.loads((self._out / "summary.json").read_text(encoding="utf-8"))["verdict"]
        files = {"OUTPUT": str(self._out), "RISK": str(self._risk), "LAYERS": str(self._layers)}
        return {**results, **files, "VERDICT": verdict}


class ImportCadastre(_Tool):
    def name(self) -> str:
        return "import_cadastre"

    def displayName(self) -> str:
        return say("Import cadastre", "Импортировать кадастровые данные")

    def shortHelpString(self) -> str:
        return say(
            "Makes a layer of parcels from Rosreestr's extracts (XML or ZIP) or the public map's GeoJSON.",
            "Создаёт слой участков из КПТ и выписок ЕГРН (XML или ZIP) либо из GeoJSON НСПД.",
        )

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        any_file = QgsProcessing.SourceType.TypeFile
        self.addParameter(QgsProcessingParameterMultipleLayers("FILES", say("Extracts", "Выписки"), any_file))
        title = say("Coordinate system of the extracts", "Система координат выписок")
        self.addParameter(QgsProcessingParameterCrs("CRS", title, optional=True))
        self._add_load()
        parcels = say("Parcels", "Земельные участки")
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", parcels, "GeoPackage (*.gpkg)"))
        self._add_warnings()

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        self._out = Path(self.parameterAsFileOutput(values, "OUTPUT", context))
        self._prepare_loading(f"{say('Cadastre', 'Кадастр')}: {self._out.stem}", [self._out], values, context)
        return True

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        arguments = ["import", "cadastre", *self.parameterAsFileList(values, "FILES", context), "--out", str(self._out)]
        crs = self.parameterAsCrs(values, "CRS", context)
        if crs.isValid():
            # A regional CRS (МСК) is user-defined, and its PROJ string carries the datum shift.
            arguments += ["--crs", crs.authid() if crs.authid().startswith("EPSG:") else crs.toProj()]
        return {**self._call(arguments, feedback), "OUTPUT": str(self._out)}


def _warn_of_unsaved_edits(context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
    message = say(
        'The layer "{}" has unsaved edits, which gisrisk does not see. Save them and run again.',
        "В слое «{}» есть несохранённые правки, gisrisk их не видит. Сохраните их и повторите запуск.",
    )
    project = context.project()
    for layer in () if project is None else project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and layer.isModified():
            feedback.pushWarning(message.format(layer.name()))
