"""Finds a file and reads its bytes or text, in whichever encoding a Russian or English Windows saved it."""

import codecs
import gzip
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from itertools import islice
from pathlib import Path

from gisrisk.diagnostics import InputError, Where, input_error, suggest
from gisrisk.i18n import Text
from gisrisk.site.size_limits import MAX_BYTES

# The letters of Russian prose, most frequent first. A guess of the encoding is scored by them.
_LETTERS = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHTS = {letter: 3 - 2 * rank / len(_LETTERS) for rank, letter in enumerate(_LETTERS)}
_WEIGHTS |= dict.fromkeys("«»°№–—…“”·\xa0", 0.0)
_UNLIKELY = -3.0
# A run of the non-ASCII characters of the guessed code pages, and a run that looks like a word, unit or abbreviation.
_ONE_BYTE_WORD = re.compile("[\x80-\x9f¡-ª¬-¯´-¶¸-º¼-ӿ†-‰‹›€™∙√─-■\ufffd]{3,}")
_PLAUSIBLE_WORD = re.compile("[кмг]?(?:[А-ЯЁ]*[а-яё]*|(?:[А-ЯЁ][а-яё]{2,})+|[А-ЯЁ]+[аи][А-ЯЁ]+)…?")
# Programs often declare these encodings wrongly, so the text itself is the better guide.
_UNTRUSTED = ("ascii", "iso8859-1", "cp1252", "cp437", "cp850", "cp1251", "cp866")
_XML_ENCODING = re.compile(rb"<\?xml[^>]{1,40}encoding=.([\w-]+)")
_CHUNK_BYTES = 2**22
_ADDRESS = re.compile(r"\w\w[\w+]*://|/vsi\w+[/?]")


def locate(file: str, folder: Path, named_in: Where | None = None) -> tuple[Path, Where]:
    """Returns the path of a file that a project in `folder` names, with either slash, and its name for messages."""
    if _ADDRESS.match(file.strip()):
        raise input_error(named_in or Where(), "file-is-address", address=file.strip()[:200])
    path = folder / file.strip().replace("\\", "/")
    try:
        return path, Where(Path(os.path.relpath(path, folder)).as_posix())
    except ValueError:  # It is on another drive.
        return path, Where(file)


def is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # Reading it will tell the user why.
        return False


def too_large(where: Where, max_bytes: int, is_packed: bool = False) -> InputError:
    gib, mib = max_bytes >> 30, max_bytes >> 20
    limit = Text("file_size.gib", size=gib) if gib else Text("file_size.mib", size=mib)
    return input_error(where, "archive-too-large" if is_packed else "file-too-large", limit=limit)


def read_bytes(path: Path, where: Where, max_bytes: int = MAX_BYTES) -> bytes:
    """Returns the content of a file, unpacked if it is a `.gz`. Raises InputError if it is empty or too large."""
    chunks: list[bytes] = []
    with opened(path, where) as file:
        size = path.stat().st_size
        while size <= max_bytes and (chunk := file.read(_CHUNK_BYTES)):
            chunks.append(chunk)
            size = max(size, sum(map(len, chunks)))
    if size > max_bytes:
        raise too_large(where, max_bytes, is_packed=bool(chunks) and path.suffix.lower() == ".gz")
    if not chunks:
        raise input_error(where, "file-empty")
    return b"".join(chunks)


@contextmanager
def opened(path: Path, where: Where) -> Iterator[BufferedIOBase]:
    """Opens a file, unpacking a `.gz`, and turns a failure to open or read it into InputError."""
    if is_folder(path):
        raise input_error(where, "file-is-folder")
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            yield file
    except (FileNotFoundError, NotADirectoryError):
        neighbours = []
        with suppress(OSError, ValueError):
            neighbours = [neighbour.name for neighbour in path.parent.iterdir()]
        raise input_error(where, "file-not-found", hint=suggest(path.name, neighbours)) from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise input_error(where, "file-unreadable", reason=getattr(error, "strerror", None) or str(error)) from None


def read_text(path: Path, where: Where, encoding: str | None = None, max_bytes: int = MAX_BYTES) -> str:
    """Returns the text of a file, without a byte-order mark and with plain newlines."""
    return decode(read_bytes(path, where, max_bytes), where, encoding).replace("\r\n", "\n").replace("\r", "\n")


def decode(content: bytes, where: Where, encoding: str | None = None) -> str:
    encoding = encoding or guess_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise input_error(where, "encoding-does-not-fit", line=line, encoding=encoding) from None
    if "\0" in text:
        raise input_error(where, "file-not-text")
    return text.lstrip("\ufeff").rstrip("\x1a")


def codec_name(name: str) -> str | None:
    """Returns Python's name for a file encoding, or None if the name is unknown or is another kind of codec."""
    try:
        "".encode(name)
    except (LookupError, ValueError):
        return None
    codec = codecs.lookup(name).name
    return None if codec in ("idna", "punycode", "utf-7") or codec.endswith("escape") else codec


def trusted_codec(declared: str) -> str | None:
    """Returns the code page that a file declares, or None if the encoding is better guessed from the text.

    >>> trusted_codec("KOI8-R"), trusted_codec("UTF-16"), trusted_codec("windows-1251")
    ('koi8-r', None, None)
    """
    codec = codec_name(declared)
    return None if not codec or codec in _UNTRUSTED or codec.startswith("utf") else codec


def guess_encoding(content: bytes) -> str:
    """Returns a Unicode encoding if the bytes fit one, else the code page in which they look most like Russian.

    General detectors need a few sentences; a layer may offer one word.

    >>> [guess_encoding("Мазут".encode(name)) for name in ("utf-8", "cp1251", "cp866")]
    ['utf-8', 'cp1251', 'cp866']
    """
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content.count(0) > len(content) / 20:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    # UTF-8 with a damaged byte is still UTF-8.
    as_utf8 = content.decode("utf-8", "replace")
    if 4 * as_utf8.count("\ufffd") <= len(as_utf8) - len(as_utf8.encode("ascii", "ignore")):
        return "utf-8"
    if (declared := _XML_ENCODING.match(content)) and (codec := trusted_codec(declared[1].decode())):
        return codec
    words = b" ".join(word[0] for word in islice(re.finditer(rb"[a-z]?[\x80-\xff]{1,40}[a-z]?", content), 5000))
    scores = {name: _likeness_to_russian(words, name) for name in ("cp1251", "cp866")} | {"cp1252": 0.0}
    return max(scores, key=scores.__getitem__)


def _likeness_to_russian(words: bytes, encoding: str) -> float:
    # A no-break space on its own would pass for a letter of CP866.
    text = re.sub(rb"(?<![\x80-\xff])\xa0(?![\x80-\xff])", b" ", words).decode(encoding, "replace").lower()
    mixed_scripts = len(re.findall("[a-z][а-я]|[а-я][a-z]", text))
    return sum(_WEIGHTS.get(letter, _UNLIKELY) for letter in text if not letter.isascii()) + _UNLIKELY * mixed_scripts


def seems_misread(texts: Iterable[str]) -> bool:
    """Tells whether most words are a jumble of capitals and signs, as they are when read in a wrong code page.

    >>> [seems_misread([text]) for text in ("Мазут М-100, кПа", "Dépôt", "柴油", "柴油".encode("gbk").decode("cp1251"))]
    [False, False, False, True]
    """
    words = {word for text in texts for word in _ONE_BYTE_WORD.findall(text)}
    return 2 * sum(_PLAUSIBLE_WORD.fullmatch(word) is None for word in words) > len(words)
