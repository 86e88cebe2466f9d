from typer.testing import CliRunner

from gisrisk.cli.app import app


def gisrisk(*arguments, status=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
