"""The cells of one sheet of an .xlsx workbook, as text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from soilpress._shared.errors import InputError, ignoring_warnings_of
from soilpress._shared.files.ranges import Range, cell_at
from soilpress._shared.files.sheet_layout import Rows, hidden_in, layout_of, leave_out_hidden, spread_merged

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

MAX_CELLS = 20_000_000
MAX_ROWS = 2**20  # Excel's own
HIDDEN = ("read", "skip")
RECALCULATE = "open the workbook, recalculate it (Ctrl+Alt+F9, or in LibreOffice Ctrl+Shift+F9) and save it again"
_SETTLE = "give hidden as 'skip' to leave them out, or as 'read' to keep them"
_MAX_UNPACKED_BYTES = 2**28
_STRICT = b"//purl.oclc.org/ooxml/spreadsheetml/main"
# In a number format, a per cent sign that is quoted, escaped or only a spacer does not scale the number.
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


class Percentage(str):
    """A number that the sheet shows in per cent. The text is the number itself: 0.0043 for 0.43 %."""


class Uncalculated(str):
    """A formula whose result the workbook lacks. The text is 0, so that its table keeps its layout."""


class Sheet(NamedTuple):
    rows: Rows
    names: tuple[str, ...]
    """Of all the sheets that hold anything."""
    doubts: tuple[str, ...]
    day_zero: datetime.datetime
    """That from which it counts its days: of 1900 or of 1904."""


class _Formula(NamedTuple):
    line: int
    column: int
    cells: list[str]
    """Those of its row."""
    result: object
    """None if none was saved."""


def read_sheet(data: bytes, name: str | None, only: Sequence[Range], hidden: str | None) -> Sheet:
    """Return the sheet of that name, or the only one. If `only` some cells are wanted, the rest raise no doubt.

    Hidden rows and columns are read, and raise a doubt, unless `hidden` says to "read" or "skip" them.
    """
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError('reading a workbook needs the excel extra: pip install "soilpress[excel]"') from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise InputError("the workbook unpacks to more than the limit of 256 MiB")
        settings = b"".join(archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml"))
        if _STRICT in settings:
            raise InputError("it was saved as Strict Open XML, which is not read: save it as an Excel Workbook (.xlsx)")
        with ignoring_warnings_of("openpyxl"):  # about styles and extensions
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sources = load_workbook(io.BytesIO(data), read_only=True, data_only=False)
            used = {page.title: page.sheet_state == "visible" for page in values.worksheets if _holds_anything(page)}
            chosen = _chosen(name, used)
            rows, formulas = _cells(values[chosen], sources[chosen])
        with values[chosen]._get_source() as source:  # type: ignore[attr-defined]
            layout = layout_of(source)

        # Libraries set this, as they calculate nothing. openpyxl cannot tell, since it takes it as set by default.
        is_from_library = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))
        doubts = _mark_uncalculated(formulas, is_from_library, only)
        spread_merged(rows, layout.merged)
        if hidden == "skip":
            leave_out_hidden(rows, layout)
        elif hidden is None and (unseen := hidden_in(rows, layout, only)):
            doubts += (f"the sheet has the hidden {unseen}, and hidden cells are read like any others: {_SETTLE}",)
        if name is None and not used[chosen]:
            doubts += (f"the sheet {chosen!r} is hidden, but the others are empty: if you mean it, give it as sheet",)
        return Sheet(rows, tuple(used), doubts, values.epoch)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"not a readable .xlsx workbook: {error}") from None


def _chosen(name: str | None, is_visible: dict[str, bool]) -> str:
    """A hidden sheet counts only if it is named, or if the others are empty."""
    offered = [title for title in is_visible if is_visible[title]] or list(is_visible)
    if not offered:
        raise InputError("no sheet of the workbook holds anything")
    if name is None and len(offered) == 1:
        return offered[0]
    if name is None or name not in is_visible:
        fault = "give `sheet`, as one" if name is None else f"{name[:40]!r} is not one"
        raise InputError(f"{fault} of the sheets that hold anything: {', '.join(map(repr, offered))}")
    return name


def _rows(page: "ReadOnlyWorksheet") -> Iterator[tuple[int, tuple[Any, ...]]]:
    """The rows that have cells, with their numbers. openpyxl makes up every row before one with a wild number."""
    page.reset_dimensions()  # some programs record them wrongly
    for line, row in enumerate(page.rows, 1):
        if line > MAX_ROWS:
            raise InputError(f"the sheet {page.title!r} has a row beyond the limit of {MAX_ROWS}")
        if row:
            yield line, row


def _holds_anything(page: "ReadOnlyWorksheet") -> bool:
    return any(cell.value is not None for _, row in _rows(page) for cell in row)


def _cells(values: "ReadOnlyWorksheet", sources: "ReadOnlyWorksheet") -> tuple[Rows, list[_Formula]]:
    rows = {}
    formulas = []
    count = 0
    for (line, row), (_, source_row) in zip(_rows(values), _rows(sources), strict=True):
        count += len(row)
        if count > MAX_CELLS:
            raise InputError(f"the sheet has more than the limit of {MAX_CELLS} cells")
        texts = [_text(cell) for cell in row]
        rows[line] = texts
        for column, (cell, source) in enumerate(zip(row, source_row, strict=False)):
            if source.data_type == "f":
                formulas.append(_Formula(line, column, texts, _result(cell)))
    return rows, formulas


def _text(cell: Any) -> str:
    if isinstance(cell.value, datetime.datetime):
        return cell.value.isoformat(" ").removesuffix(" 00:00:00")
    if cell.value is None:
        return ""
    if cell.data_type == "n" and "%" in cell.number_format and "%" in _LITERALS.sub("", cell.number_format):
        return Percentage(cell.value)
    return str(cell.value)


def _result(cell: Any) -> object:
    """What is saved for a formula. Empty text has only its type to show, and a date of 0 comes as midnight."""
    if cell.value is None and cell.data_type == "str":
        return ""
    return 0 if cell.value == datetime.time() else cell.value


def _mark_uncalculated(formulas: list[_Formula], is_from_library: bool, only: Sequence[Range]) -> tuple[str, ...]:
    """Mark the formulas that surely lack their results, and return a doubt about those and any others that may.

    A library saves nothing for a result, or 0 unless it is given one. LibreOffice may then save those zeros as its own.
    """
    all_are_zero = not any(formula.result or formula.result == "" for formula in formulas)
    doubted = []
    for line, column, cells, result in formulas:
        is_missing = result is None or (all_are_zero and is_from_library)
        if is_missing:
            cells[column] = Uncalculated("0")
        is_wanted = not only or any(each.holds(line, column) for each in only)
        if is_wanted and (is_missing or (result == 0 and (all_are_zero or is_from_library))):
            doubted.append(cell_at(line, column))
    if not doubted:
        return ()
    others = f", and {len(doubted) - 1} more," if len(doubted) > 1 else ""
    return (f"the formula in {doubted[0]}{others} may never have been calculated, and counts as 0: {RECALCULATE}",)
