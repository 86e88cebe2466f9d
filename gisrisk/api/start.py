"""Starts a project: a copy of an example, or empty layers."""

from os import PathLike
from pathlib import Path

from gisrisk.diagnostics import Where, input_error, suggest
from gisrisk.i18n import Lang, default_lang, output_lang
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.resources import EXAMPLES

_ENGLISH = default_lang("en")


def examples() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/project.toml"))


@keep_proj_offline()
def init(
    folder: str | PathLike[str], *, example: str | None = None, crs: str | None = None, lang: Lang = _ENGLISH
) -> None:
    """Fills `folder` with a copy of an example, or with empty layers in a coordinate system. Overwrites nothing.

    `lang` is the language of the comments, of the forms in QGIS, and of an example's names and README. If it is not
    given, GISRISK_LANG prevails over English.
    """
    # These load GDAL, which the command line's help doesn't need.
    from gisrisk.readers.georeferencing.crs import parse_crs
    from gisrisk.writers.template import write_example, write_template

    if example is not None and crs is None:
        if example not in examples():
            hint = suggest(example, examples())
            raise input_error(Where(), "example-not-found", hint, name=example, examples=examples())
        write_example(Path(folder), EXAMPLES / example, output_lang(lang))
    elif crs is not None and example is None:
        where = Where(field="--crs")
        if (parsed := parse_crs(crs, Path.cwd(), where)) is None:
            raise input_error(where, "new-project-crs-empty")
        write_template(Path(folder), parsed, output_lang(lang))
    else:
        raise input_error(Where(), "starting-point-needed")
