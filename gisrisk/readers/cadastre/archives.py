"""Finds the documents in files, folders and zip archives, which may hold further archives. Nothing is put on disk."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from zipfile import ZipInfo

from gisrisk.diagnostics import Where, input_error
from gisrisk.readers.files.text import is_folder, read_bytes, too_large
from gisrisk.readers.files.zips import ZIP_MARK, opened_zip, read_member
from gisrisk.site.size_limits import MAX_ARCHIVE_DEPTH, MAX_BYTES

# Signatures, PDFs and stylesheets come in the same archives.
_SUFFIXES = (".xml", ".geojson", ".json", ".zip")

Document = tuple[Where, bytes]


def files_at(path: Path) -> list[Path]:
    if not is_folder(path):
        return [path]
    return sorted(file for file in path.rglob("*") if file.suffix.lower() in _SUFFIXES and file.is_file())


def documents(file: Path) -> Iterator[Document]:
    """Yields the file itself or, for an archive, the documents in it. One size limit covers all nested archives."""
    bytes_left = MAX_BYTES

    def unpacked(where: Where, content: bytes, depth: int) -> Iterator[Document]:
        nonlocal bytes_left
        if not content.startswith(ZIP_MARK):
            yield where, content
            return
        if depth == MAX_ARCHIVE_DEPTH:
            raise input_error(where, "archive-nested-too-deep", limit=depth)
        with opened_zip(content, where) as archive:
            members = list(filter(_is_wanted, archive.infolist()))
            bytes_left -= sum(member.file_size for member in members)
            if bytes_left < 0:
                raise too_large(where, MAX_BYTES, is_packed=True)
            for member in members:
                inner = Where(f"{where.file}/{_name(member)}")
                yield from unpacked(inner, read_member(archive, member, inner), depth + 1)

    return unpacked(Where(str(file)), read_bytes(file, Where(str(file))), 0)


def _is_wanted(member: ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    return path.suffix.lower() in _SUFFIXES and not member.is_dir() and "__MACOSX" not in path.parts


def _name(member: ZipInfo) -> str:
    """Returns the name of a file in an archive. Russian Windows writes it in CP866 without saying so."""
    is_unicode = member.flag_bits & 0x800
    return member.filename if is_unicode else member.filename.encode("cp437", "replace").decode("cp866")
