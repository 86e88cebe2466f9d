"""The parts of a Shapefile, whether it is named by one of them, by its folder or by its zip archive."""

from pathlib import Path, PurePosixPath

from gisrisk.diagnostics import Where
from gisrisk.readers.files.sizes import require_few
from gisrisk.readers.files.text import is_folder, opened, refusal
from gisrisk.readers.files.zips import opened_zip

_HEAD_BYTES = 100
_INDEX_RECORD_BYTES = 8


def head_of_part(path: Path, layer: str, suffix: str, where: Where) -> bytes:
    """The start of the layer's file with this suffix, in any letter case, or nothing."""
    if path.suffix.lower() in (".zip", ".shz") and not is_folder(path):
        with opened_zip(path, where) as archive:
            names = {name: PurePosixPath(name.lower()) for name in archive.namelist()}
            # GDAL may spell a Russian name otherwise.
            is_alone = sum(part.suffix == ".shp" for part in names.values()) == 1
            stem = next(part.stem for part in names.values() if part.suffix == ".shp") if is_alone else layer.lower()
            for name in (name for name, part in names.items() if str(part) == stem + suffix):
                with archive.open(name) as member:
                    return member.read(_HEAD_BYTES)
        return b""
    for part in (path if is_folder(path) else path.parent).iterdir():
        if part.name.lower() == (layer + suffix).lower():
            with opened(part, Where(part.name)) as file:
                return file.read(_HEAD_BYTES)
    return b""


def check_parts(path: Path, layer: str, where: Where) -> list[str]:
    """Warnings. Raises InputError beyond the limits, or if the parts differ: GDAL stops after the shorter."""
    geometry, index, table = (head_of_part(path, layer, suffix, where) for suffix in (".shp", ".shx", ".dbf"))
    if len(geometry) < _HEAD_BYTES or len(index) < _HEAD_BYTES:
        return []
    shapes = (_declared_bytes(index) - _HEAD_BYTES) // _INDEX_RECORD_BYTES
    require_few(where, shapes, geometry_bytes=_declared_bytes(geometry))
    if len(table) >= 8 and shapes != (rows := int.from_bytes(table[4:8], "little")):
        message = f"The Shapefile has {shapes:,} shapes, but its .dbf has {rows:,} rows."
        raise refusal(where, message, "Its parts come from different saves. Export it again.")
    return [] if table else ["The Shapefile has no .dbf, so all its fields are empty. Put that file beside it."]


def _declared_bytes(head: bytes) -> int:
    return 2 * int.from_bytes(head[24:28], "big")
