"""The output flags that the verbs share."""

import errno
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeVar, cast

from soilpress._shared.drawing.figures import format_of
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.output import refuse_if_locked, write_csv
from soilpress._shared.files.text import printable
from soilpress._shared.results.result import Drawable, plain

FORMAT_VERSION = 1
# The flags that name a file to read, and one to write.
_SOURCES = ("cards", "deck", "case", "readings")
_DESTINATIONS = ("csv", "history", "plot", "report", "vtk")
# A path as Windows writes it. Between double quotes, TOML takes the \t of site\tilt.csv for a tab, and so on.
_FROM_WINDOWS = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})

Cell = TypeVar("Cell")


class Verbs(Protocol):
    """What `ArgumentParser.add_subparsers` returns, to which argparse gives no public name."""

    def add_parser(self, name: str, *, help: str = ..., description: str = ...) -> ArgumentParser: ...


def add_verb(
    verbs: Verbs,
    name: str,
    summary: str,
    run: Callable[[Namespace], int | None],
    plot: str = "",
    csv: str = "the table",
) -> ArgumentParser:
    """A verb with `--json`, `--csv` and, if `plot` says what it draws, `--plot`."""
    parser = verbs.add_parser(name, help=summary, description=summary)
    parser.set_defaults(run=run, plot=None)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON in place of the table")
    output.add_argument("--csv", metavar="FILE", help=f"write {csv} to FILE")
    if plot:
        output.add_argument("--plot", metavar="FILE", help=f"draw {plot} (.png, .svg or .pdf)")
    return parser


def check_destinations(flags: Namespace) -> None:
    """Refuse, before the work is done, a file that cannot be written or would replace another of this run."""
    try:
        sources = [getattr(flags, name, None) for name in _SOURCES]
        taken = {Path(path).resolve() for path in sources if isinstance(path, str)}
        for name in _DESTINATIONS:
            path = getattr(flags, name, None)
            if path is None:
                continue
            target = Path(path).resolve()
            if target.is_dir() or not (target.parent.is_dir() or Path(path).exists()):
                raise InputError(f"--{name} {path}: not a file in an existing folder")
            if target in taken:
                raise InputError(f"--{name} {path} would overwrite another file of this command")
            refuse_if_locked(path)
            taken.add(target)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None
    if flags.plot:
        format_of(flags.plot)


def beside_case(flags: Namespace, name: object, place: str) -> str:
    """The path of a file that the case names at `place`, which no output may replace."""
    if not isinstance(name, str) or "\0" in name:
        raise InputError(f"{place} must be the name of a file")
    path = str(Path(flags.case).parent / name)
    if not os.path.exists(path):  # noqa: PTH110, never raises
        path = str(Path(flags.case).parent / name.translate(_FROM_WINDOWS))
    check_destinations(Namespace(**vars(flags) | {"deck": path}))
    return path


def deliver(
    flags: Namespace,
    result: object,
    text: str,
    columns: Mapping[str, Iterable[object]],
    plot: Callable[[str], object] | None = None,
    report: Callable[[str], object] | None = None,
) -> None:
    """Write the files that the flags ask for, and print the text or the result's JSON.

    `plot` draws to a path, in place of the result's own method. `report` writes one, for a verb that has the flag.
    """
    if flags.csv:
        write_csv(flags.csv, columns)
    if flags.plot:
        draw = plot or cast(Drawable, result).plot
        draw(flags.plot)
    if report and flags.report:
        report(flags.report)
    if flags.json:
        text = json.dumps({"format_version": FORMAT_VERSION, **plain(result)}, indent=1, allow_nan=False)
    show(text)


def show(text: str) -> None:
    """Print to standard output. A `BrokenPipeError` means that its reader has gone, as under `| head`."""
    text = printable(text)
    encoding = sys.stdout.encoding or "utf-8"
    shown = text.encode(encoding, "replace").decode(encoding)
    if shown != text:
        warn(f"the output's encoding, {encoding}, lacks some characters, which show as ?; set PYTHONIOENCODING=utf-8")
    try:
        print(shown, flush=True)
    except OSError as error:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows' name for it
            raise BrokenPipeError from None
        raise InputError(f"cannot write the output: {error.strerror}") from None


def four_digits(values: Iterable[float], negligible: float) -> list[float]:
    """Round to four significant digits, and to zero what is negligible."""
    return [float(f"{value:.4g}") if abs(value) > negligible else 0.0 for value in values]


def by_column(rows: Sequence[Mapping[str, Cell]]) -> dict[str, list[Cell]]:
    return {key: [row[key] for row in rows] for key in rows[0]}


def table(columns: Mapping[str, Iterable[object]]) -> str:
    """Aligned columns. An underscore in a name breaks its heading over two lines."""
    two_lines = any("_" in name for name in columns)
    aligned = []
    for name, values in columns.items():
        heading = name.split("_", 1)
        if two_lines and len(heading) == 1:
            heading.insert(0, "")
        cells = heading + [f"{value:.6g}" if isinstance(value, float) else str(value) for value in values]
        width = max(map(len, cells))
        aligned.append([cell.rjust(width) for cell in cells])
    return "\n".join("  ".join(row) for row in zip(*aligned, strict=True))
