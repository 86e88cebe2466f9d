"""gisrisk check"""

import typer

import gisrisk
from gisrisk.cli.console import print_problems
from gisrisk.cli.options import ProjectPath


def check(path: ProjectPath) -> None:
    """List every problem in a project's input at once."""
    project = gisrisk.load(path)
    print_problems(project.warnings)
    counts = ", ".join(f"{name} {count}" for name, count in project.counts.items())
    warnings = len(project.warnings)
    typer.echo(f"{project.name}: {counts}.")
    typer.echo(f"No errors; {warnings or 'no'} warning{'' if warnings == 1 else 's'}.")
