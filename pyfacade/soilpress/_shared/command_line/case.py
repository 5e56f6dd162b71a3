"""TOML case files, whose keys are the arguments of Python functions.

A `Builder` turns the value found at a place in the file into an object.
"""

import difflib
import inspect
import re
import reprlib
import tomllib
from collections.abc import Callable, Collection, Mapping
from typing import TypeAlias, TypeVar

from soilpress._shared.errors import InputError
from soilpress._shared.files.text import LOOK_ALIKES, name_of, read_text, split_lines
from soilpress._shared.friction import Friction
from soilpress._shared.results.result import FilePath

Built = TypeVar("Built")
BuilderOf: TypeAlias = Callable[[object, str], Built]
Builder: TypeAlias = BuilderOf[object]

# What a line that is not valid TOML may look like, and the cure.
_HINTS = {
    "[\u2018\u2019\u201c\u201d]": "use straight quotes",
    r"=\s*-?\d+,\d+\s*(#|$)": "use a decimal point",
    r"=\s*-?(\.\d|\d+\.(\D|$))": "put a digit on each side of the decimal point",
    r'"[^"]*\\': "write a path with / or in 'single quotes'",
}


def read_case_and_text(path: FilePath, builder: BuilderOf[Built]) -> tuple[Built, str]:
    """Build the whole file, and return its text too. Every error is given its name."""
    lines = split_lines(read_text(path))
    try:
        return builder(_parse(lines), ""), "\n".join(lines)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None


def call(function: Callable[..., Built], **parts: Builder) -> BuilderOf[Built]:
    """A builder from a table of `function`'s arguments, of which those named in `parts` are built first."""

    def build(value: object, place: str) -> Built:
        table = _table(value, place)
        parameters = {key: each for key, each in inspect.signature(function).parameters.items() if key[0] != "_"}
        within = f"{place}: " if place else ""
        for key in table:
            if key not in parameters:
                raise InputError(f"{within}unknown key {key[:80]!r}; {suggestion(key, parameters)}")
        for name, parameter in parameters.items():
            if parameter.default is parameter.empty and name not in table:
                raise InputError(f"{within}the key {name!r} is missing")
        built = {key: parts[key](item, f"{place}.{key}".lstrip(".")) for key, item in table.items() if key in parts}
        try:
            return function(**table | built)
        except InputError as error:
            raise InputError(f"{within}{error}") from None

    return build


def one_of(**builders: BuilderOf[Built]) -> BuilderOf[Built]:
    """A builder from a table whose key `type` names the builder for the rest."""

    def build(value: object, place: str) -> Built:
        table = _table(value, place)
        kind = table.pop("type", None)
        if kind is None:
            raise InputError(f"{place}: the key 'type' is missing; it is one of {', '.join(builders)}")
        if str(kind) not in builders:
            raise InputError(f"{place}: unknown type {reprlib.repr(kind)}; {suggestion(str(kind), builders)}")
        return builders[str(kind)](table, place)

    return build


def each(builder: BuilderOf[Built]) -> BuilderOf[list[Built]]:
    """A builder from an array, or from one item that stands alone."""

    def build(value: object, place: str) -> list[Built]:
        if not isinstance(value, list):
            return [builder(value, place)]
        return [builder(item, f"{place}[{number}]") for number, item in enumerate(value)]

    return build


def by_name(builder: BuilderOf[Built]) -> BuilderOf[dict[str, Built]]:
    """A builder from a table whose keys are the user's own names."""

    def build(value: object, place: str) -> dict[str, Built]:
        return {key: builder(item, f"{place}.{key}") for key, item in _table(value, place).items()}

    return build


def interface(value: object, place: str) -> object:
    """Take a name as it is, and build a table with the key `friction` or `coefficient`."""
    if not isinstance(value, dict):
        return value
    return call(Friction)(value, place) if "coefficient" in value else call(_friction)(value, place)


def _friction(friction: float) -> Friction:
    return Friction(friction)


def suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:80].lower(), known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"expected one of {', '.join(known)}"


def _table(value: object, place: str) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{place} must be a table of keys, not {reprlib.repr(value)}")
    return dict(value)


def _parse(lines: list[str]) -> dict[str, object]:
    try:
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError:  # only now, since a file's name may hold such characters
            return tomllib.loads("\n".join(lines).translate(LOOK_ALIKES))
    except (ValueError, RecursionError) as error:
        found = re.search(r"line (\d+)", str(error))
        line = lines[int(found[1]) - 1 if found else -1]
        advice = "".join(f"; {hint}" for pattern, hint in _HINTS.items() if re.search(pattern, line[:500]))
        raise InputError(f"not valid TOML: {error}{advice}") from None
