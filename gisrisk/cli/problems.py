"""Prints errors and warnings, to standard error, and ends a command that has failed with the right exit status."""

import errno
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import typer
from rich.text import Text as Styled

from gisrisk.cli.console import console, is_called_by_program
from gisrisk.cli.language import say, terminal
from gisrisk.diagnostics import InputError, Problem, merged
from gisrisk.i18n import Text, catalogue

BAD_INPUT, LIMIT_EXCEEDED, FAILED = 2, 3, 1


def reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Runs a command in its project's language, and ends it with a message, not a traceback, if it fails."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        terminal.choose(arguments.get("path"), arguments.get("after"), arguments.get("before"))
        try:
            command(**arguments)
        except InputError as error:
            print_problems(error.problems)
            raise typer.Exit(BAD_INPUT) from None
        except BrokenPipeError:
            raise
        except (OSError, MemoryError) as error:
            print_line("error", _describe_failure(error))
            raise typer.Exit(FAILED) from None

    return guarded


def print_problems(problems: Iterable[Problem], count_accepted: bool = True) -> None:
    """Prints the warnings, with one line for those that differ only in their place, and then each error."""
    problems = list(problems)
    for problem in merged(each for each in problems if not each.is_error and not each.accepted):
        print_line("warning", with_code(problem.text, problem.code))
    if count_accepted and (accepted := sum(bool(each.accepted) for each in problems)):
        console(stderr=True).print(say("cli.accepted", count=accepted), style="dim", soft_wrap=True)
    for problem in problems:
        if problem.is_error:
            print_line("error", with_code(problem.text, problem.code))


def with_code(text: str, code: str) -> str:
    """Returns a problem's text in the terminal's language, and its code, by which the manual lists it."""
    return terminal.locale.show(text) + (f" [{code}]" if code else "")


def print_line(severity: str, message: str) -> None:
    # Programs, such as the QGIS plugin, know a line by its English prefix.
    prefix = severity if is_called_by_program() else say(f"severity.{severity}")
    label = (f"{prefix}: ", "bold red" if severity == "error" else "yellow")
    console(stderr=True).print(Styled.assemble(label, message), soft_wrap=True)


def _describe_failure(error: OSError | MemoryError) -> str:
    if error.args and isinstance(error.args[0], Text):
        return say(error.args[0])
    if terminal.is_english and str(error):
        return str(error)
    if isinstance(error, MemoryError):
        return say("cli.failure.memory")
    key = f"cli.failure.{errno.errorcode.get(error.errno or 0)}"
    if key not in catalogue():
        return say("cli.failure.other", reason=str(error))
    files = " → ".join(str(name) for name in (error.filename, error.filename2) if name)
    return f"{files}: {say(key)}" if files else say(key)
