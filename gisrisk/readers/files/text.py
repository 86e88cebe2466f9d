"""Bytes to text, in whichever encoding a Russian or English Windows saved them."""

import codecs
import gzip
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from itertools import islice
from pathlib import Path

from gisrisk.diagnostics import InputError, Problem, Where, suggest
from gisrisk.site.size_limits import MAX_BYTES

# Letters of Russian prose, most frequent first.
_LETTERS = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHTS = {letter: 3 - 2 * rank / len(_LETTERS) for rank, letter in enumerate(_LETTERS)}
_WEIGHTS |= dict.fromkeys("«»°№–—…“”·\xa0", 0.0)
_UNLIKELY = -3.0
# Runs of what the code pages that are guessed can give, and those of them that are words, units or abbreviations.
_ONE_BYTE_WORD = re.compile("[\x80-\x9f¡-ª¬-¯´-¶¸-º¼-ӿ†-‰‹›€™∙√─-■\ufffd]{3,}")
_SOUND_WORD = re.compile("[кмг]?(?:[А-ЯЁ]*[а-яё]*|(?:[А-ЯЁ][а-яё]{2,})+|[А-ЯЁ]+[аи][А-ЯЁ]+)…?")
# Programs declare these by habit, or the text itself tells them.
_UNTRUSTED = ("ascii", "iso8859-1", "cp1252", "cp437", "cp850", "cp1251", "cp866")
_XML_ENCODING = re.compile(rb"<\?xml[^>]{1,40}encoding=.([\w-]+)")
_CHUNK_BYTES = 2**22
_ADDRESS = re.compile(r"\w\w[\w+]*://|/vsi\w+[/?]")

DOWNLOAD = "gisrisk opens no network connection: download the data, and name the file."


def refusal(where: Where, message: str, hint: str = "") -> InputError:
    """The error for a fault that stops the reading of one file."""
    return InputError([Problem(where, message, hint)])


def locate(file: str, folder: Path, named_in: Where | None = None) -> tuple[Path, Where]:
    """The path of a file that a project in `folder` names, with either kind of slash, and its name for messages."""
    if _ADDRESS.match(file.strip()):
        raise refusal(named_in or Where(), f'"{file.strip()[:200]}" is an address, not a file.', DOWNLOAD)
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


def _missing_file(path: Path, where: Where) -> InputError:
    try:
        neighbours = [neighbour.name for neighbour in path.parent.iterdir()]
    except (OSError, ValueError):
        neighbours = []
    hint = suggest(path.name, neighbours) or "Check the path: a relative one starts at the project's folder."
    return refusal(where, "The file does not exist.", hint)


def too_large(where: Where, most_bytes: int, is_packed: bool = False) -> InputError:
    size = f"{most_bytes >> 30} GiB" if most_bytes >> 30 else f"{most_bytes >> 20} MiB"
    message = f"The archive unpacks to more than {size}." if is_packed else f"The file is larger than {size}."
    return refusal(where, message, "Keep only the part that you need, or split it into several files.")


def read_bytes(path: Path, where: Where, most_bytes: int = MAX_BYTES) -> bytes:
    """A `.gz` file is unpacked."""
    chunks: list[bytes] = []
    with opened(path, where) as file:
        size = path.stat().st_size
        while size <= most_bytes and (chunk := file.read(_CHUNK_BYTES)):
            chunks.append(chunk)
            size = max(size, sum(map(len, chunks)))
    if size > most_bytes:
        raise too_large(where, most_bytes, is_packed=bool(chunks) and path.suffix.lower() == ".gz")
    if not chunks:
        raise refusal(where, "The file is empty.", "Save it again.")
    return b"".join(chunks)


@contextmanager
def opened(path: Path, where: Where) -> Iterator[BufferedIOBase]:
    """Turns a failure to open or read the file into InputError."""
    if is_folder(path):
        raise refusal(where, "This is a folder, not a file.", "Name the file itself.")
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            yield file
    except (FileNotFoundError, NotADirectoryError):
        raise _missing_file(path, where) from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        hint = "Close any program that holds it, and check that it is whole and that you may read it."
        raise refusal(where, f"The file can't be read: {reason}.", hint) from None


def read_text(path: Path, where: Where, encoding: str | None = None, most_bytes: int = MAX_BYTES) -> str:
    """The file's text, without a byte-order mark and with plain newlines."""
    return decode(read_bytes(path, where, most_bytes), where, encoding).replace("\r\n", "\n").replace("\r", "\n")


def decode(content: bytes, where: Where, encoding: str | None = None) -> str:
    encoding = encoding or guess_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(
            where, f"Line {line} is not text in the encoding {encoding}.", "Save the file as UTF-8."
        ) from None
    if "\0" in text:
        raise refusal(where, "The file is not text.", "Save it as UTF-8 text.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def codec_called(name: str) -> str | None:
    """Python's name for an encoding in which files are written. It also has codecs of other kinds."""
    try:
        "".encode(name)
    except (LookupError, ValueError):
        return None
    codec = codecs.lookup(name).name
    return None if codec in ("idna", "punycode", "utf-7") or codec.endswith("escape") else codec


def trusted_codec(declared: str) -> str | None:
    """The code page that a file declares, unless its text is the better guide.

    >>> trusted_codec("KOI8-R"), trusted_codec("UTF-16"), trusted_codec("windows-1251")
    ('koi8-r', None, None)
    """
    codec = codec_called(declared)
    return None if not codec or codec in _UNTRUSTED or codec.startswith("utf") else codec


def guess_encoding(content: bytes) -> str:
    """Unicode where the bytes are that, else the code page in which they look most like Russian.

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
    """Whether most words mix capitals and signs as no language does, but a wrong code page makes them.

    >>> [seems_misread([text]) for text in ("Мазут М-100, кПа", "Dépôt", "柴油", "柴油".encode("gbk").decode("cp1251"))]
    [False, False, False, True]
    """
    words = {word for text in texts for word in _ONE_BYTE_WORD.findall(text)}
    return 2 * sum(_SOUND_WORD.fullmatch(word) is None for word in words) > len(words)
