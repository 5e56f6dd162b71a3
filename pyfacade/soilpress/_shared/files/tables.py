"""The cells of a delimited text file or a workbook, as text, with their line numbers."""

import csv
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.dates import DAY_ZERO
from soilpress._shared.files.ranges import Range
from soilpress._shared.files.sheet_layout import Merged
from soilpress._shared.files.text import LOOK_ALIKES, decode, name_of, split_lines
from soilpress._shared.files.workbook import read_sheet
from soilpress._shared.results.result import FilePath

_NUMERIC = re.compile(r"[-+]?[\d.,' ]*\d[\d.,' ]*([eEdD][-+]?\d+)?%?")
# Commas that part cells, though the line has blanks too: one beside a blank, or several in one word.
_PARTING_COMMAS = re.compile(r"\d ?,( |$)|\d ,|,[^\s,]*,")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAIN = LOOK_ALIKES | _INVISIBLE | _FULL_WIDTH


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    def own(self) -> "Row":
        """The row with each merged cell's value in its first cell alone."""
        return Row(self.line, ["" if isinstance(cell, Merged) else cell for cell in self.cells])


class Grid(NamedTuple):
    rows: list[Row]
    """Without the blank ones."""
    delimiter: str
    """A blank stands for any run of blanks, and "" for a workbook."""
    sheets: tuple[str, ...] = ()
    """Those of a workbook that hold anything."""
    doubts: tuple[str, ...] = ()
    """To warn of, if the cells are then read."""
    numbers: Mapping[int, Floats] = {}
    """By line, those with which it ends, if they were read apart from its cells."""
    day_zero: datetime = DAY_ZERO


def looks_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMERIC.fullmatch(cell))


def grid_of(
    data: bytes,
    path: FilePath,
    sheet: str | None = None,
    encoding: str | None = None,
    only: Sequence[Range] = (),
    take_numbers: Callable[[list[str]], Mapping[int, Floats]] = lambda _: {},
    hidden: str | None = None,
) -> Grid:
    """The cells in the contents of the file at `path`. If `only` some are wanted, the rest may be faulty.

    `take_numbers` may cut the numbers off the ends of the lines, to read them in a quicker way.
    """
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name_of(path)} is an old or encrypted Excel file: save it as .xlsx or .csv")
    is_workbook = data.startswith(b"PK\x03\x04")
    lines = [] if is_workbook else split_lines(decode(data, path, encoding, "encoding"))
    numbers = take_numbers(lines)
    try:
        raw = _workbook(data, sheet, only, hidden) if is_workbook else _delimited(lines, only)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
    rows = [Row(line, [_plain(cell) for cell in cells]) for line, cells in raw.rows]
    return raw._replace(rows=[row for row in rows if any(row.cells)], numbers=numbers)


def _plain(cell: str) -> str:
    """A workbook's marked numbers stay as they are."""
    if type(cell) is Merged:
        return Merged(cell.translate(_PLAIN).strip())
    return cell.translate(_PLAIN).strip() if type(cell) is str else cell


def _workbook(data: bytes, name: str | None, only: Sequence[Range], hidden: str | None) -> Grid:
    sheet = read_sheet(data, name, only, hidden)
    return Grid([Row(*row) for row in sheet.rows.items()], "", sheet.names, sheet.doubts, day_zero=sheet.day_zero)


def _delimited(lines: list[str], only: Sequence[Range]) -> Grid:
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    if declared:
        lines = ["", *lines[1:]]
    wanted = lines
    if only:
        wanted = [line if any(number in each.lines for each in only) else "" for number, line in enumerate(lines, 1)]
    delimiter = declared[1] if declared else _find_delimiter(wanted)
    doubts = _doubt_rows(lines, delimiter, only, is_first_hidden=bool(declared)) if only else ()
    return Grid(_split(wanted, delimiter), delimiter, doubts=doubts)


def _doubt_rows(lines: list[str], delimiter: str, ranges: Sequence[Range], is_first_hidden: bool) -> tuple[str, ...]:
    """A range counts lines. A spreadsheet has fewer rows if it hides a line `sep=`, or if a cell has several lines."""
    last = min(max(each.lines[-1] for each in ranges), len(lines))
    cause = "a spreadsheet hides line 1" if is_first_hidden else ""
    reader = csv.reader((f"{line}\n" for line in lines[:last]), delimiter=delimiter)
    rows = 0
    with suppress(csv.Error):  # the lines outside the ranges may be faulty
        for rows, _ in enumerate(reader, 1):
            if reader.line_num > rows and not cause:
                cause = f"a quoted cell in line {rows} has several lines"
    if not cause:
        return ()
    fewer = reader.line_num - rows + is_first_hidden
    return (
        f"{cause}, so line {last} is its row {last - fewer} in a spreadsheet. Ranges count the lines of a text file: "
        f"if you counted rows, add {fewer}, or save the sheet as .xlsx",
    )


def _find_delimiter(lines: list[str]) -> str:
    """The first delimiter that gives at least half as many rows of numbers as any other."""
    sample = [line[:2000].translate(_PLAIN) for line in lines if line.strip()][:300]

    def numeric_rows(delimiter: str) -> int:
        count = 0
        for line in sample:
            cells = line.split(None if delimiter == " " else delimiter)
            if sum(looks_numeric(cell.strip(' "')) for cell in cells) > 1:
                count += 1
        return count

    # A comma may be a decimal one, so any other delimiter that gives numbers comes first.
    counts = {delimiter: numeric_rows(delimiter) for delimiter in "\t;| ,"}
    parted = [bool(_PARTING_COMMAS.search(line)) for line in sample]
    if any(parted[-1:]) or sum(parted) > len(parted) / 2:
        counts[" "] = 0
    if not any(counts.values()):  # a faulty file, which is split so that its fault can be named
        counts = {each: sum(each in line for line in sample) for each in "\t;|,"}
    return next(each for each, count in counts.items() if count >= max(counts.values()) / 2)


def _split(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        return [Row(number, _words(line.translate(_PLAIN))) for number, line in enumerate(lines, 1)]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            if any(cell.count("\n") > 2 for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            rows.append(Row(reader.line_num, [cell.replace("\n", " ") for cell in cells]))
    except csv.Error as error:
        raise InputError(f"line {rows[-1].line + 1 if rows else 1}: {error}") from None
    return rows


def _words(line: str) -> list[str]:
    """A heading may hold single blanks, if wider gaps part the columns or it is quoted; a unit stays with its name."""
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
    if not words or '"' in line or looks_numeric(words[0]):
        return words
    if all(word[0] in "([" for word in words):  # a row of units
        return words
    spaced = re.split(r"\s{2,}|\t", line.strip())
    if len(spaced) > 1:
        return spaced
    return re.split(r"\s(?![(\[])", line.strip())
