"""Errors and warnings about the input: where each is, its stable code, and what to do about it.

The text of the code `tank-too-full` is the catalogue's `problem.tank-too-full.message`, and its `hint` if it has one.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, Literal

from gisrisk.i18n import ENGLISH, Locale, Text, catalogue


@dataclass(frozen=True)
class Where:
    """A place in the user's input. Parts that don't apply stay empty."""

    file: str = ""
    layer: str = ""
    feature: str = ""
    field: str = ""

    def at(self, field: str) -> "Where":
        return replace(self, field=field)

    @property
    def text(self) -> Text:
        names = {"layer": self.layer, "feature": self.feature, "field": self.field}
        return Text.joined(
            [self.file, *(Text(f"where.{part}", name=name) for part, name in names.items() if name)], ", "
        )

    def __str__(self) -> str:
        return str(self.text)


@dataclass(frozen=True, init=False)
class Problem:
    """An error, which stops the calculation, or a warning.

    `message` says what is wrong and `hint` what to do, both in English; `in_language` gives the Russian. `accepted` is
    the reason for which project.toml accepts a warning. `fault` and `cure` are older names of `message` and `hint`.
    """

    where: Where
    message: str
    hint: str
    is_error: bool
    code: str
    accepted: str

    def __init__(
        self,
        where: Where,
        message: str = "",
        hint: str = "",
        is_error: bool = True,
        code: str = "",
        accepted: str = "",
        *,
        fault: str | None = None,
        cure: str | None = None,
    ) -> None:
        message, hint = message if fault is None else fault, hint if cure is None else cure
        vars(self).update(where=where, message=message, hint=hint, is_error=is_error, code=code, accepted=accepted)

    @property
    def fault(self) -> str:
        return self.message

    @property
    def cure(self) -> str:
        return self.hint

    @property
    def severity(self) -> Literal["error", "warning"]:
        return "error" if self.is_error else "warning"

    @property
    def text(self) -> Text:
        """The place, the message and the hint, as one line."""
        return Text.joined([self.where.text, Text.joined([self.message, self.hint])], ": ")

    def in_language(self, lang: Literal["en", "ru"]) -> str:
        return Locale(lang).show(self.text)

    def as_json(self, locale: Locale = ENGLISH) -> dict[str, Any]:
        """Only `message` and `hint` depend on the language."""
        place = {part: str(name) for part, name in vars(self.where).items()}
        words = {"message": locale.show(self.message), "hint": locale.show(self.hint)}
        return {"code": self.code, "severity": self.severity, **place, **words, "accepted": self.accepted or None}

    def __str__(self) -> str:
        return str(self.text)


class InputError(ValueError):
    """The input can't be used. `problems` lists every error and warning that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if problem.is_error)


def error(where: Where, code: str, /, hint: str = "", **values: Any) -> Problem:
    """Makes an error from the catalogue. A `hint` that isn't empty, such as a suggestion, replaces the code's own."""
    own_hint = f"problem.{code}.hint"
    hint = hint or (Text(own_hint, **values) if own_hint in catalogue() else "")
    return Problem(where, Text(f"problem.{code}.message", **values), hint, code=code)


def warning(where: Where, code: str, /, hint: str = "", **values: Any) -> Problem:
    """Makes a warning, as `error` makes an error."""
    return replace(error(where, code, hint, **values), is_error=False)


def input_error(where: Where, code: str, /, hint: str = "", **values: Any) -> InputError:
    """Makes the exception for one error."""
    return InputError([error(where, code, hint, **values)])


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Ends the block at an InputError and adds its problems to the list, so that the rest of the input is checked."""
    try:
        yield
    except InputError as failure:
        problems.extend(failure.problems)


def suggest(word: str, known: Iterable[str]) -> str:
    """Returns a hint that offers the known word nearest to a misspelt one, or an empty string.

    >>> suggest("gasolin", ["diesel", "gasoline"])
    'Did you mean "gasoline"?'
    """
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return Text("common.did_you_mean", name=by_folded[matches[0]]) if matches else ""


def grouped(problems: Iterable[Problem]) -> dict[Problem, list[Where]]:
    """Gathers the problems that differ only in their place. Each key is such a problem, with no place."""
    places = defaultdict(list)
    for problem in problems:
        places[replace(problem, where=Where())].append(problem.where)
    return places


def places_text(places: Iterable[Where]) -> Text:
    """Lists places, with one mention of each file, layer and field.

    >>> places_text(Where("a.csv", feature=name, field="x") for name in ("A", "B"))
    'a.csv, feature A, B, field x'
    """
    features = defaultdict(list)
    for place in places:
        features[replace(place, feature="")].append(place.feature)
    return Text.joined((replace(place, feature=Text.joined(own, ", ")).text for place, own in features.items()), "; ")


def merged(problems: Iterable[Problem]) -> list[Problem]:
    """Makes one problem of those that differ only in their place, to be shown once."""
    return [replace(problem, where=Where(places_text(places))) for problem, places in grouped(problems).items()]
