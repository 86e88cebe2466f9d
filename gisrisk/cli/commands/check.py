"""`gisrisk check` lists the problems in a project's input."""

from collections.abc import Iterable

import typer

import gisrisk
from gisrisk.cli.console import echo, print_json
from gisrisk.cli.language import say, terminal
from gisrisk.cli.options import AsJson, Lang, ProjectPath
from gisrisk.cli.problems import BAD_INPUT, print_problems, with_code
from gisrisk.diagnostics import InputError, Problem, merged


def check(path: ProjectPath, lang: Lang = None, as_json: AsJson = False) -> None:
    try:
        project = gisrisk.load(path)
    except InputError as error:
        if not as_json:
            raise
        _print_as_json(None, {}, error.problems)
        raise typer.Exit(BAD_INPUT) from None
    if as_json:
        _print_as_json(project.name, project.counts, project.warnings)
        return
    print_problems(project.warnings, count_accepted=False)
    counts = (say("cli.check.count", name=_counted(name), count=count) for name, count in project.counts.items())
    typer.echo(f"{project.name}: {', '.join(counts)}.")
    if accepted := [each for each in project.warnings if each.accepted]:
        echo("cli.check.accepted", count=len(accepted))
    for each in merged(accepted):
        typer.echo(f"  {with_code(each.text, each.code)}\n    {say('cli.check.reason', reason=each.accepted)}")
    count = len(project.warnings) - len(accepted)
    echo("cli.check.warnings" if count else "cli.check.clean", count=count)


def _print_as_json(name: str | None, counts: dict[str, int], problems: Iterable[Problem]) -> None:
    print_json({"name": name, "counts": counts, "problems": [each.as_json(terminal.locale) for each in problems]})


def _counted(name: str) -> str:
    """Names a key of `Project.counts`, which is a layer or the scenarios."""
    from gisrisk.site.layers import LAYERS

    return name if terminal.is_english else say(LAYERS[name].label if name in LAYERS else f"cli.check.{name}")
