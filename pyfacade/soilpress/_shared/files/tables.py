"""The cells of a delimited text file or a workbook, as text, with their line numbers."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from soilpress._shared.errors import InputError
from soilpress._shared.files.ranges import Range
from soilpress._shared.files.text import LOOK_ALIKES, decode, name_of, split_lines
from soilpress._shared.results.result import FilePath

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

MAX_CELLS = 20_000_000
MAX_ROWS = 2**20  # Excel's own
_NUMERIC = re.compile(r"[-+]?[\d.,' ]*\d[\d.,' ]*([eEdD][-+]?\d+)?")
# Commas that part cells, though the line has blanks too: one beside a blank, or several in one word.
_PARTING_COMMAS = re.compile(r"\d ?,( |$)|\d ,|,[^\s,]*,")
_MAX_UNPACKED_BYTES = 2**28
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAIN = LOOK_ALIKES | _INVISIBLE | _FULL_WIDTH


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


class Grid(NamedTuple):
    rows: list[Row]
    """Without the blank ones."""
    delimiter: str
    """A blank stands for any run of blanks, and "" for a workbook."""
    sheets: tuple[str, ...] = ()
    """Those of a workbook that hold anything."""


def looks_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMERIC.fullmatch(cell))


def grid_of(
    data: bytes, path: FilePath, sheet: str | None = None, encoding: str | None = None, only: Sequence[Range] = ()
) -> Grid:
    """The cells in the contents of the file at `path`. If `only` some are wanted, the rest may be faulty."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name_of(path)} is an old or encrypted Excel file: save it as .xlsx or .csv")
    is_workbook = data.startswith(b"PK\x03\x04")
    lines = [] if is_workbook else split_lines(decode(data, path, encoding, "encoding"))
    try:
        raw = _workbook(data, sheet, only) if is_workbook else _delimited(lines, only)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
    rows = [Row(line, [cell.translate(_PLAIN).strip() for cell in cells]) for line, cells in raw.rows]
    return raw._replace(rows=[row for row in rows if any(row.cells)])


def _delimited(lines: list[str], only: Sequence[Range]) -> Grid:
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    if declared:
        lines = ["", *lines[1:]]
    if only:
        lines = [line if any(number in each.lines for each in only) else "" for number, line in enumerate(lines, 1)]
    delimiter = declared[1] if declared else _find_delimiter(lines)
    return Grid(_split(lines, delimiter), delimiter)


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


def _workbook(data: bytes, sheet: str | None, only: Sequence[Range]) -> Grid:
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError("reading a workbook needs the excel extra: pip install 'soilpress[excel]'") from None
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MAX_UNPACKED_BYTES:
            raise InputError("the workbook unpacks to more than the limit of 256 MiB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(data), read_only=True, data_only=False)
            used = [page.title for page in values.worksheets if _holds_anything(page)]
            if sheet is None and len(used) == 1:
                sheet = used[0]
            if sheet is None or sheet not in used:
                fault = "give `sheet`, as one" if sheet is None else f"{sheet[:40]!r} is not one"
                raise InputError(f"{fault} of the sheets that hold anything: {', '.join(map(repr, used))}")
            return Grid(_sheet(values[sheet], formulas[sheet], only), "", tuple(used))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"not a readable .xlsx workbook: {error}") from None


def _rows(page: "ReadOnlyWorksheet") -> Iterator[tuple[int, tuple[object, ...]]]:
    """The rows that have cells, with their numbers. openpyxl makes up every row before one with a wild number."""
    page.reset_dimensions()  # some programs record them wrongly
    for line, row in enumerate(page.values, 1):
        if line > MAX_ROWS:
            raise InputError(f"the sheet {page.title!r} has a row beyond the limit of {MAX_ROWS}")
        if row:
            yield line, row


def _holds_anything(page: "ReadOnlyWorksheet") -> bool:
    return any(cell is not None for _, row in _rows(page) for cell in row)


def _is_unsaved_formula(value: object, source: object) -> bool:
    """A formula that can give empty text has no value either, and is taken for a gap."""
    return value is None and isinstance(source, str) and source.startswith("=") and '""' not in source


def _sheet(values: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet", only: Sequence[Range]) -> list[Row]:
    rows = []
    cells = 0
    for (line, row), (_, sources) in zip(_rows(values), _rows(formulas), strict=True):
        unsaved = [column for column, pair in enumerate(zip(row, sources, strict=False)) if _is_unsaved_formula(*pair)]
        if only:
            unsaved = [column for column in unsaved for each in only if line in each.lines and column in each.columns]
        if unsaved:
            raise InputError(f"line {line}: a formula has no saved value; open the workbook and save it again")
        cells += len(row)
        if cells > MAX_CELLS:
            raise InputError(f"the sheet has more than the limit of {MAX_CELLS} cells")
        rows.append(Row(line, [_text(value) for value in row]))
    return rows


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
