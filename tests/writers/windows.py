"""How Windows treats a file that a program has open."""

import errno
from pathlib import Path

from gisrisk.writers.output import stand_in, workspace


def hold(monkeypatch, is_held):
    """Refuses each rename for which `is_held(source, target)`. Windows can't exchange directories either."""

    def refusing(rename):
        def refuse(source, target):
            if is_held(source, target):
                raise PermissionError(errno.EACCES, "The file is in use", str(source), None, str(target))
            return rename(source, target)

        return refuse

    monkeypatch.setattr(Path, "rename", refusing(Path.rename))
    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    monkeypatch.setattr(stand_in, "_renameat2", None)
    monkeypatch.setattr(workspace, "_RETRY_PAUSES_S", (0, 0))
