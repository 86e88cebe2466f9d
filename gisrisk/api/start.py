"""Starts a project: a copy of an example, or empty layers."""

from os import PathLike
from pathlib import Path
from typing import Literal

from gisrisk.diagnostics import InputError, Problem, Where, suggest
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.resources import EXAMPLES


def examples() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/project.toml"))


@keep_proj_offline()
def init(
    folder: str | PathLike[str], *, example: str | None = None, crs: str | None = None, lang: Literal["en", "ru"] = "en"
) -> None:
    """Fills `folder` with a copy of an example, or with empty layers in a coordinate system. Overwrites nothing.

    `lang` is the language of the layers' titles and forms in QGIS.
    """
    folder = Path(folder)
    if example is not None and crs is None:
        _copy_example(example, folder, lang)
    elif crs is not None and example is None:
        _write_empty(crs, folder, lang)
    else:
        hint = "Give either the site's coordinate system, as --crs EPSG:32637, or an example, as --example depot."
        raise InputError([Problem(Where(), "A new project needs one starting point.", hint)])


def _copy_example(name: str, folder: Path, lang: Literal["en", "ru"]) -> None:
    from gisrisk.writers.template import write_example

    if name not in examples():
        hint = suggest(name, examples()) or f"Take one of: {', '.join(examples())}."
        raise InputError([Problem(Where(), f'There is no example "{name}".', hint)])
    write_example(folder, EXAMPLES / name, lang)


def _write_empty(crs: str, folder: Path, lang: Literal["en", "ru"]) -> None:
    from gisrisk.readers.georeferencing.crs import parse_crs
    from gisrisk.writers.template import write_template

    where = Where(field="--crs")
    system = parse_crs(crs, Path.cwd(), where)
    if system is None:
        raise InputError([Problem(where, "It is empty.", "Give a code, such as EPSG:32637.")])
    write_template(folder, system, lang)
