"""How Windows treats a file that a program has open."""

import errno
from pathlib import Path

from gisrisk.writers.output import workspace


def hold(monkeypatch, is_held):
    """Refuses each rename for which `is_held(source, target)`."""
    rename = Path.rename

    def refusing(source, target):
        if is_held(source, target):
            raise PermissionError(errno.EACCES, "The file is in use", str(source), None, str(target))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refusing)
    monkeypatch.setattr(workspace, "_PAUSES_S", (0, 0))
