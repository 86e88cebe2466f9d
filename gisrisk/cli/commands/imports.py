"""gisrisk import: converts what users download. Each subcommand is a module named import_…"""

from collections.abc import Callable

import typer

from gisrisk.cli.commands import import_cadastre, import_wind
from gisrisk.cli.console import reporting_errors

app = typer.Typer(no_args_is_help=True, help="Convert downloaded files into a project's input.")
_COMMANDS: tuple[Callable[..., None], ...] = (import_cadastre.cadastre, import_wind.wind)
for command in _COMMANDS:
    app.command()(reporting_errors(command))
