"""The commands, and the options that come before them."""

from collections.abc import Callable
from typing import Annotated

import typer

import gisrisk
from gisrisk.cli.commands import check, compare, explain, hazard, imports, init, report, run, substances, verify
from gisrisk.cli.console import reporting_errors

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False)
_COMMANDS: tuple[Callable[..., None], ...] = (
    init.init,
    check.check,
    run.run,
    report.report,
    explain.explain,
    hazard.hazard,
    compare.compare,
    substances.substances,
    verify.verify,
)
for command in _COMMANDS:
    app.command()(reporting_errors(command))
app.add_typer(imports.app, name="import")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"gisrisk {gisrisk.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Maps the fire risk around industrial sites by the method of MChS Order 533."""
