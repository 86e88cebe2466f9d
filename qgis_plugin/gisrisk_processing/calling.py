"""Finds the gisrisk command, and turns what it prints into Processing's log, progress and errors."""

from __future__ import annotations

import re
import shutil
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

from . import command
from .wording import say

SETTING = "GISRISK_COMMAND"


def find_command() -> str:
    """Returns the path of gisrisk from Processing's options, or else from the PATH."""
    chosen = str(QgsSettings().value(f"Processing/Configuration/{SETTING}", "") or "").strip(' "')
    if found := shutil.which(Path(chosen).expanduser() if chosen else "gisrisk"):
        return str(found)
    message = say(
        "The command {} is not found. Install gisrisk, and give its path in "
        "Settings > Options > Processing > Providers > gisrisk.",
        "Команда {} не найдена. Установите gisrisk и укажите путь к ней: "
        "Настройки > Параметры > Анализ > Провайдеры > gisrisk.",
    )
    raise QgsProcessingException(message.format(chosen or "gisrisk"))


def call(arguments: list[str], feedback: QgsProcessingFeedback) -> list[str]:
    """Runs gisrisk, and returns its warnings. Raises QgsProcessingException if it fails or is cancelled."""
    log, line = _Log(feedback), [find_command(), *arguments]
    feedback.pushCommandInfo(" ".join(line))
    try:
        status = command.run(line, log.add, feedback.isCanceled, say("en", "ru"))
    except OSError as error:
        message = say("{}: {}", "Не удалось запустить {}: «{}»")
        raise QgsProcessingException(message.format(line[0], error.strerror)) from error
    if status is None:
        raise QgsProcessingException(say("Cancelled.", "Отменено."))
    if status:
        ended = say("gisrisk ended with status {}; see the log.", "gisrisk завершился с кодом {}; см. журнал.")
        raise QgsProcessingException("\n".join(log.errors) or ended.format(status))
    feedback.setProgress(100)
    return log.warnings


class _Log:
    """Sorts the lines that gisrisk prints by their prefixes, which are English in either language."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self._feedback, self._stage = feedback, ""

    def add(self, line: str) -> None:
        kind, _, text = line.partition(": ")
        if progress := re.fullmatch(r"progress: (\d+) (.*)", line):
            if progress[2] != self._stage:
                self._stage = progress[2]
                self._feedback.setProgressText(self._stage)
            self._feedback.setProgress(int(progress[1]))
        elif kind == "error":
            self.errors.append(text)
        elif kind == "warning":
            self.warnings.append(text)
            self._feedback.pushWarning(text)
        elif line:
            self._feedback.pushConsoleInfo(line)
