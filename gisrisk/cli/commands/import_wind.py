"""gisrisk import wind"""

from pathlib import Path
from typing import Annotated, Any

import typer

import gisrisk
from gisrisk.cli.console import print_json, print_line
from gisrisk.cli.options import AsJson, Lang, Language
from gisrisk.site.wind import CALM_MS, CLASS_TOPS_MS

_CLASSES = ",".join(f"{top:g}" for top in CLASS_TOPS_MS)


def wind(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="rp5 or NOAA ISD archives, or tables of direction and speed."),
    ],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE.csv", help="The rose; its PNG goes beside it.")],
    calm: Annotated[float, typer.Option(metavar="M/S", help="The greatest speed that counts as calm.")] = CALM_MS,
    classes: Annotated[str, typer.Option(metavar="M/S,...", help="The speeds that part the classes.")] = _CLASSES,
    sectors: Annotated[int | None, typer.Option(metavar="N", help="16 by default, or 8 if the data has 8.")] = None,
    lang: Lang = Language.EN,
    as_json: AsJson = False,
) -> None:
    """Count weather observations into a wind rose, and draw it."""
    try:
        classes_ms = [float(top) for top in classes.split(",")]
    except ValueError:
        raise typer.BadParameter(
            "Give numbers with commas between, such as 3,5.5,10.", param_hint="--classes"
        ) from None
    summary = gisrisk.import_wind(files, out, calm_ms=calm, classes_ms=classes_ms, sectors=sectors, lang=lang.value)
    for text in summary["warnings"]:
        print_line("warning", text)
    if as_json:
        print_json(summary)
    else:
        _print_summary(summary, calm)


def _print_summary(summary: dict[str, Any], calm_ms: float) -> None:
    if summary["observations"]:
        period = f", from {' to '.join(moment[:10] for moment in summary['period'])}" if summary["period"] else ""
        typer.echo(f"Observations: {summary['observations']:,}{period}.")
        typer.echo(f"Left out: {summary['unusable']:,} unusable, {summary['repeated']:,} repeated.")
        typer.echo(f"Calm, {calm_ms:g} m/s or less: {summary['calm']:,}, or {summary['calm_pct']:.1f} %.")
    else:
        typer.echo(f"A ready rose, kept with its own sectors, speeds and {summary['calm_pct']:.1f} % of calm.")
    if summary["without_direction"]:
        typer.echo(f"Winds without a direction, spread over all sectors: {summary['without_direction']:,}.")
    typer.echo(f"The rose is in {summary['table']}, and drawn in {summary['picture']}.")
    typer.echo("Name it as wind under [climate] in project.toml, and remove calm_pct there.")
