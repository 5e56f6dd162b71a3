"""The verb `example`, which hands out the cases and the ports' decks that are installed with the package.

A case is NAME.toml, which has a `title` and a comment "# Run: ...", with every other file called NAME.*.
"""

import tomllib
from argparse import Namespace
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import NamedTuple

from soilpress._shared.command_line.case import suggestion
from soilpress._shared.command_line.commands import Verbs, show
from soilpress._shared.errors import InputError
from soilpress._shared.files.output import write_new

_RUN = "# Run: "
# Each is NAME.dat in its paper's record: (paper, verb and flag, title).
_DECKS = {
    "pipe": ("al-hunaidi-1984", "pipe --cards", "The pipe of the 1984 thesis"),
    "footing": ("al-hunaidi-1984", "cirfdn --cards", "The thesis's arched footing, which trifdn reads too"),
    "flat": ("al-hunaidi-1984", "flafdn --cards", "The thesis's flat footing"),
    "a_column": ("brown-1966", "psit", "A confined column in five lifts"),
    "b_gravity": ("brown-1966", "psit", "A fill under its own weight, in one step"),
    "c_culvert": ("brown-1966", "psit", "A rigid culvert under 200 ft of fill"),
    "d_hay": ("brown-1966", "psit", "The same culvert, with a pit of hay above it"),
    "strip": ("khafagy-1979", "hatem", "Khafagy's strip with 12 gauges"),
}


class _Example(NamedTuple):
    title: str
    command: str
    files: list[Traversable]


def add_parsers(verbs: Verbs) -> None:
    summary = "list the example cases and decks, or copy one into the current folder"
    parser = verbs.add_parser("example", help=summary, description=summary)
    parser.add_argument("name", metavar="NAME", nargs="?", help="the example to copy; no file is ever overwritten")
    parser.set_defaults(run=_run, plot=None)


def _run(flags: Namespace) -> None:
    examples = _cases() | _decks()
    if flags.name is None:
        show(_listing(examples))
        return
    name = flags.name.removesuffix(".toml").removesuffix(".dat")
    if name not in examples:
        raise InputError(f"no example is called {name[:80]!r}; {suggestion(name, examples)}")
    contents = {file.name: file.read_bytes() for file in examples[name].files}
    write_new(contents)
    show(f"Wrote {', '.join(contents)}. Next, run:\n  {examples[name].command}")


def _cases() -> dict[str, _Example]:
    installed = sorted(files("soilpress").joinpath("examples").iterdir(), key=lambda file: file.name)
    cases = {}
    for case in installed:
        if case.name.endswith(".toml"):
            name = Path(case.name).stem
            text = case.read_text(encoding="utf-8")
            command = next(line.removeprefix(_RUN) for line in text.splitlines() if line.startswith(_RUN))
            its_files = [file for file in installed if Path(file.name).stem == name]
            cases[name] = _Example(tomllib.loads(text)["title"], command, its_files)
    return cases


def _decks() -> dict[str, _Example]:
    records = files("soilpress").joinpath("legacy_listings")
    return {
        name: _Example(title, f"soilpress {verb} {name}.dat", [records.joinpath(paper, f"{name}.dat")])
        for name, (paper, verb, title) in _DECKS.items()
    }


def _listing(examples: dict[str, _Example]) -> str:
    width = max(map(len, examples))
    return "\n".join(f"{name:{width}}  {each.command.split()[1]:7}  {each.title}" for name, each in examples.items())
