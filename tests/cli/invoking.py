from typer.testing import CliRunner

from gisrisk.cli.app import app
from gisrisk.cli.language import terminal
from gisrisk.i18n import ENGLISH


def gisrisk(*arguments, status=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    terminal.locale, terminal.flag = ENGLISH, None
    assert result.exit_code == status, result.output
    return result
